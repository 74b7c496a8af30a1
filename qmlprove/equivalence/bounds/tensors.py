"""Small dense operators, as tables with an axis of size 2 for each end of each wire."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import sqrt
from operator import itemgetter, mul
from typing import NamedTuple, TypeAlias

from qmlprove.equivalence.bounds.floats import UNIT, norm

Rows: TypeAlias = Sequence[Sequence[complex]]


@lru_cache(512)
def _gathering(
    rank: int, first: tuple[int, ...]
) -> Callable[[Sequence[complex]], Sequence[complex]]:
    """Reorders a table so that the axes in these places come first."""
    indices = [0]
    for place in (*first, *(place for place in range(rank) if place not in first)):
        indices = [index | bit << rank - 1 - place for index in indices for bit in (0, 1)]
    return itemgetter(*indices)


class Tensor(NamedTuple):
    """The first axis is the highest bit of an index into `entries`."""

    axes: tuple[int, ...]
    entries: Sequence[complex]

    @property
    def wires(self) -> int:
        return len(self.axes) // 2

    def rows(self, axes: Sequence[int]) -> tuple[Rows, tuple[int, ...]]:
        """A row for each value of these axes, and the other axes, along which each row runs."""
        entries = _gathering(len(self.axes), tuple(map(self.axes.index, axes)))(self.entries)
        length = len(entries) >> len(axes)
        rest = tuple([axis for axis in self.axes if axis not in axes])
        return [entries[start : start + length] for start in range(0, len(entries), length)], rest

    def beside(self, other: "Tensor") -> "Tensor":
        return Tensor(self.axes + other.axes, [a * b for a in self.entries for b in other.entries])

    def applied(self, matrix: Rows, axes: Sequence[int]) -> "Tensor":
        rows, rest = self.rows(axes)
        columns = list(zip(*rows, strict=True))
        if len(matrix) == 4:
            entries = [
                a * w + b * x + c * y + d * z for a, b, c, d in matrix for w, x, y, z in columns
            ]
        else:
            entries = [sum(map(mul, row, column)) for row in matrix for column in columns]
        return Tensor((*axes, *rest), entries)

    def rounding(self, wires: int) -> float:
        """What `applied` may lose in norm, for operators of norm about 1 and a gate so wide."""
        return 2 * ((1 << wires) + 4) * UNIT * sqrt(2 ** (wires + self.wires))

    def split(
        self, axes: tuple[int, int], tolerance: float
    ) -> "tuple[Tensor, Tensor, float] | None":
        """An operator on these two axes and one on the rest, and how far their product is off."""
        rows, rest = self.rows(axes)
        sizes = [sum(map(abs, row)) for row in rows]
        pivot = rows[sizes.index(max(sizes))]
        conjugate = [entry.conjugate() for entry in pivot]
        weights = [sum(map(mul, conjugate, row)) for row in rows]
        scale = sqrt(2) / norm(weights)
        weights = [weight * scale for weight in weights]
        if abs(weights[0] * weights[3] - weights[1] * weights[2]) < 0.9:
            return None  # it is far from unitary
        a, b, c, d = (weight.conjugate() / 2 for weight in weights)
        others = [a * w + b * x + c * y + d * z for w, x, y, z in zip(*rows, strict=True)]
        lost = 0.0
        for weight, row in zip(weights, rows, strict=True):
            lost += (
                norm([entry - weight * other for entry, other in zip(row, others, strict=True)])
                ** 2
            )
            if lost > tolerance**2:
                return None
        return Tensor(axes, weights), Tensor(rest, others), sqrt(lost) + self.rounding(1)


def identity(first: Sequence[int], second: Sequence[int]) -> Tensor:
    size = 1 << len(first)
    return Tensor((*first, *second), [complex(n % (size + 1) == 0) for n in range(size * size)])
