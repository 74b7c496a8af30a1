"""A circuit under construction, with a count of who still needs each wire."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from qmlprove.amplitudes import ONE, ZERO, Amplitude, rational, sqrt
from qmlprove.limits import Budget
from qmlprove.oracle.wide import circuit as circuits
from qmlprove.oracle.wide.circuit import NO_TARGET, NOT, Circuit, Gate, Matrix, Wires, is_unitary

Bits: TypeAlias = tuple[int, ...]
"""The qubits of a value. Each is a wire, `OFF` or `ON`; a shared wire occurs several times."""

OFF, ON = -1, -2
FORGET: Matrix = (ONE, ONE, ZERO, ZERO)


class Arm(NamedTuple):
    """One arm of a conditional, built under its own controls."""

    ones: Wires
    zeros: Wires
    width: int
    bits: Bits
    weight: Amplitude


class Builder:
    """Emits gates. A wire with one holder may be changed in place, and a wire with none is at 0."""

    def __init__(self, inputs: int, budget: Budget) -> None:
        self.budget = budget
        self.inputs = self.width = inputs
        self.gates: list[Gate] = []
        self.holders = Counter(range(inputs))
        self.ones: Wires = ()
        self.zeros: Wires = ()
        # A factor that is not emitted yet, since it may cancel against a later one.
        self.weight = ONE

    def hold(self, bits: Iterable[int], change: int = 1) -> None:
        holders = self.holders
        for bit in bits:
            holders[bit] += change

    def release(self, bits: Iterable[int]) -> None:
        for bit in bits:
            self.holders[bit] -= 1
            if bit >= 0 and not self.holders[bit]:
                self.emit(bit, FORGET)

    def emit(self, target: int, matrix: Matrix, ones: Wires = (), zeros: Wires = ()) -> None:
        self.budget.spend()
        self.gates.append(Gate(self.ones + ones, self.zeros + zeros, target, matrix))

    def multiply(self, factor: Amplitude) -> None:
        if factor is ONE:
            return
        if is_unitary((factor,)):
            self.emit(NO_TARGET, (factor,))
        else:
            self.weight *= factor

    def apply(self, wire: int, matrix: Matrix) -> None:
        """Emit a matrix. A phase and a flip are emitted apart, since each commutes with more."""
        matrix, norm = normalised(matrix)
        self.weight *= norm
        a, b, c, d = matrix
        if ((b or c) and (a or d)) or not is_unitary(matrix):
            self.emit(wire, matrix)
            return
        low, high = a or c, b or d
        self.multiply(low)
        if low is not high:
            self.emit(NO_TARGET, (high * low.conjugate(),), ones=(wire,))
        if c:
            self.emit(wire, NOT)

    def copy(self, bit: int) -> int:
        """A new wire with the same value, which nobody holds yet."""
        wire, self.width = self.width, self.width + 1
        if bit != OFF:
            self.emit(wire, NOT, ones=() if bit == ON else (bit,))
        return wire

    def own(self, bit: int) -> int:
        """A wire with this bit's value that has no other holder. A shared bit is copied."""
        if bit >= 0 and self.holders[bit] == 1:
            return bit
        wire = self.copy(bit)
        self.holders[bit] -= 1
        self.holders[wire] = 1
        return wire

    def inline(self, circuit: Circuit, bits: Bits, results: int) -> Bits:
        wires = [self.own(bit) for bit in bits]
        while len(wires) < circuit.width:
            wires.append(self.own(OFF))
        self.budget.spend(len(circuit.gates))
        gates = [gate.on(wires) for gate in circuit.gates]
        if self.ones or self.zeros:
            gates = [Gate(self.ones + g.ones, self.zeros + g.zeros, *g[2:]) for g in gates]
        self.gates += gates
        if circuit.scale is not ONE:
            self.weight *= circuit.scale
        for wire in circuit.outputs[results:]:
            self.holders[wires[wire]] = 0
        return tuple([wires[wire] for wire in circuit.outputs[:results]])

    def join(self, control: int, then: Arm, otherwise: Arm) -> Bits:
        """Move the results of both branches onto the same wires, and return those."""
        outside = self.ones, self.zeros
        pairs = list(zip(then.bits, otherwise.bits, strict=True))
        places = {t: t for t, u in pairs if t == u}
        unlike = [p for p in dict.fromkeys(pairs) if p[0] != p[1] and max(p) >= 0]
        goals, width = self._gather(otherwise, [u for _, u in unlike], set(places))
        wires, _ = self._gather(then, [t for t, _ in unlike], set(places))
        self._move(wires, goals)
        self.ones, self.zeros = outside
        self.width = max(self.width, width)
        where = {(bit, bit): bit for bit in places} | dict(zip(unlike, goals, strict=True))
        where[ON, OFF] = control
        if (OFF, ON) in pairs:
            is_spare = (ON, OFF) not in pairs and self.holders[control] == 1
            where[OFF, ON] = control if is_spare else self.copy(control)
            self.emit(where[OFF, ON], NOT)
        bits = tuple([where[pair] for pair in pairs])
        self.hold(bits)
        self.release([control])
        return bits

    def _gather(self, branch: Arm, bits: list[int], taken: set[int]) -> tuple[list[int], int]:
        """Under the branch's controls, give each bit a wire of its own. Returns the width too."""
        self.ones, self.zeros, self.width = branch.ones, branch.zeros, branch.width
        wires = []
        for bit in bits:
            wires.append(self.copy(bit) if bit < 0 or bit in taken or self.holders[bit] else bit)
            taken.add(bit)
        return wires, self.width

    def _move(self, wires: Sequence[int], goals: Sequence[int]) -> None:
        """Swap each wire to its goal. A goal that is not among the wires is at 0."""
        wires = list(wires)
        for index, goal in enumerate(goals):
            if (wire := wires[index]) != goal:
                self.budget.spend(2 + len(wires) // 64)
                self.gates.append(outer := Gate((goal,), (), wire, NOT))
                self.emit(goal, NOT, ones=(wire,))
                self.gates.append(outer)
                if goal in wires:
                    wires[wires.index(goal)] = wire
                wires[index] = goal

    def finish(self, bits: Bits) -> Circuit:
        results = [self.own(bit) for bit in bits]
        scale = self.weight
        if scale.symbols or scale.is_zero():
            self.emit(NO_TARGET, (scale,))
            scale = ONE
        idle = sorted(set(range(self.width)).difference(results))
        return Circuit(self.inputs, self.gates, results + idle, scale)


def preparation(low: Amplitude, high: Amplitude) -> Matrix:
    """A matrix with this first column, which is unitary if the column has norm 1."""
    return low, high.conjugate(), high, -low.conjugate()


def normalised(matrix: Matrix) -> tuple[Matrix, Amplitude]:
    """Split the matrix into a unitary and a scalar if that is easy, and else return it with 1."""
    if not is_unitary(matrix) and (square := circuits.squared_norm(*matrix[::2]).as_fraction()):
        shrink = sqrt(rational(1 / square))
        if is_unitary(smaller := tuple([shrink * entry for entry in matrix])):
            return smaller, sqrt(rational(square))
    return matrix, ONE
