"""Factors: small tables of amplitudes over classical variables."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import Generic, NamedTuple, TypeAlias

from qmlprove.limits import Budget
from qmlprove.oracle.crosscheck.numbers import Number, Numbers

Variables: TypeAlias = tuple[int, ...]
"""Each is a number that names one qubit's classical value."""

Bits: TypeAlias = tuple[int, ...]

CONSTANTS = {0: 0, 1: 1}  # the variables 0 and 1 always have those values
FUSED_OUTPUTS = 3  # the most that a factor may have, if later ones are to be fused into it
FUSED_FACTORS = 64  # the most in one, since a row is worked out by recursion through them all


class Table(Generic[Number]):
    """For each value of the inputs, the amplitude of each output. Rows are made when needed."""

    __slots__ = ("make_row", "parts", "rows")

    def __init__(
        self, make_row: Callable[[Bits], Sequence[tuple[Bits, Number]]], parts: int = 1
    ) -> None:
        self.make_row: Callable[[Bits], Sequence[tuple[Bits, Number]]] = make_row
        self.rows: dict[Bits, Sequence[tuple[Bits, Number]]] = {}
        self.parts = parts

    def row(self, bits: Bits) -> Sequence[tuple[Bits, Number]]:
        if bits not in self.rows:
            self.rows[bits] = self.make_row(bits)
        return self.rows[bits]


class Factor(NamedTuple, Generic[Number]):
    """Its `outputs` are new variables."""

    inputs: Variables
    outputs: Variables
    table: Table[Number]


def fused(
    factors: Sequence[Factor[Number]], result: Variables, numbers: Numbers[Number], budget: Budget
) -> list[Factor[Number]]:
    """Fewer factors: one that is the only reader of some outputs of another joins that one."""
    budget.spend(8 * len(factors))
    readers = Counter([*result, *[variable for factor in factors for variable in factor.inputs]])
    kept: list[Factor[Number]] = []
    makers: dict[int, int] = {}
    tables: dict[Hashable, Table[Number]] = {}
    for factor in factors:
        sources = {makers.get(v) if readers[v] == 1 else None for v in factor.inputs}
        place = sources.pop() if len(sources) == 1 else None
        if place is None or not _is_worth_fusing(kept[place], factor):
            place = len(kept)
            kept.append(factor)
        else:
            inputs, outputs, table = kept[place]
            read = tuple([outputs.index(variable) for variable in factor.inputs])
            if (key := (table, read, factor.table)) not in tables:
                tables[key] = _composed(table, read, factor.table, numbers, budget)
            left = tuple([variable for variable in outputs if variable not in factor.inputs])
            kept[place] = Factor(inputs, left + factor.outputs, tables[key])
        for variable in factor.outputs:
            makers[variable] = place
    return kept


def _is_worth_fusing(first: Factor[Number], second: Factor[Number]) -> bool:
    others = len(first.outputs) - len(second.inputs)
    if max(len(first.outputs), others + len(second.outputs)) > FUSED_OUTPUTS:
        return False
    # A qubit that goes into superposition beside others would be taken as entangled with them.
    spreads = others and len(second.table.row((0,) * len(second.inputs))) > 1
    return not spreads and first.table.parts < FUSED_FACTORS


def _composed(
    first: Table[Number],
    read: Sequence[int],
    second: Table[Number],
    numbers: Numbers[Number],
    budget: Budget,
) -> Table[Number]:
    """`second` takes the outputs of `first` at the places `read`. Its own come after the rest."""

    def make_row(given: Bits) -> list[tuple[Bits, Number]]:
        total: dict[Bits, Number] = {}
        for middle, weight in first.row(given):
            left = tuple([bit for place, bit in enumerate(middle) if place not in read])
            for bits, number in second.row(tuple([middle[place] for place in read])):
                key, number = left + bits, weight * number
                total[key] = total[key] + number if key in total else number
        budget.spend(8 + 4 * len(total))
        return list(numbers.reduced(total).items())

    return Table(make_row, first.parts + 1)
