"""A circuit as rotations about Pauli products, and then one Clifford gate.

Two rotations about one axis merge if all between them commute with it, and one that comes to a
multiple of π/2 joins the Clifford gate. This is the method of Zhang and Chen, "Optimizing T gates
in Clifford+T circuit as π/4 rotations around Paulis". It undoes what a compiler did by commuting,
routing or changing the Clifford gates, however far that reaches.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from fractions import Fraction
from functools import cache
from math import lcm
from typing import NamedTuple, Protocol, Self, TypeAlias

from qmlprove.equivalence.gates import HADAMARD, NOT, Angle, Circuit, Euler
from qmlprove.errors import Undecided
from qmlprove.limits import Budget

MOST_WIRES = 8  # of a gate, which makes a rotation for each subset of them

Pauli: TypeAlias = tuple[int, int, int]
"""(x, z, e) is i^e X^x Z^z, for masks of wires x and z."""


def times(first: Pauli, second: Pauli) -> Pauli:
    (x, z, e), (a, b, f) = first, second
    return x ^ a, z ^ b, (e + f + 2 * (z & a).bit_count()) & 3


class Coding(Protocol):
    """Angles as integers that add as they do. `quarter` is π/2."""

    quarter: int

    def code(self, angle: Angle) -> int: ...


class ExactCoding:
    """Radians are the low digit, with more room than all the gates together can fill."""

    def __init__(self, circuit: Circuit) -> None:
        angles = {
            angle for euler in {gate.euler for gate in circuit.gates} for angle in euler.angles
        }
        halvings = 2 << MOST_WIRES
        self.parts = halvings * lcm(2, *(angle.half_turns.denominator for angle in angles))
        self.steps = halvings * lcm(*(angle.radians.denominator for angle in angles))
        largest = max((abs(angle.radians) for angle in angles), default=Fraction())
        self.room = halvings * (1 + int(64 * len(circuit.gates) * largest * self.steps))
        self.quarter = self.parts // 2 * self.room

    def code(self, angle: Angle) -> int:
        (a, b), (c, d) = (share.as_integer_ratio() for share in angle)
        return a * self.parts // b * self.room + c * self.steps // d

    def angle(self, code: int) -> Angle:
        parts, steps = divmod(code + self.room // 2, self.room)
        return Angle(Fraction(parts, self.parts), Fraction(steps - self.room // 2, self.steps))


class Rotation(NamedTuple):
    """A phase e^(i`angle`) on the states that the Hermitian product of X^x and Z^z negates."""

    x: int
    z: int
    angle: int


class RotationForm:
    """e^(i`phase`) times the `rotations` in order, and then a Clifford gate C.

    `xs[w]` and `zs[w]` are C†XC and C†ZC for the wire w. An angle within `tolerance` of a multiple
    of π/2 is taken for it, and what is lost goes in `defects`.
    """

    def __init__(
        self, circuit: Circuit, coding: Coding, budget: Budget, tolerance: int = 0
    ) -> None:
        self.outputs, self.coding, self.budget = circuit.outputs, coding, budget
        self.quarter, self.tolerance = coding.quarter, tolerance
        self.xs: list[Pauli] = [(1 << wire, 0, 0) for wire in range(len(circuit.outputs))]
        self.zs: list[Pauli] = [(0, 1 << wire, 0) for wire in range(len(circuit.outputs))]
        self.rotations: dict[int, Rotation] = {}  # by the time at which each came
        self.defects: list[int] = []
        self.cliffords: list[tuple[str, int, int]] = []  # C as gates, with its global phase
        self.phase = self._time = 0
        self._times: dict[tuple[int, int], list[int]] = {}
        self._codes = cache(self._coded)
        for controls, values, target, euler in circuit.gates:
            budget.spend()
            if euler is NOT and values == (True,):
                self._cnot(controls[0], target)
            elif euler is HADAMARD and not controls:
                self._hadamard(target)
            elif all(values):
                self._gate(controls, target, euler)
            else:
                zeros = [wire for wire, value in zip(controls, values, strict=True) if not value]
                self._flip(zeros)
                self._gate(controls, target, euler)
                self._flip(zeros)

    def _coded(self, euler: Euler) -> tuple[int, int, int, int]:
        self.budget.spend(4)
        theta, phi, lambda_, gamma = map(self.coding.code, euler.angles)
        return theta, phi + self.quarter, phi + lambda_, gamma - theta // 2

    def _flip(self, wires: Iterable[int]) -> None:
        for wire in wires:
            self._gate((), wire, NOT)

    def _gate(self, controls: tuple[int, ...], target: int, euler: Euler) -> None:
        """U(θ, φ, λ) is e^(-iθ/2) P(a) H P(θ) H P(-a) P(φ + λ), for a = φ + π/2."""
        if len(wires := (*controls, target)) > MOST_WIRES:
            raise Undecided("a gate has too many controls")
        theta, tilt, turn, phase = (
            (2 * self.quarter, 0, 0, 0) if euler is NOT else self._codes(euler)
        )
        self._phase_on(controls, phase)
        if theta and not controls:
            self._phase_on(wires, turn - tilt)
        else:
            self._phase_on(wires, turn)
            self._phase_on((target,), -tilt if theta else 0)
        if theta:
            self._hadamard(target)
            self._phase_on(wires, theta)
            self._hadamard(target)
            self._phase_on((target,), tilt)

    def _phase_on(self, wires: tuple[int, ...], angle: int) -> None:
        """Where all the wires are 1. Their product is a signed sum of their parities."""
        if not angle or not wires:
            self.phase += angle
        elif len(wires) == 1:
            self._turn(wires, angle)
        elif len(wires) == 2 and angle % (4 * self.quarter) == 2 * self.quarter:
            self._hadamard(wires[1])
            self._cnot(*wires)
            self._hadamard(wires[1])
        else:
            share = angle >> len(wires) - 1
            for subset in range(1, 1 << len(wires)):
                chosen = [wire for place, wire in enumerate(wires) if subset >> place & 1]
                self._turn(chosen, share if len(chosen) % 2 else -share)

    def _turn(self, wires: Sequence[int], angle: int) -> None:
        """A phase where the wires have odd parity."""
        quarter, pauli = self.quarter, self.zs[wires[0]]
        self.budget.spend(len(wires))
        if angle % quarter:
            for wire in wires[1:]:
                pauli = times(pauli, self.zs[wire])
            x, z, e = pauli
            is_negated = (e - (x & z).bit_count()) & 2
            sign = -1 if is_negated else 1
            # About -P, an angle is its negative about P, and a global phase.
            if earlier := self._taken(x, z):
                self.phase += earlier * bool(is_negated)
                angle += sign * earlier
            # What is kept is as small as can be, and π/4 is never on the edge.
            kept = (sign * angle + 63 * quarter // 128) % quarter - 63 * quarter // 128
            angle -= sign * kept
            if abs(kept) > self.tolerance:
                self.phase -= kept * bool(is_negated)
                self._time += 1
                self.rotations[self._time] = Rotation(x, z, kept)
                self._times.setdefault((x, z), []).append(self._time)
            elif kept:
                self.defects.append(abs(kept))
                self.phase += sign * kept // 2
        if quarters := angle // quarter % 4:
            for wire in wires[1:]:
                self._cnot(wire, wires[0])
            self._quarters(wires[0], quarters)
            for wire in wires[1:]:
                self._cnot(wire, wires[0])

    def _taken(self, x: int, z: int) -> int:
        """Remove the last rotation about this axis, if it can move to the end. Gives its angle."""
        times = self._times.get((x, z))
        if not times:
            return 0
        for passed, (time, (a, b, _)) in enumerate(reversed(self.rotations.items())):
            if time == times[-1] or (x & b ^ z & a).bit_count() & 1:
                self.budget.spend(passed // 8)
                return self.rotations.pop(times.pop()).angle if time == times[-1] else 0
        raise AssertionError

    def _hadamard(self, wire: int) -> None:
        self.xs[wire], self.zs[wire] = self.zs[wire], self.xs[wire]
        self.cliffords.append(("H", wire, 0))

    def _cnot(self, control: int, target: int) -> None:
        self.xs[control] = times(self.xs[control], self.xs[target])
        self.zs[target] = times(self.zs[control], self.zs[target])
        self.cliffords.append(("CNOT", control, target))

    def _quarters(self, wire: int, count: int) -> None:
        """S† X S is -iXZ, and Z X Z is -X."""
        x, z, e = times(self.xs[wire], self.zs[wire]) if count % 2 else self.xs[wire]
        self.xs[wire] = x, z, (e - count) & 3
        self.cliffords.append(("S", wire, count))

    def copy(self, budget: Budget) -> Self:
        twin = copy(self)
        twin.budget, twin.rotations, twin.cliffords = (
            budget,
            dict(self.rotations),
            list(self.cliffords),
        )
        twin.xs, twin.zs, twin.defects = list(self.xs), list(self.zs), list(self.defects)
        twin._times = {axis: list(times) for axis, times in self._times.items()}
        return twin

    def cycle(self) -> None:
        """Move each rotation from the start to the end, where it may meet its inverse.

        The result is conjugate to the circuit, so it is as far from the identity.
        """
        for time in list(self.rotations):
            if rotation := self.rotations.pop(time, None):
                x, z, angle = rotation
                self._times[x, z].pop(0)
                on = [(k, wire) for k, wire in enumerate(self.outputs) if (x | z) >> k & 1]
                tilted = [(wire, z >> k & 1) for k, wire in on if x >> k & 1]
                for wire, is_y in tilted:
                    self._quarters(wire, 3 * is_y)
                    self._hadamard(wire)
                self._turn([wire for _, wire in on], angle)
                for wire, is_y in tilted:
                    self._hadamard(wire)
                    self._quarters(wire, is_y)

    def clifford_is_identity(self, inputs: int) -> bool:
        """Up to a phase, where the wires from `inputs` on start at 0."""
        held = (1 << inputs) - 1
        for place, wire in enumerate(self.outputs):
            (x, z, e), (a, b, f), own = self.xs[wire], self.zs[wire], 1 << place & held
            if (a, b & held, f) != (0, own, 0) or (own and (x, z & held, e) != (own, 0, 0)):
                return False
        return True
