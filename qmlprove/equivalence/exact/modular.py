"""Simulation modulo a large number. A difference there is true; agreement is only evidence."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import gcd, lcm
from random import Random

from qmlprove.equivalence.gates import NOT, RIGHT, Angle, Circuit, Gate
from qmlprove.equivalence.rings import Ring, halves, where
from qmlprove.equivalence.rotations import MOST_WIRES, ExactCoding, Pauli, RotationForm, times
from qmlprove.equivalence.states import ENTRIES_PER_UNIT, State, Step, prepared
from qmlprove.errors import Undecided
from qmlprove.limits import Budget
from qmlprove.oracle.residues import NO_IMAGE, RADIAN_IMAGE, root_of_unity

SAMPLED_INPUTS = 12
SPARSE_ENTRIES = 256  # past which rotations are slower to simulate than gates

Witness = tuple[int, int] | tuple[()]
"""Two inputs, which may be the same, at which no one factor relates the circuits; or none."""


class Modular(Ring[int]):
    """It has the phases of these circuits. With a `sign` of -1 it gives their conjugates."""

    zero, one = 0, 1

    def __init__(self, circuits: Iterable[Circuit], budget: Budget, sign: int = 1) -> None:
        super().__init__()
        eulers = {gate.euler for circuit in circuits for gate in circuit.gates}
        shares = [
            share.denominator for euler in eulers for angle in euler.angles for share in angle
        ]
        halvings = 2 ** (MOST_WIRES + 2)
        self.order, self.steps = halvings * lcm(*shares[0::2]), halvings * lcm(*shares[1::2])
        self.modulus, self.root = root_of_unity(self.order, budget)
        self.half, self.sign, self._phases = self.inverse(2), sign, cache(self._phase)

    def inverse(self, number: int) -> int:
        if gcd(number, self.modulus) > 1:
            raise Undecided(NO_IMAGE)
        return pow(number, -1, self.modulus)

    def phase(self, angle: Angle) -> int:
        return self._phases(*angle.half_turns.as_integer_ratio(), *angle.radians.as_integer_ratio())

    def _phase(self, a: int, b: int, c: int, d: int) -> int:
        (turn, odd), (steps, rest) = divmod(a * self.order, 2 * b), divmod(c * self.steps, d)
        if odd or rest:
            raise Undecided(NO_IMAGE)
        image = pow(self.root, self.sign * turn % self.order, self.modulus)
        return image * pow(RADIAN_IMAGE, self.sign * steps, self.modulus) % self.modulus

    def short(self, number: int) -> int:
        return number % self.modulus

    def tidy(self, entries: Mapping[int, int]) -> dict[int, int]:
        modulus = self.modulus
        return {key: rest for key, entry in entries.items() if (rest := entry % modulus)}

    def factors(
        self, entries: Mapping[int, int], bit: int
    ) -> tuple[dict[int, int], dict[int, int]] | None:
        (low, high), modulus = halves(entries, bit, next(iter(entries)), 0), self.modulus
        for key in entries:
            if (entries.get(key & ~bit, 0) * high - entries.get(key | bit, 0) * low) % modulus:
                return None
        if low and high:
            return {0: 1, bit: high * self.inverse(low) % modulus}, where(entries, bit, 0)
        return {(value := 0 if low else bit): 1}, where(entries, bit, value)


def sample_inputs(qubits: int) -> list[int]:
    random = Random(0)
    drawn = [random.getrandbits(qubits) for _ in range(SAMPLED_INPUTS)]
    return list(dict.fromkeys([0, drawn[0], (1 << qubits) - 1, *drawn]))


class Probe:
    """Works out ⟨r|A|x⟩ and ⟨r|B|x⟩, with a new random product state r each time."""

    def __init__(self, circuits: Sequence[Circuit], ring: Modular, budget: Budget) -> None:
        self.circuits, self.ring, self.budget, self.random = circuits, ring, budget, Random(1)
        self.steps = [prepared(circuit.gates, ring, budget) for circuit in circuits]

    def at(self, given: int, superposed: int = 0) -> list[int]:
        """The first `superposed` wires start in a random product state."""
        width = len(self.circuits[0].outputs)
        bra = [self.random.randrange(self.ring.modulus) for _ in range(width)]
        start = [
            _on(w, 1, 1, self.random.randrange(self.ring.modulus), 1) for w in range(superposed)
        ]
        return [
            self._amplitude([*start, *steps], given, dict(zip(circuit.outputs, bra, strict=True)))
            for circuit, steps in zip(self.circuits, self.steps, strict=True)
        ]

    def _amplitude(self, steps: Sequence[Step[int]], given: int, bra: dict[int, int]) -> int:
        """Each wire meets its part of the bra as soon as it is done, to keep the state small."""
        state = State(len(bra), given, self.ring, self.budget)
        last = {wire: place for place, step in enumerate(steps) for wire in step.wires}
        ends = Counter(last.values())
        for place, step in enumerate(steps):
            state.apply(step)
            for wire in step.wires if place in ends else ():
                if last[wire] == place:
                    state.apply(_on(wire, 1, bra.pop(wire), 0, 0))
        state.run([_on(wire, 1, weight, 0, 0) for wire, weight in bra.items()])
        total = 1
        for _, entries in state.distinct_parts():
            total = self.ring.short(total * entries.get(0, 0))
        return total

    def witness(self, inputs: Iterable[int]) -> Witness:
        pivot = None
        for given in inputs:
            ours, theirs = self.at(given)
            pivot = pivot or (given, ours, theirs)
            if self.ring.short(ours * pivot[2] - theirs * pivot[1]):
                return given, pivot[0]
        return ()


def _on(wire: int, *matrix: int) -> Step[int]:
    return Step(Gate((), (), wire, NOT), matrix)


def witness_in(
    form: RotationForm, coding: ExactCoding, inputs: Iterable[int], ring: Modular, budget: Budget
) -> Witness:
    """As `Probe.witness`, for a circuit against the identity. Only its rotations are simulated.

    If CR is a multiple of the identity, the rows of C act on R|x⟩ as X and Z do on |x⟩.
    """
    units = [ring.phase(RIGHT.times(Fraction(power))) for power in range(4)]

    def moved(pauli: Pauli, state: Mapping[int, int], factor: int = 1) -> dict[int, int]:
        budget.spend(1 + 2 * len(state) // ENTRIES_PER_UNIT)
        x, z, e = pauli
        signs = factor * units[e] % ring.modulus, -factor * units[e] % ring.modulus
        return {key ^ x: entry * signs[(key & z).bit_count() & 1] for key, entry in state.items()}

    def rotated(given: int) -> dict[int, int]:
        state = {given: 1}
        for x, z, angle in form.rotations.values():
            budget.spend(3 + 2 * len(state) // ENTRIES_PER_UNIT)
            turned = (1 - phases(angle)) * ring.half
            after = moved((x, z, (x & z).bit_count() & 3), state, turned)
            for key, entry in state.items():
                after[key] = after.get(key, 0) + entry * (1 - turned)
            if len(state := ring.tidy(after)) > SPARSE_ENTRIES:
                raise Undecided("the state is not sparse")
        return state

    phases = cache(lambda code: ring.phase(coding.angle(code)))
    origin = rotated(0)
    for given in dict.fromkeys(inputs):
        state, flips = rotated(given) if given else origin, (0, 0, 0)
        for place, wire in enumerate(form.outputs):
            if ring.tidy(moved(form.zs[wire], state, -1 if given >> place & 1 else 1)) != state:
                return given, given
            flips = times(flips, form.xs[wire]) if given >> place & 1 else flips
        if ring.tidy(moved(flips, origin)) != state:
            return given, 0
    return ()
