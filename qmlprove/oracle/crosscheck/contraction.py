"""Sums a product of factors over all values of its variables, one factor after another.

Variables that no factor has related yet are kept in separate blocks, so a product state on many
qubits stays small.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import and_, or_
from typing import Generic

from qmlprove.limits import Budget
from qmlprove.oracle.crosscheck.factors import CONSTANTS, Bits, Factor, Variables
from qmlprove.oracle.crosscheck.numbers import Number, Numbers

STEP_COST = 20  # of a factor, in entries of a block


class _Block(Generic[Number]):
    """Amplitudes for the joint values of some variables. A key has the masks of those at 1."""

    __slots__ = ("entries", "variables")

    def __init__(self, variables: set[int], entries: dict[int, Number]) -> None:
        self.variables = variables
        self.entries: dict[int, Number] = entries


class Contraction(Generic[Number]):
    """A variable is summed out after its last use, times its weight if it is 1, unless `kept`."""

    def __init__(
        self,
        factors: Sequence[Factor[Number]],
        weights: Mapping[int, Number],
        kept: Variables,
        one: Number,
        numbers: Numbers[Number],
        budget: Budget,
    ) -> None:
        self.weights: Mapping[int, Number] = weights
        self.numbers: Numbers[Number] = numbers
        self.kept, self.budget = kept, budget
        self.last_use = {
            variable: place
            for place, factor in enumerate(factors)
            for variable in factor.inputs + factor.outputs
        } | dict.fromkeys([*CONSTANTS, *kept], len(factors))
        self.known = dict(CONSTANTS)
        self.blocks: dict[int, _Block[Number]] = {}
        self.masks: dict[int, int] = {}
        self.used_masks = 0
        self.one: Number = one
        self.scalar: dict[int, Number] = {0: weights.get(1, one)}
        for place, factor in enumerate(factors):
            if self.scalar and not self._looked_up(factor, place):
                self._multiply(factor, place)

    def vector(self) -> list[tuple[Bits, Number]]:
        """The amplitude of each value of the kept variables, where it is not zero."""
        if not self.scalar:
            return []
        entries = self._product(self._merged(self.kept).entries, self.scalar)
        self.budget.spend(len(entries) * len(self.kept))
        return [(self._bits(self.kept, key), number) for key, number in entries.items()]

    def _bits(self, variables: Variables, key: int) -> Bits:
        known, masks = self.known, self.masks
        return tuple([known[v] if v in known else 1 if key & masks[v] else 0 for v in variables])

    def _product(self, first: dict[int, Number], second: dict[int, Number]) -> dict[int, Number]:
        self.budget.spend(len(first) * len(second))
        return self.numbers.reduced(
            {j | k: a * b for j, a in first.items() for k, b in second.items()}
        )

    def _merged(self, variables: Variables) -> _Block[Number]:
        """One block that has all of these variables whose values are not known."""
        blocks = list({self.blocks[v]: None for v in variables if v not in self.known})
        if not blocks:
            return _Block(set(), {0: self.one})
        merged = blocks.pop()
        for block in blocks:
            merged.entries = self._product(merged.entries, block.entries)
            merged.variables |= block.variables
            self.blocks.update(dict.fromkeys(block.variables, merged))
        return merged

    def _looked_up(self, factor: Factor[Number], place: int) -> bool:
        """Deal with the commonest case quickly: known inputs that have only one outcome."""
        known, (inputs, outputs, table) = self.known, factor
        given = tuple([known[variable] for variable in inputs if variable in known])
        if len(given) < len(inputs) or len(row := table.row(given)) != 1:
            return False
        self.budget.spend(STEP_COST // 2 + len(outputs))
        ((bits, number),) = row
        known.update(zip(outputs, bits, strict=True))
        for variable in self.weights.keys() & (inputs + outputs):
            if known[variable] and self.last_use[variable] == place:
                number *= self.weights[variable]
        self.scalar = self.numbers.reduced({0: self.scalar[0] * number})
        return True

    def _multiply(self, factor: Factor[Number], place: int) -> None:
        inputs, outputs, table = factor
        block, masks, last_use = self._merged(inputs), self.masks, self.last_use
        self.budget.spend(STEP_COST + 2 * len(block.entries) + len(block.variables) // 4)
        tested = finished = 0
        for variable in block.variables.intersection(inputs):
            tested |= masks[variable]
            if last_use[variable] == place:
                finished |= masks[variable]
                block.variables.remove(variable)
        for variable in outputs:
            masks[variable] = 0
            if last_use[variable] > place:
                masks[variable] = mask = ~self.used_masks & (self.used_masks + 1)
                self.used_masks |= mask
                block.variables.add(variable)
                self.blocks[variable] = block
        self.used_masks &= ~finished
        both = inputs + outputs
        # A shared variable occurs twice, and is weighted once.
        weighted = {v: n for n, v in enumerate(both) if v in self.weights and last_use[v] == place}
        rows: dict[int, list[tuple[int, Number]]] = {}
        for case in {key & tested for key in block.entries}:
            rows[case], given = [], self._bits(inputs, case)
            for bits, number in table.row(given):
                for variable, position in weighted.items():
                    if (given + bits)[position]:
                        number *= self.weights[variable]
                raised = sum([masks[v] for v, bit in zip(outputs, bits, strict=True) if bit])
                rows[case].append((raised, number))
            self.budget.spend(len(rows[case]) * (2 + len(both)))
        if (widest := max(map(len, rows.values()))) > 2:
            self.budget.spend(widest * len(block.entries))
        after: dict[int, Number] = {}
        for key, number in block.entries.items():
            rest = key & ~finished
            for raised, weight in rows[key & tested]:
                if (new := rest | raised) in after:
                    after[new] += number * weight
                else:
                    after[new] = number * weight
        block.entries = self.numbers.reduced(after)
        self._detach_known(block)

    def _detach_known(self, block: _Block[Number]) -> None:
        """Take out the variables that have only one value, and so relate nothing to the block."""
        always, ever = reduce(and_, block.entries, -1), reduce(or_, block.entries, 0)
        varying = ever & ~always
        for variable in [v for v in block.variables if not self.masks[v] & varying]:
            block.variables.remove(variable)
            self.known[variable] = 1 if self.masks[variable] & always else 0
            self.used_masks &= ~self.masks[variable]
        if always:
            block.entries = {key ^ always: number for key, number in block.entries.items()}
        if not block.variables:
            self.scalar = self._product(self.scalar, block.entries)
