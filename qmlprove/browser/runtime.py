"""Fits Python to the worker's small stack. `web/src/python.ts` supplies the callbacks."""

import gc
import importlib
import sys
from collections.abc import Callable
from typing import Any

from qmlprove.errors import Problem

LATE_PACKAGES = ("mpmath", "striprtf", "sympy")


def adapt_imports(fetch: Callable[[str], str], guard_stack: Callable[[bool], None]) -> None:
    """Fetch a heavy package when it is first imported, and give every import the whole stack.

    `fetch` returns the path of the package's zip file.
    """
    machinery: Any = importlib._bootstrap
    load = machinery._find_and_load

    def outermost(name: str, *rest: object) -> object:
        was_collecting = gc.isenabled()
        gc.disable()  # nothing deep may be freed while the guard is off
        guard_stack(False)
        machinery._find_and_load = inner
        try:
            return inner(name, *rest)
        finally:
            machinery._find_and_load = outermost
            guard_stack(True)
            if was_collecting:
                gc.enable()

    def inner(name: str, *rest: object) -> object:
        if name in LATE_PACKAGES and (archive := fetch(name)) not in sys.path:
            sys.path.append(archive)
        return load(name, *rest)

    machinery._find_and_load = outermost


def free_tracebacks_by_steps() -> None:
    """The stack's guard does not see a long traceback being freed, so it is taken apart first."""

    def take_apart(problem: Problem) -> None:
        entry, frames = problem.__traceback__, []
        while entry:
            frames.append(entry.tb_frame)
            entry.tb_next, entry = None, entry.tb_next
        problem.__traceback__ = None
        while frames:
            frames.pop()  # the innermost first, since each holds on to its caller

    Problem.__del__ = take_apart  # type: ignore[attr-defined]
