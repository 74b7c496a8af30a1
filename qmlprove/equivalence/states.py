"""Simulates a circuit. A state is a product of sparse parts, which are split when they can be."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Generic, NamedTuple

from qmlprove import limits
from qmlprove.equivalence.gates import NOT, Gate
from qmlprove.equivalence.rings import Matrix, Number, Ring
from qmlprove.limits import Budget
from qmlprove.oracle.wide.cones import cone_by_cone

ENTRIES_PER_UNIT = 6


class Step(NamedTuple, Generic[Number]):
    """A gate with its matrix, or with none if it is a flip."""

    gate: Gate
    matrix: Matrix[Number] | None

    @property
    def wires(self) -> tuple[int, ...]:
        return self.gate.wires


def prepared(gates: Sequence[Gate], ring: Ring[Number], budget: Budget) -> list[Step[Number]]:
    """Each run of gates on one wire becomes one, and wires are finished as early as can be."""
    budget.spend(len(gates) + int(8 * ring.cost * len({gate.euler for gate in gates})))
    fused: list[Step[Number]] = []
    runs: dict[int, int] = {}
    for gate in gates:
        if gate.controls:
            fused.append(Step(gate, None if gate.euler is NOT else ring.matrix(gate.euler)))
            for wire in gate.wires:
                runs.pop(wire, None)
        elif (place := runs.get(gate.target)) is None:
            runs[gate.target] = len(fused)
            fused.append(Step(gate, ring.matrix(gate.euler)))
        else:
            earlier = fused[place].matrix
            assert earlier
            fused[place] = Step(gate, ring.product(ring.matrix(gate.euler), earlier))
    return cone_by_cone(fused)


class Part(NamedTuple, Generic[Number]):
    """The state of the wires in `mask`. A key has a bit for each wire of the circuit."""

    mask: int
    entries: dict[int, Number]


class State(Generic[Number]):
    def __init__(self, width: int, given: int, ring: Ring[Number], budget: Budget) -> None:
        self.ring: Ring[Number] = ring
        self.budget = budget
        self.parts: list[Part[Number]] = [
            Part(1 << w, {given & 1 << w: ring.one}) for w in range(width)
        ]

    def run(self, steps: Iterable[Step[Number]]) -> "State[Number]":
        for step in steps:
            self.apply(step)
        return self

    def distinct_parts(self) -> list[Part[Number]]:
        return list({part.mask: part for part in self.parts}.values())

    def apply(self, step: Step[Number]) -> None:
        (controls, values, target, _), matrix = step
        self.budget.spend(2)
        tested = ones = 0
        wires = [target]
        for wire, value in zip(controls, values, strict=True):
            if len(entries := self.parts[wire].entries) > 1:
                tested, ones = tested | 1 << wire, ones | value << wire
                wires.append(wire)
            elif any(key >> wire & 1 != value for key in entries):
                return
        mask, entries = self._joined(wires)
        entries = self._applied(entries, 1 << target, tested, ones, matrix)
        # A unitary on one wire disentangles nothing.
        for wire in (
            wires if tested or len(entries) < 2 or (matrix and not (matrix[2] or matrix[3])) else ()
        ):
            if mask != 1 << wire and entries and (split := self.ring.factors(entries, 1 << wire)):
                self.parts[wire], entries, mask = (
                    Part(1 << wire, split[0]),
                    split[1],
                    mask ^ 1 << wire,
                )
        part = Part(mask, entries)
        for wire in wires_of(mask):
            self.parts[wire] = part

    def _joined(self, wires: Sequence[int]) -> Part[Number]:
        mask, entries = self.parts[wires[0]]
        for wire in wires[1:]:
            if not mask >> wire & 1:
                more, others = self.parts[wire]
                self._charge(len(entries) * len(others))
                entries = {k | j: a * b for k, a in entries.items() for j, b in others.items()}
                mask, entries = mask | more, self.ring.tidy(entries)
        return Part(mask, entries)

    def _charge(self, entries: int) -> None:
        if entries > limits.STATE_ENTRIES:
            raise limits.exceeded("the entries of a state", limits.STATE_ENTRIES)
        self.budget.spend(1 + int(entries * self.ring.cost) // ENTRIES_PER_UNIT)

    def _applied(
        self,
        entries: dict[int, Number],
        bit: int,
        tested: int,
        ones: int,
        matrix: Matrix[Number] | None,
    ) -> dict[int, Number]:
        if matrix is None:
            self._charge(len(entries) // 3)
            return {k ^ bit if k & tested == ones else k: v for k, v in entries.items()}
        self._charge(len(entries))
        (a, b, c, d), zero = matrix, self.ring.zero
        after = {k: v for k, v in entries.items() if k & tested != ones} if tested else {}
        if not (b or c):
            after |= {
                k: v * (d if k & bit else a) for k, v in entries.items() if k & tested == ones
            }
            return self.ring.tidy(after)
        self._charge(len(entries))
        for key in {k & ~bit for k in entries if k & tested == ones}:
            low, high = entries.get(key, zero), entries.get(key | bit, zero)
            after[key], after[key | bit] = a * low + b * high, c * low + d * high
        return self.ring.tidy(after)


def wires_of(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask).bit_length() - 1
        mask ^= lowest


def outcomes(
    weights: Sequence[Part[Number]], wires: Mapping[str, int], ring: Ring[Number], budget: Budget
) -> dict[int, Number]:
    """The weight of each value of some bits, the first highest. Each is read from its wire.

    `weights` has the squared size of each entry, for the parts that hold those wires.
    """
    total = {0: ring.one}
    places = [(1 << wire, 1 << place) for place, wire in enumerate(reversed(list(wires.values())))]
    for mask, entries in weights:
        own, marginal = [(bit, place) for bit, place in places if bit & mask], dict[int, Number]()
        budget.spend(len(entries) * (2 + len(own)) // ENTRIES_PER_UNIT)
        for key, weight in entries.items():
            value = sum([place for bit, place in own if key & bit])
            marginal[value] = marginal.get(value, ring.zero) + weight
        budget.spend(len(total) * len(marginal))
        total = {k | j: ring.short(a * b) for k, a in total.items() for j, b in marginal.items()}
    return total


def independent_bits(
    readouts: Sequence[Mapping[str, int]], states: Sequence[State[Number]]
) -> list[list[str]]:
    """The bits, in groups that are independent of each other in both states."""
    groups: list[tuple[list[str], list[int]]] = []
    for name in readouts[0]:
        names = [name]
        masks = [
            state.parts[wires[name]].mask for wires, state in zip(readouts, states, strict=True)
        ]
        for group in [g for g in groups if any(a & b for a, b in zip(g[1], masks, strict=True))]:
            groups.remove(group)
            names, masks = group[0] + names, [a | b for a, b in zip(group[1], masks, strict=True)]
        groups.append((names, masks))
    return [names for names, _ in groups]
