"""Guesses where a compiler put each qubit. A guess counts only once it has been checked."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import partial
from itertools import chain, count, islice

from qmlprove.circuits.reader import Program
from qmlprove.equivalence.bounds.blocks import FIRST, SECOND
from qmlprove.equivalence.bounds.floats import FixedCoding
from qmlprove.equivalence.bounds.operators import from_the_start
from qmlprove.equivalence.gates import inverted
from qmlprove.equivalence.pairing import Layout, Pair, by_name, in_order, matched_bits
from qmlprove.equivalence.rotations import RotationForm
from qmlprove.equivalence.signatures import CODED_TOLERANCE, TOLERANCE, Signature, signatures
from qmlprove.limits import Budget, attempt

GUESSES = 12  # of each kind
DEAD_ENDS = 40  # for each qubit, in a search by one signature


def guesses(programs: Sequence[Program], budget: Budget, most: int = GUESSES) -> Iterator[Layout]:
    """It tries at `most` so many of each kind, and raises `Undecided` when the budget is spent."""
    first, second = programs
    plain = Pair(programs, in_order(first), budget)
    names = matched_bits(first, second)
    ends = {first.readout.get(names[bit]): q for bit, q in second.readout.items() if bit in names}
    final = [ends.get(qubit, -1) for qubit in range(len(first.labels))]
    if len(set(final)) == len(final) and all(0 <= q < len(second.labels) for q in final):
        ending = copy(pair := Pair(programs, Layout.fixed(final), budget))
        ending.circuits = pair.circuits[0].inverse(), pair.circuits[1].inverse()
        if places := _continuations(ending, budget):
            yield Layout(tuple(pair.physical[place] for place in places), tuple(final))
    starts = [
        [layout.initial] if (layout := by_name(first, second)) else [],
        [plain.layout.initial],
    ]
    tried = set()
    for kind in chain(starts, (_alike(plain, each, budget) for each in signatures(plain, budget))):
        for initial in islice(kind, most):
            if initial not in tried:
                tried.add(initial)
                pair = Pair(programs, Layout.fixed(initial), budget)
                if places := _continuations(pair, budget):
                    yield Layout(initial, tuple(pair.physical[place] for place in places))


def _continuations(pair: Pair, budget: Budget) -> list[int] | None:
    """If B A† only moves qubits: the output of B on which each output of A ends."""
    for method in _moves_in_rotations, _moves_in_blocks:
        moves = attempt(partial(method, pair), budget, 10_000 + 50 * pair.size) or {}
        places = [moves.get(place, pair.qubits) for place in range(pair.inputs)]
        if max(places) < pair.qubits:
            return places
    budget.spend()
    return None


def _moves_in_rotations(pair: Pair, budget: Budget) -> dict[int, int]:
    form = RotationForm(pair.backward_miter, FixedCoding(), budget, CODED_TOLERANCE)
    rows = [form.zs[wire] for wire in form.outputs]
    if any(x for x, _, _ in form.rotations.values()):
        return {}
    held = (1 << pair.inputs) - 1
    return {
        (z & held).bit_length() - 1: k
        for k, (x, z, _) in enumerate(rows)
        if not x and (z & held).bit_count() == 1
    }


def _moves_in_blocks(pair: Pair, budget: Budget) -> dict[int, int]:
    product, rest = from_the_start(pair, TOLERANCE, 4, budget)
    ours, theirs = (inverted(circuit.outputs) for circuit in pair.circuits)
    if any(rest) or product.open:
        return {}
    return {ours[part.wires(FIRST)[0]]: theirs[part.wires(SECOND)[0]] for part in product.parts()}


def _alike(pair: Pair, signature: Signature, budget: Budget) -> Iterator[tuple[int, ...]]:
    """The ways to place the qubits so that, at each step, those placed have the same signature."""

    visits = count()

    def extended(placed: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        if (depth := len(placed)) == pair.inputs:
            yield tuple(pair.physical[wire] for wire in placed)
            return
        if next(visits) > DEAD_ENDS * pair.inputs:
            return
        wanted = signature(0, tuple(range(depth + 1)))
        for wire in range(pair.qubits):
            budget.spend(1 + depth // 4)
            if wire not in placed and signature(1, (*placed, wire)) == wanted:
                yield from extended((*placed, wire))

    return extended(())
