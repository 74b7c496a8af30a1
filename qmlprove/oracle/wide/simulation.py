"""Finds a differing input by simulating two circuits modulo a large number."""

from collections import Counter
from collections.abc import Generator
from random import Random

from qmlprove import limits
from qmlprove.amplitudes import Amplitude, Symbol, rational
from qmlprove.limits import Budget
from qmlprove.oracle.difference import Apart
from qmlprove.oracle.evaluator import Symbols
from qmlprove.oracle.residues import Residues
from qmlprove.oracle.wide.circuit import NEW_ANGLE_COST, NO_TARGET, NOT, Circuit, Gate, mirrored
from qmlprove.oracle.wide.cones import cone_by_cone
from qmlprove.oracle.wide.miter import Method, Miter
from qmlprove.oracle.wide.path_methods import sample_inputs

ENTRIES_PER_UNIT = 8


def by_residues(miter: Miter, budget: Budget) -> Method:
    """Compare ⟨r|A|x⟩ with ⟨r|B|x⟩, for a few inputs x and products r of random rows."""
    left, right = miter
    amplitudes = {left.scale, right.scale}
    amplitudes.update(entry for gate in left.gates + right.gates for entry in gate.matrix)
    budget.spend(miter.size * 2 + NEW_ANGLE_COST * len(amplitudes))
    symbols = _point({symbol for amplitude in amplitudes for symbol in amplitude.symbols})
    values = {amplitude: amplitude.substitute(symbols) for amplitude in amplitudes}
    residues = Residues(values.values(), budget)
    images = {amplitude: residues.of(value) for amplitude, value in values.items()}
    sweeps = [_Sweep(side, images, residues.modulus, budget) for side in miter]
    random, pivot = Random(0), None
    for given in (0, *sample_inputs(left.inputs)):
        rows = [random.randrange(residues.modulus) for _ in range(left.width)]
        ours = yield from sweeps[0].run(given, rows)
        theirs = yield from sweeps[1].run(given, rows)
        number = mirrored(given, left.inputs)
        if pivot is None and (ours or theirs):
            pivot = number, ours, theirs
        if pivot and (ours * pivot[2] - theirs * pivot[1]) % residues.modulus:
            first, second = (number, pivot[0]) if ours != theirs else (pivot[0], number)
            return Apart(first, second, symbols)
        if ours != theirs:
            yield Apart(number, number, symbols)
    return None


def _point(symbols: set[Symbol]) -> Symbols:
    return {symbol: rational(1 + place) for place, symbol in enumerate(sorted(symbols))}


class _Sweep:
    """Sparse evaluation, in an order that finishes wires early and then sums them out."""

    def __init__(
        self, circuit: Circuit, images: dict[Amplitude, int], modulus: int, budget: Budget
    ) -> None:
        self.circuit, self.images, self.modulus, self.budget = circuit, images, modulus, budget
        self.steps = self._fused(cone_by_cone(circuit.gates))

    def _fused(self, gates: list[Gate]) -> list[tuple[Gate, list[int]]]:
        """Each gate with its residues. A run of gates on one wire becomes one."""
        steps: list[tuple[Gate, list[int]]] = []
        runs: dict[int, list[int]] = {}
        for gate in gates:
            matrix = [self.images[entry] for entry in gate.matrix]
            if len(wires := gate.wires) != 1:
                steps.append((gate, matrix))
                for wire in wires:
                    runs.pop(wire, None)
                continue
            if gate.target == NO_TARGET:
                matrix = [1, 0, 0, *matrix] if gate.ones else [*matrix, 0, 0, 1]
            if (run := runs.get(wires[0])) is None:
                runs[wires[0]] = matrix
                steps.append((Gate((), (), wires[0], ()), matrix))
            else:
                rows = matrix[:2], matrix[2:]
                run[:] = [
                    (a * run[j] + b * run[j + 2]) % self.modulus for a, b in rows for j in (0, 1)
                ]
        return steps

    def run(self, given: int, rows: list[int]) -> Generator[None, None, int]:
        weights = dict(zip(self.circuit.outputs, rows, strict=True))
        pending = Counter(wire for gate, _ in self.steps for wire in gate.wires)
        state = {given: self.images[self.circuit.scale]}
        for gate, matrix in self.steps:
            state = self._step(state, gate, matrix)
            for wire in gate.wires:
                pending[wire] -= 1
                if not pending[wire]:
                    state = self._close(state, wire, weights.pop(wire))
            yield None
        for wire, weight in weights.items():
            state = self._close(state, wire, weight)
        return state.get(0, 0)

    def _close(self, state: dict[int, int], wire: int, weight: int) -> dict[int, int]:
        return self._step(state, Gate((), (), wire, ()), [1, weight, 0, 0])

    def _step(self, state: dict[int, int], gate: Gate, matrix: list[int]) -> dict[int, int]:
        if len(state) > limits.STATE_ENTRIES:
            raise limits.exceeded("the entries of a state", limits.STATE_ENTRIES)
        self.budget.spend(2 + len(state) // ENTRIES_PER_UNIT)
        ones = sum(1 << wire for wire in gate.ones)
        tested, modulus = ones + sum(1 << wire for wire in gate.zeros), self.modulus
        if gate.target == NO_TARGET:
            (factor,) = matrix
            return {k: v * factor % modulus if k & tested == ones else v for k, v in state.items()}
        bit = 1 << gate.target
        if gate.matrix == NOT:
            return {k ^ bit if k & tested == ones else k: v for k, v in state.items()}
        self.budget.spend(len(state) // ENTRIES_PER_UNIT)
        a, b, c, d = matrix
        after = {k: v for k, v in state.items() if k & tested != ones} if tested else {}
        for key in {k & ~bit for k in state if k & tested == ones}:
            low, high = state.get(key, 0), state.get(key | bit, 0)
            if value := (a * low + b * high) % modulus:
                after[key] = value
            if value := (c * low + d * high) % modulus:
                after[key | bit] = value
        return after
