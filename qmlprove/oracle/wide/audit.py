"""Checks the gates that were made for a part of a term against the plain evaluator."""

from collections.abc import Hashable, Mapping, Sequence
from random import Random
from typing import NamedTuple

from qmlprove.amplitudes import ONE, Amplitude
from qmlprove.errors import InternalError, Undecided
from qmlprove.kernel.terms import Definition, Term
from qmlprove.limits import Budget
from qmlprove.oracle.difference import gap
from qmlprove.oracle.evaluator import Evaluator, Symbols, Vector, accumulate, extra_work
from qmlprove.oracle.wide.builder import ON, Bits
from qmlprove.oracle.wide.circuit import NO_TARGET, Gate, Wires

EXHAUSTIVE_WIRES = 4
SEEDED_INPUTS = 16
PART_WORK = 1_200  # for one part, which may stop it before its last input
MOST_GATES = 40  # a longer part is left to the checks of its own parts, and of the verdict
REPEAT_WORK = 500  # in all, before a part that has been checked once is no longer checked again
SHARE = 4  # units in all, beyond four times PART_WORK, for each unit that compiling has taken


class Translation(NamedTuple):
    """`weight` times the `gates` should take `term` from the wires of `scope` to `result`.

    The `controls` are at 1, the wires in `kept` must keep their values, and the rest end at 0.
    """

    term: Term
    scope: Mapping[str, Bits]
    symbols: Symbols
    gates: Sequence[Gate]
    weight: Amplitude
    result: Bits
    controls: Wires = ()
    kept: Wires = ()


class Auditor:
    """It has a budget of its own, which grows with that of the compiler that it checks."""

    def __init__(self, compiling: Budget) -> None:
        self.compiling, self.start, self.spent = compiling, compiling.spent, 0
        self.seen: set[Hashable] = set()
        self.evaluator = Evaluator(compiling)

    def wants(self, part: Term | Definition, scope: Mapping[str, Bits], gates: int) -> bool:
        """Whether to check a translation of this part, of so many gates."""
        if gates > MOST_GATES:
            return False
        if self.spent > 4 * PART_WORK + SHARE * (self.compiling.spent - self.start):
            return False
        # The same part is translated differently if its qubits are shared or constant.
        wires: dict[int, int] = {}
        bits = [bit for each in scope.values() for bit in each]
        key = (part, *[bit if bit < 0 else wires.setdefault(bit, len(wires)) for bit in bits])
        is_new = key not in self.seen
        self.seen.add(key)
        return is_new or self.spent < REPEAT_WORK

    def check(self, translation: Translation) -> None:
        """Raises `InternalError` at an input on which the gates and the term disagree."""
        wires = sorted({bit for bits in translation.scope.values() for bit in bits if bit >= 0})
        numbers: Sequence[int] = range(1 << min(len(wires), EXHAUSTIVE_WIRES))[::-1]
        if len(wires) > EXHAUSTIVE_WIRES:
            rng = Random(len(self.seen))
            numbers = [rng.getrandbits(len(wires)) for _ in range(SEEDED_INPUTS)]
        evaluator = self.evaluator
        evaluator.budget = Budget("the check of a translation", PART_WORK)
        try:
            for number in numbers:
                raised = {wire for place, wire in enumerate(wires) if number >> place & 1}
                if not _agrees(translation, raised, evaluator):
                    raise InternalError("the oracle made a circuit that differs from its term")
        except Undecided:
            pass  # the cross-check of the verdict still covers this part
        self.spent += min(evaluator.budget.spent, PART_WORK)


def _agrees(translation: Translation, raised: set[int], evaluator: Evaluator) -> bool:
    """Compare on the input in which the wires `raised` are 1. A state is a mask of such wires."""
    term, scope, symbols, gates, weight, result, controls, kept = translation
    given = dict.fromkeys(scope, 0)
    for name, bits in scope.items():
        for bit in bits:
            given[name] = 2 * given[name] + (bit == ON or bit in raised)
    outside = _mask([*controls, *raised.intersection(kept)])
    fixed = _mask([*controls, *kept])
    expected: dict[int, Amplitude] = {}
    for value, amplitude in evaluator.vector(term, given, symbols).items():
        wanted = [value >> place & 1 for place in reversed(range(len(result)))]
        ones = _mask([bit for bit, one in zip(result, wanted, strict=True) if one and bit >= 0])
        state = outside | ones & ~fixed
        if wanted == [int(bit == ON) if bit < 0 else state >> bit & 1 for bit in result]:
            expected[state] = amplitude
        elif not amplitude.is_zero():
            return False
    actual: Vector = {_mask([*controls, *raised]): weight}
    for gate in gates:
        actual = _after(gate, actual, evaluator.budget)
    return all(entry.is_zero() for entry in gap(actual, expected).values())


def _mask(wires: Sequence[int]) -> int:
    return sum({1 << wire for wire in wires})


def _after(gate: Gate, vector: Vector, budget: Budget) -> Vector:
    ones, tested = _mask(gate.ones), _mask(gate.ones + gate.zeros)
    after: dict[int, Amplitude] = {}
    for state, amplitude in vector.items():
        if state & tested != ones:
            images = {state: ONE}
        elif gate.target == NO_TARGET:
            images = {state: gate.matrix[0]}
        else:
            bit, column = 1 << gate.target, state >> gate.target & 1
            images = {state & ~bit: gate.matrix[column], state | bit: gate.matrix[2 + column]}
        budget.spend(1 + sum([extra_work(amplitude, entry) for entry in images.values()]))
        accumulate(after, amplitude, images)
    return after
