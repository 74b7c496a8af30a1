"""What can be asked of two circuits, and the answer in words."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from qmlprove.circuits.reader import Program
from qmlprove.equivalence.pairing import Layout
from qmlprove.errors import Exit
from qmlprove.syntax.source import Source


class Files(NamedTuple):
    sources: Sequence[Source]
    programs: Sequence[Program]
    ascii: bool = False

    @property
    def names(self) -> list[str]:
        return [source.name for source in self.sources]


class Question(NamedTuple):
    """Each field is the flag of that name. `finds_layout` is `--layout auto`."""

    up_to_phase: bool = False
    within: Fraction | None = None
    measured: bool = False
    layout: Layout | None = None
    finds_layout: bool = False
    by_name: bool = False
    gates_only: bool = False


class Answer(NamedTuple):
    """It `is_explained` if it already names the flag under which the circuits agree."""

    status: Exit
    lines: list[str]
    is_explained: bool = False

    def noting(self, *lines: str) -> "Answer":
        return self._replace(lines=[*self.lines, *lines])
