"""Exact decision diagrams of matrices: slower than sums over paths, but they never get stuck."""

from collections.abc import Generator, Iterator

from qmlprove.amplitudes import ONE, ZERO, Amplitude
from qmlprove.limits import Budget
from qmlprove.oracle.difference import Entry, verdict_from
from qmlprove.oracle.wide.circuit import NO_TARGET, NOT, Circuit, Gate, squared_norm, transpose
from qmlprove.oracle.wide.miter import Method, Miter
from qmlprove.oracle.wide.schedules import wire_by_wire

Tests = tuple[tuple[int, bool], ...]
"""Levels, in order, each with the value that it must have."""

ROW, COLUMN = 0, 1


class Diagrams:
    """A node is a number. Level 2w is the row bit of wire w, and level 2w + 1 its column bit."""

    def __init__(self, width: int, inputs: int, budget: Budget) -> None:
        self.width, self.inputs, self.budget = width, inputs, budget
        self.bottom = 2 * width
        self.nodes: list[tuple[int, int, int]] = []
        self.numbers: dict[tuple[int, int, int] | Amplitude, int] = {}
        self.values: dict[int, Amplitude] = {}
        self.zero = self._leaf(ZERO)

    def _leaf(self, value: Amplitude) -> int:
        if value not in self.numbers:
            self.budget.spend(8 + 2 * value.size)
            self.numbers[value] = number = len(self.nodes)
            self.nodes.append((self.bottom, number, number))
            self.values[number] = value
        return self.numbers[value]

    def _node(self, level: int, low: int, high: int) -> int:
        self.budget.spend()
        if low == high:
            return low
        number = self.numbers.setdefault(key := (level, low, high), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(key)
        return number

    def _halves(self, node: int, level: int) -> tuple[int, int]:
        own, low, high = self.nodes[node]
        return (low, high) if own == level else (node, node)

    def identity(self, value: Amplitude, columns: int) -> int:
        """`value` on the diagonal. Wires from `columns` on have only the column for 0."""
        node = self._leaf(value)
        for wire in reversed(range(self.width)):
            low, high = node, self.zero
            if wire < columns:
                low = self._node(2 * wire + COLUMN, node, self.zero)
                high = self._node(2 * wire + COLUMN, self.zero, node)
            node = self._node(2 * wire + ROW, low, high)
        return node

    def apply(self, root: int, gate: Gate, side: int) -> int:
        """Multiply by the gate: from the left for `ROW`, and from the right for `COLUMN`."""
        tests = tuple(sorted((2 * w + side, w in gate.ones) for w in gate.ones + gate.zeros))
        if gate.target == NO_TARGET:
            return self._blend(gate.matrix[0], ZERO, root, self.zero, tests, {})
        a, b, c, d = transpose(gate.matrix) if side == COLUMN else gate.matrix
        target = 2 * gate.target + side
        done: dict[tuple[int, int], int] = {}
        lows: dict[tuple[int, int, int], int] = {}
        highs: dict[tuple[int, int, int], int] = {}

        def descend(node: int, tests: Tests) -> int:
            if node == self.zero:
                return node
            if (key := (node, len(tests))) not in done:
                level = min(self.nodes[node][0], tests[0][0] if tests else target, target)
                low, high = self._halves(node, level)
                if level == target:
                    low, high = (
                        self._blend(a, b, low, high, tests, lows),
                        self._blend(d, c, high, low, tests, highs),
                    )
                elif not tests or level != tests[0][0]:
                    low, high = descend(low, tests), descend(high, tests)
                elif tests[0][1]:
                    high = descend(high, tests[1:])
                else:
                    low = descend(low, tests[1:])
                done[key] = self._node(level, low, high)
            return done[key]

        return descend(root, tests)

    def _blend(
        self,
        a: Amplitude,
        b: Amplitude,
        f: int,
        g: int,
        tests: Tests,
        done: dict[tuple[int, int, int], int],
    ) -> int:
        """a·f + b·g where the tests hold, and f elsewhere."""
        if f == g == self.zero or (a is ONE and (g == self.zero or b is ZERO)):
            return f
        if not tests and b is ONE and (f == self.zero or a is ZERO):
            return g
        if (key := (f, g, len(tests))) in done:
            return done[key]
        level = min(self.nodes[f][0], self.nodes[g][0], tests[0][0] if tests else self.bottom)
        if level == self.bottom:
            first, second = self.values[f], self.values[g]
            self.budget.spend(5 + (a.size * first.size + b.size * second.size) // 2)
            done[key] = self._leaf(a * first + b * second)
            return done[key]
        (low, high), (other_low, other_high) = self._halves(f, level), self._halves(g, level)
        if not tests or level != tests[0][0]:
            low = self._blend(a, b, low, other_low, tests, done)
            high = self._blend(a, b, high, other_high, tests, done)
        elif tests[0][1]:
            high = self._blend(a, b, high, other_high, tests[1:], done)
        else:
            low = self._blend(a, b, low, other_low, tests[1:], done)
        done[key] = self._node(level, low, high)
        return done[key]

    def after(self, root: int, gates: list[Gate]) -> Generator[None, None, int]:
        for gate in gates:
            root = self.apply(root, gate, ROW)
            yield None
        return root

    def entries(self, first: int, second: int) -> Iterator[tuple[int, Entry]]:
        """Each pair of values that the two have in one place, with the row of one such place.

        Only columns are visited in which the ancillas are 0.
        """
        pending, seen = [(first, second, 0, 0)], set()
        while pending:
            f, g, row, column = pending.pop()
            if (f, g) in seen:
                continue
            seen.add((f, g))
            self.budget.spend()
            level = min(self.nodes[f][0], self.nodes[g][0])
            if level == self.bottom:
                yield row, Entry(column, self.values[f], self.values[g])
                continue
            (f0, f1), (g0, g1) = self._halves(f, level), self._halves(g, level)
            wire, side = divmod(level, 2)
            if side == ROW:
                pending.append((f1, g1, row | 1 << self.width - 1 - wire, column))
            elif wire < self.inputs:
                pending.append((f1, g1, row, column | 1 << self.inputs - 1 - wire))
            pending.append((f0, g0, row, column))


def _swaps(start: list[int], goal: list[int]) -> list[Gate]:
    """Gates that move what is on each wire of `start` to the matching wire of `goal`."""
    wires, gates = list(start), []
    for index, other in enumerate(goal):
        if (wire := wires[index]) != other:
            outer = Gate((wire,), (), other, NOT)
            gates += [outer, Gate((other,), (), wire, NOT), outer]
            wires[wires.index(other)], wires[index] = wire, other
    return gates


def product(miter: Miter, diagrams: Diagrams, scale: Amplitude) -> Generator[None, None, int]:
    """`scale` times B†A without their own scales, grown from the middle."""
    left, right = miter
    root = diagrams.identity(scale, left.width)
    root = yield from diagrams.after(root, _swaps(left.outputs, right.outputs))
    for is_left, gate in wire_by_wire(miter):
        root = diagrams.apply(root, *((gate, COLUMN) if is_left else (gate.adjoint(), ROW)))
        yield None
    return root


def against_identity(miter: Miter, budget: Budget) -> Method:
    """B must be unitary, so that A = κB just if B†A = κ."""
    left, right = miter
    diagrams = Diagrams(left.width, left.inputs, budget)
    root = yield from product(miter, diagrams, left.scale)
    identity = diagrams.identity(right.scale, left.width)
    return verdict_from(entry for _, entry in diagrams.entries(root, identity))


def side_by_side(miter: Miter, budget: Budget) -> Method:
    """Build both matrices in full. This asks nothing of the gates."""
    left, right = miter
    diagrams, roots = Diagrams(left.width, left.inputs, budget), []
    for side in miter:
        start = diagrams.identity(side.scale, side.inputs)
        gates = side.gates + _swaps(side.outputs, right.outputs)
        roots.append((yield from diagrams.after(start, gates)))
    return verdict_from(entry for _, entry in diagrams.entries(*roots))


def gram_entries(
    circuit: Circuit, budget: Budget
) -> Generator[None, None, list[tuple[int, Entry]]]:
    """The entries of A†A beside those of the identity, each with the input of its row."""
    diagrams = Diagrams(circuit.width, circuit.inputs, budget)
    root = diagrams.identity(squared_norm(circuit.scale), circuit.width)
    for gate in reversed(circuit.gates):
        root = diagrams.apply(diagrams.apply(root, gate, COLUMN), gate.adjoint(), ROW)
        yield None
    ancillas = circuit.width - circuit.inputs
    keep_zero = [
        Gate((wire,), (), NO_TARGET, (ZERO,)) for wire in range(circuit.inputs, circuit.width)
    ]
    root = yield from diagrams.after(root, keep_zero)
    identity = diagrams.identity(ONE, circuit.width)
    return [(row >> ancillas, entry) for row, entry in diagrams.entries(root, identity)]
