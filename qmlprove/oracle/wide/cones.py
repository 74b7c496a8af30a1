"""An order of gates in which few wires are in use at once."""

from collections.abc import Sequence
from typing import Protocol, TypeVar


class OnWires(Protocol):
    @property
    def wires(self) -> tuple[int, ...]: ...


Gate = TypeVar("Gate", bound=OnWires)


def cone_by_cone(gates: Sequence[Gate]) -> list[Gate]:
    """The same gates: first those that the earliest wire to end depends on, and so on."""
    last: dict[int, int] = {}
    needs: list[list[int]] = []
    for place, gate in enumerate(gates):
        # The longest wait goes first, so that a wire is opened only when it is about to be used.
        needs.append(sorted({last[wire] for wire in gate.wires if wire in last}))
        last.update(dict.fromkeys(gate.wires, place))
    pending = [*range(len(gates)), *sorted(last.values(), reverse=True)]
    order: dict[int, Gate] = {}
    while pending:
        if missing := [place for place in needs[pending[-1]] if place not in order]:
            pending += missing
        else:
            place = pending.pop()
            order.setdefault(place, gates[place])
    return list(order.values())
