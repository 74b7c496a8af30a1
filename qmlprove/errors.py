"""Problems as values: a cause, and where they are known a position and a fix."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple, Self

UNCONFIRMED = "one method gave this verdict, and the cross-check ran out of work"


class Span(NamedTuple):
    """A stretch of source text, as character offsets; `end` is exclusive."""

    start: int
    end: int


class Exit(IntEnum):
    """The exit statuses of the command line."""

    WELL = 0
    WRONG = 1
    UNUSABLE = 2
    UNDECIDED = 3
    BUG = 70

    @staticmethod
    def worst(statuses: Iterable[Exit]) -> Exit:
        order = [Exit.WELL, Exit.UNDECIDED, Exit.WRONG, Exit.UNUSABLE, Exit.BUG]
        return max(statuses, key=order.index, default=Exit.WELL)


class Problem(Exception):
    """Something that the user can put right."""

    def __init__(self, cause: str, *, fix: str | None = None, span: Span | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.fix = fix
        self.span = span

    def at(self, span: Span) -> Self:
        """Place the problem, unless an inner layer has already placed it more exactly."""
        self.span = self.span or span
        return self


class Undecided(Problem):
    """A question that we could not settle either way."""


class LimitReached(Undecided):
    """The work was stopped by one of the limits in `qmlprove.limits`."""


class InternalError(Exception):
    """Two parts of qmlprove disagree. This is never the user's fault."""


class Bug(Problem):
    """An internal error, as the outcome of the one command that met it."""


def as_bug(error: Exception) -> str:
    """What to tell a user about an exception that no input should be able to cause."""
    cause = error if isinstance(error, InternalError) else repr(error)[:500]
    return f"INTERNAL ERROR: {cause}\nThis is a bug in qmlprove; please report it."


def as_problem(error: Exception) -> Problem:
    """A browser has a small stack and little memory. Running out of either is no bug."""
    if isinstance(error, MemoryError):
        return Undecided("this machine ran out of memory")
    if isinstance(error, RecursionError) and str(error).startswith("Stack overflow"):
        return Undecided("this is nested too deeply for this machine's stack")
    return error if isinstance(error, Problem) else Bug(as_bug(error))
