"""Two circuits side by side, and the gates that they have in common."""

from collections import Counter
from collections.abc import Generator
from typing import NamedTuple, TypeAlias

from qmlprove.limits import Budget
from qmlprove.oracle.difference import Apart, Verdict
from qmlprove.oracle.wide.circuit import Circuit, Gate, Matrix, is_unitary, transpose

Method: TypeAlias = Generator[Apart | None, None, Verdict | None]
"""A generator that yields often, so that other methods get turns. None means it gave up.

It may yield an input at which the maps differ, though perhaps only by a factor.
"""


class Miter(NamedTuple):
    """Two circuits with the same inputs and the same width."""

    left: Circuit
    right: Circuit

    def is_unitary(self) -> bool:
        return self.left.is_unitary() and self.right.is_unitary()

    @property
    def size(self) -> int:
        return len(self.left.gates) + len(self.right.gates)

    def without_common_end(self, budget: Budget, *, invertible: bool = True) -> "Miter":
        """Cancel the gates that end both sides. If they are `invertible`, witnesses stay valid."""
        left, right = self
        budget.spend(self.size // 2)
        names = dict(zip(right.outputs, left.outputs, strict=True))
        lefts, rights = _cancel(left.gates, right.gates, names, invertible)
        return Miter(left._replace(gates=lefts), right._replace(gates=rights))

    def without_common_start(self, budget: Budget) -> "Miter":
        """Cancel the gates that start both sides. That can prove a factor, but not a difference."""
        left, right = self
        budget.spend(self.size // 2)
        names = {wire: wire for wire in range(left.width)}
        lefts, rights = _cancel(left.gates[::-1], right.gates[::-1], names, invertible=False)
        # An ancilla that a cancelled gate has touched is no longer known to be 0.
        gone = Counter(left.gates) - Counter(lefts) if left.inputs < left.width else {}
        inputs = max([left.inputs, *(wire + 1 for gate in gone for wire in gate.wires)])
        return Miter(
            left._replace(gates=lefts[::-1], inputs=inputs),
            right._replace(gates=rights[::-1], inputs=inputs),
        )

    def backwards(self) -> "Miter":
        """The transposed circuits. A factor between them is also one between the originals."""
        return Miter(*(_transposed(side) for side in self))


def _transposed(circuit: Circuit) -> Circuit:
    places = {wire: place for place, wire in enumerate(circuit.outputs)}
    gates = [
        gate._replace(matrix=transpose(gate.matrix)).on(places) for gate in reversed(circuit.gates)
    ]
    outputs = [places[wire] for wire in range(circuit.width)]
    return Circuit(circuit.width, gates, outputs, circuit.scale)


def _axes(gate: Gate) -> list[tuple[int, Matrix]]:
    """Gates commute if, on each wire that they share, both only look or both do the same."""
    return [(wire, gate.matrix if wire == gate.target else ()) for wire in gate.wires]


def _key(gate: Gate) -> tuple[object, ...]:
    return frozenset(gate.ones), frozenset(gate.zeros), gate.target, gate.matrix


def _cancel(
    lefts: list[Gate], rights: list[Gate], names: dict[int, int], invertible: bool
) -> tuple[list[Gate], list[Gate]]:
    """Remove the gates that can be commuted to the end of both lists."""
    runs: dict[int, list[tuple[Matrix, set[int]]]] = {wire: [] for wire in names}
    places: dict[tuple[object, ...], list[int]] = {}
    for place, gate in enumerate(lefts):
        places.setdefault(_key(gate), []).append(place)
        for wire, axis in _axes(gate):
            if not runs[wire] or runs[wire][-1][0] != axis:
                runs[wire].append((axis, set()))
            runs[wire][-1][1].add(place)
    gone, kept = set(), []
    passable: dict[int, Matrix | None] = {}  # the one axis that gets past what is kept
    for original in reversed(rights):
        axes = _axes(gate := original.on(names))
        if (
            all(passable.get(wire, axis) == axis for wire, axis in axes)
            and (twins := places.get(_key(gate)))
            and all(twins[-1] in runs[wire][-1][1] for wire, _ in axes)
            and (not invertible or is_unitary(gate.matrix))
        ):
            gone.add(place := twins.pop())
            for wire, _ in axes:
                runs[wire][-1][1].remove(place)
                if not runs[wire][-1][1]:
                    runs[wire].pop()
        else:
            kept.append(original)
            for wire, axis in axes:
                passable[wire] = axis if passable.get(wire, axis) == axis else None
    return [gate for place, gate in enumerate(lefts) if place not in gone], kept[::-1]
