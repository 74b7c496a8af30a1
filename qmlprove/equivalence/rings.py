"""The numbers that a state is simulated in."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cache
from typing import Generic, TypeAlias, TypeVar

from qmlprove.amplitudes import Amplitude
from qmlprove.equivalence.gates import HALF, LEFT, NONE, Angle, Euler

Number = TypeVar("Number", int, complex, Amplitude)
Matrix: TypeAlias = tuple[Number, ...]
"""Four entries, row by row."""


class Ring(ABC, Generic[Number]):
    zero: Number
    one: Number
    half: Number
    cost: float = 1  # of an entry of a state, beside that of a residue

    def __init__(self) -> None:
        self.matrix: Callable[[Euler], Matrix[Number]] = cache(self._matrix)

    @abstractmethod
    def phase(self, angle: Angle) -> Number: ...

    @abstractmethod
    def short(self, number: Number) -> Number:
        """The same number, in its shortest form."""

    @abstractmethod
    def tidy(self, entries: Mapping[int, Number]) -> dict[int, Number]:
        """The entries in their shortest form, without those that are zero."""

    @abstractmethod
    def factors(
        self, entries: Mapping[int, Number], bit: int
    ) -> tuple[dict[int, Number], dict[int, Number]] | None:
        """The state of that wire and the state of the others, if they are not entangled."""

    def _matrix(self, euler: Euler) -> Matrix[Number]:
        theta, phi, lambda_, gamma = euler.angles
        whole, row, column = self.phase(gamma), self.phase(phi), self.phase(lambda_)
        cosine, sine = whole, self.zero
        if theta != NONE:
            ahead, behind = self.phase(theta.times(HALF)), self.phase(theta.times(-HALF))
            cosine = whole * (ahead + behind) * self.half
            sine = whole * (ahead - behind) * self.half * self.phase(LEFT)
        return tuple(map(self.short, (cosine, -sine * column, sine * row, cosine * row * column)))

    def product(self, later: Matrix[Number], earlier: Matrix[Number]) -> Matrix[Number]:
        (a, b, c, d), (e, f, g, h) = later, earlier
        return tuple(map(self.short, (a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h)))


def halves(
    entries: Mapping[int, Number], bit: int, key: int, zero: Number
) -> tuple[Number, Number]:
    return entries.get(key & ~bit, zero), entries.get(key | bit, zero)


def where(entries: Mapping[int, Number], bit: int, value: int) -> dict[int, Number]:
    """The entries in which that wire has the value, without that wire."""
    return {key ^ value: entry for key, entry in entries.items() if key & bit == value}
