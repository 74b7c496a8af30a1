"""The global phase of a Clifford gate, which its table of Pauli products does not hold."""

from fractions import Fraction

from qmlprove.equivalence.gates import Angle
from qmlprove.equivalence.rotations import RotationForm
from qmlprove.errors import InternalError, Undecided
from qmlprove.limits import Budget
from qmlprove.oracle.wide.paths import NEVER, PathSum


def clifford_phase(form: RotationForm, budget: Budget) -> Angle:
    """⟨0|C|0⟩, for a Clifford gate that is known to keep |0…0⟩."""
    paths = PathSum([NEVER] * len(form.outputs), 8, budget)
    for name, wire, other in _shortened(form.cliffords, len(form.outputs)):
        if name == "H":
            paths.hadamard_output(wire)
        elif name == "CNOT":
            paths.flip_output(other, paths.outputs[wire])
        else:
            paths.turn(paths.outputs[wire], 2 * other)
    for wire in range(len(form.outputs)):
        paths.require(wire, NEVER)
    paths.stirred = paths.paths
    paths.simplify()
    if paths.is_zero or paths.power:
        raise InternalError("a Clifford gate's table disagrees with its sum over paths")
    if paths.paths:
        raise Undecided("the phase of a Clifford gate was not found")
    return Angle(Fraction(paths.phase.get(0, 0), 4))


def _shortened(cliffords: list[tuple[str, int, int]], width: int) -> list[tuple[str, int, int]]:
    """Without the gates that meet their inverses, as most in a circuit and its inverse do."""
    kept: dict[int, tuple[str, int, int]] = {}
    stacks: list[list[int]] = [[-1] for _ in range(width)]
    for time, gate in enumerate(cliffords):
        name, wire, other = gate
        wires, top = (wire, other) if name == "CNOT" else (wire,), stacks[wire][-1]
        last = kept.get(top)
        if last and name == last[0] == "S":
            gate = name, wire, (other + last[2]) % 4
        if last and (name == last[0] == "S" or (last == gate and stacks[wires[-1]][-1] == top)):
            del kept[top]
            for each in wires:
                stacks[each].pop()
            if name != "S":
                continue
        if name != "S" or gate[2]:
            kept[time] = gate
            for each in wires:
                stacks[each].append(time)
    return list(kept.values())
