"""What each verdict of the wide methods implies for a few seeded inputs.

Each `confirms_` function is False if it runs out of work before it has tried anything. It raises
`InternalError` if the verdict is contradicted.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import cycle, islice
from random import Random
from typing import Any, Generic

from qmlprove import limits
from qmlprove.amplitudes import ONE, ZERO, Amplitude, I, Symbol, rational
from qmlprove.errors import InternalError, Undecided
from qmlprove.kernel.terms import Term
from qmlprove.kernel.usage import Context
from qmlprove.limits import Budget
from qmlprove.oracle.crosscheck.factors import Bits, Factor, Table, Variables, fused
from qmlprove.oracle.crosscheck.network import Networks, scope_of
from qmlprove.oracle.crosscheck.numbers import Exact, Modular, Number, Numbers, Point, amplitudes_in

Input = Mapping[str, int]

BASE_WORK = 36_000  # at the default budget. A unit takes a sixth of the time of one of the oracle's
SHARE = 2  # the verdict's own units that earn one more
BASIS_INPUTS = 8


def allowance(main: Budget) -> Budget:
    """The cross-check's own budget, so that it never makes a verdict run out of work."""
    base = max(BASE_WORK, BASE_WORK * main.allowance // limits.ORACLE_WORK)
    return Budget("the cross-check", base + main.spent // SHARE)


def confirms_multiple(
    context: Context, lhs: Term, rhs: Term, factor: Amplitude, budget: Budget
) -> bool:
    """Try `lhs = factor * rhs` on a random product state, or failing that on basis inputs."""
    confirmed = False
    with suppress(Undecided):
        probe = _probe(context, [lhs, rhs], None, budget, factor)
        numbers = probe.networks.numbers

        def agree(bits: Bits | None) -> bool:
            left, right = probe.at(bits)
            if not numbers.is_zero(left - numbers.of(factor) * right):
                raise _contradiction("equal" if factor is ONE else "equal up to a factor")
            return True

        first, *others = _seeded_inputs(len(probe.inputs))
        start = budget.spent
        confirmed = agree(first)
        cost, spare = budget.spent - start, (budget.allowance - budget.spent) // 3
        # A product state meets every input at once, but it may entangle too many qubits.
        if spare > cost:
            budget.allowance = budget.spent + spare
            with suppress(Undecided):
                return agree(None)
        budget.allowance = budget.spent + spare
        for bits in others[: spare // cost]:
            agree(bits)
    return confirmed


def confirms_difference(
    context: Context, lhs: Term, rhs: Term, given: Input, symbols: Point, budget: Budget
) -> bool:
    with suppress(Undecided):
        probe = _probe(context, [lhs, rhs], symbols, budget)
        left, right = probe.at(_bits(context, given))
        if probe.networks.numbers.is_zero(left - right):
            raise _contradiction("different")
        return True
    return False


def confirms_no_factor(
    context: Context, lhs: Term, rhs: Term, inputs: Sequence[Input], symbols: Point, budget: Budget
) -> bool:
    """Show that no factor but 0 relates the sides at all of these inputs."""
    with suppress(Undecided):
        probe = _probe(context, [lhs, rhs], symbols, budget)
        is_zero, seen = probe.networks.numbers.is_zero, list[list[Any]]()
        for given in islice(cycle(inputs), 2 * len(inputs)):
            left, right = pair = probe.at(_bits(context, given))
            if is_zero(left) != is_zero(right):
                return True
            if any(not is_zero(left * b - right * a) for a, b in seen):
                return True
            seen.append(pair)
        raise _contradiction("different by more than a factor")
    return False


def confirms_isometry(context: Context, term: Term, budget: Budget) -> bool:
    """Try whether the outputs at a few inputs, and at the neighbours of one, are orthonormal."""
    qubits = sum(type_.qubits for type_ in context.values())
    first, *others = _seeded_inputs(qubits)
    near = [(*first[:n], 1 - first[n], *first[n + 1 :]) for n in range(qubits)]
    outputs: list[dict[Bits, Amplitude]] = []
    with suppress(Undecided):
        networks = Networks(Exact(_point(amplitudes_in([term], budget), None), budget), budget)
        for bits in dict.fromkeys([first, *others, *near]):
            output = dict(networks.vector(term, scope_of(context, bits), {}))
            products = [_inner(other, output, budget) for other in [output, *outputs]]
            if not (products[0].equals(ONE) and all(each.is_zero() for each in products[1:])):
                raise _contradiction("an isometry")
            outputs.append(output)
    return len(outputs) >= min(2, 1 << qubits)


def confirms_overlap(
    context: Context, term: Term, first: Input, second: Input, symbols: Point, budget: Budget
) -> bool:
    """Show that the outputs at these two inputs, which may be the same, are not orthonormal."""
    with suppress(Undecided):
        networks = Networks(Exact(_point(amplitudes_in([term], budget), symbols), budget), budget)
        one, other = (
            dict(networks.vector(term, scope_of(context, _bits(context, given)), {}))
            for given in (first, second)
        )
        if _inner(one, other, budget).equals(ONE if first == second else ZERO):
            raise _contradiction("not an isometry")
        return True
    return False


class _Probe(Generic[Number]):
    """Evaluates ⟨r|t|x⟩ for several terms t, with a new random product state r each time."""

    def __init__(
        self, context: Context, terms: Sequence[Term], numbers: Numbers[Number], budget: Budget
    ) -> None:
        self.networks: Networks[Number] = Networks(numbers, budget)
        self.inputs = self.networks.fresh(sum(type_.qubits for type_ in context.values()))
        self.sides: list[tuple[list[Factor[Number]], Variables]] = []
        for term in terms:
            factors: list[Factor[Number]] = []
            result = self.networks.flatten(term, scope_of(context, self.inputs), {}, factors)
            self.sides.append((fused(factors, result, numbers, budget), result))
        self.rng = Random(0)

    def at(self, bits: Bits | None) -> list[Number]:
        """With no bits, x is a random product state too."""
        one, numbers = self.networks.one, self.networks.numbers
        start = [
            _prepared(variable, [((bits[n],), one)])
            if bits is not None
            else _prepared(variable, [((0,), one), ((1,), numbers.random(self.rng))])
            for n, variable in enumerate(self.inputs)
        ]
        bra, totals = [numbers.random(self.rng) for _ in self.sides[0][1]], []
        for factors, result in self.sides:
            weights: dict[int, Number] = {}
            for variable, weight in zip(result, bra, strict=True):
                weights[variable] = weights.get(variable, one) * weight
            totals.append(self.networks.total(start + factors, weights))
        return totals


def _prepared(variable: int, state: list[tuple[Bits, Number]]) -> Factor[Number]:
    return Factor((), (variable,), Table(lambda _: state))


def _probe(
    context: Context,
    terms: list[Term],
    symbols: Point | None,
    budget: Budget,
    also: Amplitude = ONE,
) -> _Probe[Any]:
    amplitudes = amplitudes_in(terms, budget) | {ONE, also}
    point = _point(amplitudes, symbols)
    try:
        modular = Modular(amplitudes, point, Budget(budget.name, budget.allowance))
    except Undecided:
        return _Probe(context, terms, Exact(point, budget), budget)
    return _Probe(context, terms, modular, budget)


def _point(amplitudes: set[Amplitude], witness: Point | None) -> Point:
    """A witness takes the symbols that it leaves out as 0. Otherwise they are irregular."""
    symbols = sorted({symbol for amplitude in amplitudes for symbol in amplitude.symbols})
    if witness is not None:
        return {symbol: witness.get(symbol, ZERO) for symbol in symbols}
    rng = Random(0)

    def value(symbol: Symbol) -> Amplitude:
        real, imaginary = (rational(Fraction(rng.randrange(-60, 60, 11), 7)) for _ in "xy")
        return real if symbol.real else real + I * imaginary

    return {symbol: value(symbol) for symbol in symbols}


def _seeded_inputs(qubits: int) -> Iterator[Bits]:
    """Random inputs, and all ones, at which gates with many controls act."""
    rng = Random(0)
    drawn = [tuple(rng.choices((0, 1), k=qubits)) for _ in range(BASIS_INPUTS - 1)]
    return iter(dict.fromkeys([drawn[0], (1,) * qubits, *drawn]))


def _bits(context: Context, given: Input) -> Bits:
    return tuple(
        given[name] >> place & 1
        for name, type_ in context.items()
        for place in reversed(range(type_.qubits))
    )


def _inner(
    first: Mapping[Bits, Amplitude], second: Mapping[Bits, Amplitude], budget: Budget
) -> Amplitude:
    shared = [(a, second[bits]) for bits, a in first.items() if bits in second]
    budget.spend(len(first) + 4 * sum(a.size * b.size for a, b in shared))
    return sum((a.conjugate() * b for a, b in shared), ZERO)


def _contradiction(verdict: str) -> InternalError:
    return InternalError(f"the oracle's verdict was `{verdict}`, and its cross-check disagrees")
