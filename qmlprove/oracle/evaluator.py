"""The paper's meaning function: a term maps each classical input to a vector.

A classical value is an integer whose bits are its qubits, the first qubit highest.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias, assert_never

from qmlprove.amplitudes import ONE, ZERO, Amplitude, Symbol
from qmlprove.errors import Problem
from qmlprove.kernel import terms
from qmlprove.kernel.terms import (
    Add,
    Call,
    Constant,
    Density,
    Ensemble,
    If,
    Inner,
    Let,
    Pair,
    Scale,
    Term,
    Var,
    Zero,
)
from qmlprove.kernel.types import Type
from qmlprove.kernel.usage import Context, Pattern
from qmlprove.limits import Budget
from qmlprove.oracle.lowering import resolved

SMALL_PRODUCT = 8  # the sizes of two amplitudes, multiplied, that cost one unit

Vector: TypeAlias = Mapping[int, Amplitude]
Input: TypeAlias = Mapping[str, int]
Symbols: TypeAlias = Mapping[Symbol, Amplitude]


def split(value: int, type_: Type) -> tuple[int, int]:
    return divmod(value, 1 << type_.factors[1].qubits)


def bind(pattern: Pattern, value: int, type_: Type) -> dict[str, int]:
    if len(pattern) == 1:
        return {pattern[0]: value}
    first, second = split(value, type_)
    return {pattern[0]: first, pattern[1]: second}


def input_number(context: Context, number: int) -> Input:
    """The input whose qubits, variable after variable, spell `number`."""
    values: dict[str, int] = {}
    for name in reversed(list(context)):
        number, values[name] = divmod(number, 1 << context[name].qubits)
    return {name: values[name] for name in context}


def number_of_input(context: Context, given: Input) -> int:
    number = 0
    for name, type_ in context.items():
        number = number << type_.qubits | given[name]
    return number


def qubits(context: Context) -> int:
    return sum(type_.qubits for type_ in context.values())


def inputs(context: Context) -> Iterator[Input]:
    return (input_number(context, number) for number in range(1 << qubits(context)))


def accumulate(total: dict[int, Amplitude], weight: Amplitude, vector: Vector) -> None:
    for value, amplitude in vector.items():
        amplitude = amplitude if weight is ONE else weight * amplitude
        if value in total:
            amplitude += total.pop(value)
        if amplitude:
            total[value] = amplitude


def extra_work(first: Amplitude, second: Amplitude) -> int:
    """The extra cost of multiplying two large amplitudes. It is 0 for those of everyday gates."""
    work = first.size * second.size
    return 2 * work if work > SMALL_PRODUCT else 0


def support(vector: Vector) -> Vector:
    """The entries that are not zero by value, in basis order."""
    return {value: vector[value] for value in sorted(vector) if not vector[value].is_zero()}


class Evaluator:
    """Sparse evaluation within a budget. It remembers what each call gave."""

    def __init__(
        self, budget: Budget, price: Callable[[Amplitude, Amplitude], int] = extra_work
    ) -> None:
        self.budget, self.price = budget, price
        self.calls: dict[tuple[terms.Definition, tuple[Amplitude, ...], int], Vector] = {}

    def vector(self, term: Term, given: Input, symbols: Symbols = {}) -> Vector:
        """`symbols` gives the amplitude parameters of the definition that `term` is part of."""
        total: dict[int, Amplitude] = {}
        self.budget.spend()
        match term:
            case Var(name):
                return {given[name]: ONE}
            case Constant():
                return {int(term is terms.TRUE): ONE}
            case Let():
                return self._lets(term, given, symbols)
            case Pair(first, second):
                firsts, shift = self.vector(first, given, symbols), second.type.qubits
                seconds = self.vector(second, given, symbols)
                for value, weight in firsts.items():
                    self._add(total, weight, {value << shift | v: a for v, a in seconds.items()})
            case If(condition, then, otherwise):
                for value, weight in self.vector(condition, given, symbols).items():
                    self._add(
                        total, weight, self.vector(then if value else otherwise, given, symbols)
                    )
            case Scale(amplitude, body):
                self._add(total, amplitude.substitute(symbols), self.vector(body, given, symbols))
            case Add():
                while isinstance(term, Add):
                    self._add(total, ONE, self.vector(term.right, given, symbols))
                    term = term.left
                self._add(total, ONE, self.vector(term, given, symbols))
            case Inner(bra, ket):
                kets = self.vector(ket, given, symbols)
                for value, weight in self.vector(bra, given, symbols).items():
                    self._add(total, weight.conjugate(), {0: kets.get(value, ZERO)})
            case Density(state, ket):
                from qmlprove.oracle.densities import Densities

                return Densities(self).applied(
                    state, self.vector(ket, given, symbols), given, symbols
                )
            case Ensemble():
                fix = "ask for `density t` or `prob t`, or compare it by ≈"
                raise Problem("this term measures, so it has no amplitudes", fix=fix)
            case Call() if term.operands:
                return self.vector(resolved(term), given, symbols)
            case Call(definition, amplitudes, argument):
                amplitudes = tuple([amplitude.substitute(symbols) for amplitude in amplitudes])
                arguments = self.vector(argument, given, symbols) if argument else {0: ONE}
                for value, weight in arguments.items():
                    self._add(total, weight, self.call(definition, amplitudes, value))
            case Zero():
                pass
            case _:
                assert_never(term)
        return total

    def _add(self, total: dict[int, Amplitude], weight: Amplitude, vector: Vector) -> None:
        work = len(vector)
        if weight is not ONE:
            work += sum([self.price(weight, amplitude) for amplitude in vector.values()])
        self.budget.spend(work)
        accumulate(total, weight, vector)

    def call(
        self, definition: terms.Definition, amplitudes: tuple[Amplitude, ...], value: int
    ) -> Vector:
        key = (definition, amplitudes, value)
        if key not in self.calls:
            given = bind(definition.pattern, value, definition.domain) if definition.domain else {}
            symbols = dict(zip(definition.parameters, amplitudes, strict=True))
            self.calls[key] = self.vector(definition.body, given, symbols)
        return self.calls[key]

    def _lets(self, term: Term, given: Input, symbols: Symbols) -> Vector:
        """Carry one state through a run of `let`s, so that paths interfere as soon as they meet."""
        names = list(term.free)
        state = {tuple([given[name] for name in names]): ONE}
        while isinstance(term, Let):
            live, after = list(term.body.free), dict[tuple[int, ...], Amplitude]()
            for values, weight in state.items():
                before = dict(zip(names, values, strict=True))
                outcomes = self.vector(term.bound, before, symbols)
                self.budget.spend(len(outcomes) * (2 + len(live) // 8))
                for value, amplitude in outcomes.items():
                    before.update(bind(term.pattern, value, term.bound.type))
                    if amplitude is not ONE:
                        self.budget.spend(self.price(weight, amplitude))
                    key, amplitude = tuple([before[name] for name in live]), weight * amplitude
                    if key in after:
                        amplitude += after.pop(key)
                    if amplitude:
                        after[key] = amplitude
            names, state, term = live, after, term.body
        total: dict[int, Amplitude] = {}
        for values, weight in state.items():
            self._add(
                total, weight, self.vector(term, dict(zip(names, values, strict=True)), symbols)
            )
        return total
