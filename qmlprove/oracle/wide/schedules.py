"""Orders in which to multiply out two circuits, so that their equal gates cancel early.

Every order gives the same product. A good one keeps the partial product small.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from qmlprove.amplitudes import MINUS_ONE
from qmlprove.oracle.wide.circuit import NOT, Circuit, Gate, Wires
from qmlprove.oracle.wide.miter import Miter

LOOKAHEAD = 8

Schedule: TypeAlias = Iterator[tuple[bool, Gate]]
"""The gates of both sides from last to first, each with whether it is from the left side."""


def _weight(gate: Gate) -> int:
    """How many CNOTs touch each of its wires when it is decomposed in the usual way."""
    count = len(gate.wires)
    if count == 2:
        return 1 if gate.matrix in (NOT, (MINUS_ONE,)) else 2
    return 4 * (count - 2) if count > 2 else 0


def in_proportion(miter: Miter) -> Schedule:
    """Each side in the order written, so that both have the same share still to go."""
    steps = []
    for side in miter:
        weights = [1 + 4 * _weight(gate) * len(gate.wires) for gate in reversed(side.gates)]
        done, total = 0, sum(weights)
        for gate, weight in zip(reversed(side.gates), weights, strict=True):
            steps.append(((2 * done + weight) / total, side is miter.left, gate))
            done += weight
    return ((is_left, gate) for _, is_left, gate in sorted(steps, key=lambda step: step[0]))


class _Cluster(NamedTuple):
    """A gate on several wires, amid the one-qubit gates that go with it."""

    wires: Wires
    weight: int
    gates: list[Gate]


class _Side:
    """A circuit that is being used up from its end."""

    def __init__(self, circuit: Circuit, is_left: bool) -> None:
        self.is_left, self.blocks = is_left, list[_Cluster]()
        self.done, self.totals = [0] * circuit.width, [0] * circuit.width
        self.queues: list[list[int]] = [[] for _ in range(circuit.width)]
        self.loose: list[Gate] = []
        singles: list[list[Gate]] = [[] for _ in range(circuit.width)]
        for gate in reversed(circuit.gates):
            if len(wires := gate.wires) < 2:
                (singles[wires[0]] if wires else self.loose).append(gate)
                continue
            block = _Cluster(wires, _weight(gate), [])
            for wire in wires:
                block.gates.extend(singles[wire])
                singles[wire].clear()
                self.totals[wire] += block.weight
                self.queues[wire].append(len(self.blocks))
            block.gates.append(gate)
            self.blocks.append(block)
        for queue, rest in zip(self.queues, singles, strict=True):
            (self.blocks[queue[-1]].gates if queue else self.loose).extend(rest)
            queue.reverse()

    def is_ready(self, place: int) -> bool:
        return all(self.queues[wire][-1] == place for wire in self.blocks[place].wires)

    def take(self, place: int) -> list[tuple[bool, Gate]]:
        wires, weight, gates = self.blocks[place]
        for wire in wires:
            self.done[wire] += weight
            self.queues[wire].pop()
        return [(self.is_left, gate) for gate in gates]

    def take_up_to(self, goal: int) -> Schedule:
        """The block, after all that it has to wait for."""
        pending = [goal]
        while pending:
            place = pending[-1]
            first = min(self.queues[wire][-1] for wire in self.blocks[place].wires)
            if first == place:
                yield from self.take(pending.pop())
            else:
                pending.append(first)

    def take_the_rest(self) -> Schedule:
        for place in sorted({place for queue in self.queues for place in queue}):
            yield from self.take(place)
        yield from ((self.is_left, gate) for gate in self.loose)

    def is_due(self, place: int, leader: "_Side") -> bool:
        """Whether, over its wires, the leader has come as far as the middle of this block."""
        wires, weight, _ = self.blocks[place]
        lead = 0.0
        for wire in wires:
            share = leader.done[wire] / leader.totals[wire] if leader.totals[wire] else 0.5
            lead += share * self.totals[wire] - self.done[wire] - weight / 2
        return lead >= 0


def _leader_and_follower(miter: Miter) -> list[_Side]:
    sides = _Side(miter.left, is_left=True), _Side(miter.right, is_left=False)
    return sorted(sides, key=lambda side: len(side.blocks))


def wire_by_wire(miter: Miter) -> Schedule:
    """The side with fewer gates leads, and the other keeps up with it on each wire."""
    leader, follower = _leader_and_follower(miter)
    for place, block in enumerate(leader.blocks):
        yield from leader.take(place)
        stirred = list(block.wires)
        while stirred:
            queue = follower.queues[stirred.pop()]
            if queue and follower.is_ready(queue[-1]) and follower.is_due(queue[-1], leader):
                stirred += follower.blocks[queue[-1]].wires
                yield from follower.take(queue[-1])
    yield from follower.take_the_rest()
    yield from leader.take_the_rest()


def twin_by_twin(miter: Miter) -> Schedule:
    """For a shorter side that is the longer one less some gates: pair each gate with its twin."""
    leader, follower = _leader_and_follower(miter)
    for place, block in enumerate(leader.blocks):
        for other in follower.queues[block.wires[-1]][: -LOOKAHEAD - 1 : -1]:
            if follower.blocks[other].wires == block.wires:
                yield from follower.take_up_to(other)
                break
        yield from leader.take(place)
    yield from follower.take_the_rest()
    yield from leader.take_the_rest()
