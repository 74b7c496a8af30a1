"""Measurements, resets and conditions, as gates on the qubits and on further wires.

A bit is a wire that starts at 0, and a condition is a control on it. Until the whole file is read,
the wire of bit n is `~n`.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from qmlprove.circuits.gates import MEASURE, RESET, Operation, QasmGate, controlled
from qmlprove.errors import Span

FLIP, SWAP = QasmGate("X"), QasmGate("SWAP")


class Measurement(NamedTuple):
    qubit: int
    bit: int | None
    span: Span


Event: TypeAlias = Operation | Measurement


class Condition(NamedTuple):
    """That each of these bits has its value; or if `is_negated`, that one has not."""

    tests: Mapping[int, bool]
    is_negated: bool = False


class Ending(NamedTuple):
    """The measurements that nothing follows, and so can be set aside; and all else."""

    operations: list[Operation]
    final: list[Measurement]
    written: set[int]  # the bits that the other measurements write to


def _in_place(event: Event) -> list[Operation]:
    if isinstance(event, Operation):
        return [event]
    if event.bit is None:
        return [Operation(MEASURE, (event.qubit,))]
    wire = ~event.bit
    copy = Operation(controlled(FLIP, (True,)), (event.qubit, wire))
    return [Operation(RESET, (wire,)), copy, Operation(MEASURE, (wire,))]


def conditional(
    condition: Condition, then: Sequence[Event], otherwise: Sequence[Event], spare: Sequence[int]
) -> Iterator[Operation]:
    """`spare` is two bits that are 0 before and after, and that the branches do not use."""
    flag, scratch = (~bit for bit in spare)
    wires, values = tuple([~bit for bit in condition.tests]), tuple(condition.tests.values())
    first, second = (
        [step for event in each for step in _in_place(event)] for each in (then, otherwise)
    )
    if condition.is_negated:
        first, second = second, first
    if not second and all(set(wires).isdisjoint(step.qubits) for step in first):
        yield from _under(wires, values, first, scratch)
        return
    yield Operation(controlled(FLIP, values), (*wires, flag))
    yield from _under((flag,), (True,), first, scratch)
    yield from _under((flag,), (False,), second, scratch)
    yield Operation(RESET, (flag,))


def _under(
    wires: tuple[int, ...], values: tuple[bool, ...], steps: Sequence[Operation], scratch: int
) -> Iterator[Operation]:
    for gate, on in steps:
        if gate == MEASURE and on[0] < 0:
            yield Operation(gate, on)  # to measure a bit again changes nothing
        elif gate in (MEASURE, RESET):
            moving = controlled(FLIP, (True,)) if gate == MEASURE else SWAP
            yield Operation(controlled(moving, values), (*wires, *on, scratch))
            yield Operation(RESET, (scratch,))
        else:
            yield Operation(controlled(gate, values), (*wires, *on))


def ending(events: Sequence[Event]) -> Ending:
    operations, final, busy = list[Operation](), list[Measurement](), set[int]()
    for event in reversed(events):
        if (
            isinstance(event, Measurement)
            and event.qubit not in busy
            and (event.bit is None or ~event.bit not in busy)
        ):
            final.append(event)
            continue
        for step in reversed(_in_place(event)):
            operations.append(step)
            busy.update(step.qubits)
    return Ending(
        _without_idle_resets(operations[::-1]),
        final[::-1],
        {~on[0] for gate, on in operations if gate is MEASURE and on[0] < 0},
    )


def _without_idle_resets(operations: list[Operation]) -> list[Operation]:
    """A bit that has not been written yet is 0 already."""
    kept, used = [], set[int]()
    for step in operations:
        if step.gate is not RESET or step.qubits[0] >= 0 or step.qubits[0] in used:
            kept.append(step)
            used.update(step.qubits)
    return kept
