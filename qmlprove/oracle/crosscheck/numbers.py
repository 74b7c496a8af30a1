"""The numbers that the cross-check computes with: residues if possible, or exact amplitudes."""

from collections.abc import Iterable, Mapping
from random import Random
from typing import Protocol, TypeVar

from qmlprove.amplitudes import Amplitude, Symbol, rational
from qmlprove.kernel.terms import Call, Definition, Inner, Term
from qmlprove.limits import Budget
from qmlprove.oracle.lowering import resolved, without_bra
from qmlprove.oracle.residues import Residues

Number = TypeVar("Number", int, Amplitude)
Key = TypeVar("Key")
Point = Mapping[Symbol, Amplitude]

EXACT_COST = 12  # of each part of an exact amplitude, where a residue costs 1


class Numbers(Protocol[Number]):
    """Amplitudes at one value of each symbol."""

    def of(self, amplitude: Amplitude) -> Number: ...

    def random(self, rng: Random) -> Number: ...

    def is_zero(self, number: Number) -> bool: ...

    def reduced(self, vector: dict[Key, Number]) -> dict[Key, Number]:
        """The same vector with its entries in their shortest form, and without zeros."""


class Modular:
    """Raises `Undecided` if one of the amplitudes has no residue."""

    def __init__(self, amplitudes: Iterable[Amplitude], point: Point, budget: Budget) -> None:
        values = {amplitude: amplitude.substitute(point) for amplitude in amplitudes}
        residues = Residues(values.values(), budget)
        self.images = {amplitude: residues.of(value) for amplitude, value in values.items()}
        self.modulus = residues.modulus

    def of(self, amplitude: Amplitude) -> int:
        return self.images[amplitude]

    def random(self, rng: Random) -> int:
        return rng.randrange(2, self.modulus)

    def is_zero(self, number: int) -> bool:
        return not number % self.modulus

    def reduced(self, vector: dict[Key, int]) -> dict[Key, int]:
        modulus = self.modulus
        return {key: rest for key, number in vector.items() if (rest := number % modulus)}


class Exact:
    def __init__(self, point: Point, budget: Budget) -> None:
        self.point, self.budget = point, budget

    def of(self, amplitude: Amplitude) -> Amplitude:
        return amplitude.substitute(self.point)

    def random(self, rng: Random) -> Amplitude:
        return rational(rng.randrange(2, 2**32))

    def is_zero(self, number: Amplitude) -> bool:
        return number.is_zero()

    def reduced(self, vector: dict[Key, Amplitude]) -> dict[Key, Amplitude]:
        self.budget.spend(EXACT_COST * sum([number.size for number in vector.values()]))
        return {key: number for key, number in vector.items() if number}


def amplitudes_in(terms: Iterable[Term], budget: Budget) -> set[Amplitude]:
    """Every amplitude that evaluation may meet, with the parameters of each call put in."""
    found: set[Amplitude] = set()
    calls: set[tuple[Definition, tuple[Amplitude, ...]]] = set()
    pending: list[tuple[Term, Point]] = [(term, {}) for term in terms]
    while pending:
        term, parameters = pending.pop()
        if term.classical:
            continue
        budget.spend(2)
        if isinstance(term, Inner):
            term = without_bra(term)
        elif isinstance(term, Call) and term.operands:
            term = resolved(term)
        given = tuple([amplitude.substitute(parameters) for amplitude in term.amplitudes])
        if not isinstance(term, Call):
            found.update(given)
        elif (call := (term.definition, given)) not in calls:
            calls.add(call)
            passed = dict(zip(term.definition.parameters, given, strict=True))
            pending.append((term.definition.body, passed))
        pending += [(child, parameters) for child in term.children]
    return found
