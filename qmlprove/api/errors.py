"""The engine's problems and diagnostics, as a caller sees them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from qmlprove import errors, limits
from qmlprove.syntax import diagnostics
from qmlprove.syntax.source import Source
from qmlprove.terminal.console import printable


class QmlError(Exception):
    """Something that the caller can put right. Lines and columns count from 1."""

    __module__ = "qmlprove"

    def __init__(
        self,
        cause: str,
        *,
        fix: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause, self.fix = cause, fix
        self.file, self.line, self.column = file, line, column

    def __str__(self) -> str:
        return _worded(self.cause, self.fix, self.file, self.line, self.column)


class Undecided(QmlError):
    """A question that could not be settled either way within the limits."""

    __module__ = "qmlprove"


@dataclass(frozen=True, slots=True, kw_only=True)
class Diagnostic:
    """What checking a script had to say about one place in it."""

    severity: Literal["error", "warning", "note"]
    cause: str
    fix: str | None
    file: str
    line: int
    column: int

    def __str__(self) -> str:
        cause = f"{self.severity}: {self.cause}"
        return _worded(cause, self.fix, self.file, self.line, self.column)


def _worded(cause: str, fix: str | None, *place: str | int | None) -> str:
    where = "".join(f"{part}:" for part in place if part is not None)
    return printable(f"{where} {cause}".lstrip() + (f"\nhint: {fix}" if fix else ""))


def diagnostic_of(found: diagnostics.Diagnostic) -> Diagnostic:
    line, column = found.position
    return Diagnostic(
        severity=found.severity,
        cause=found.message,
        fix=found.fix,
        file=found.source.name,
        line=line,
        column=column,
    )


def error_of(found: diagnostics.Diagnostic) -> QmlError:
    line, column = found.position
    kind = Undecided if found.undecided else QmlError
    cause = found.message.removeprefix("undecided: ")
    return kind(cause, fix=found.fix, file=found.source.name, line=line, column=column)


@contextmanager
def guarded(source: Source | None = None) -> Iterator[None]:
    """Wrap a call into the engine: raise the recursion limit, and turn problems into errors."""
    try:
        with limits.deep_recursion():
            yield
    except errors.Problem as problem:
        if source:
            raise error_of(diagnostics.Diagnostic.of(problem, source, errors.Span(0, 0))) from None
        kind = Undecided if isinstance(problem, errors.Undecided) else QmlError
        raise kind(problem.cause, fix=problem.fix) from None
