"""A term as a product of factors over classical variables.

To share a qubit is to use its variable twice, and to move one is to rename it. So nothing here
tracks who holds a wire, which is the delicate part of compiling a circuit.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import count, islice
from typing import Generic, TypeAlias, assert_never

from qmlprove.amplitudes import ONE, Amplitude
from qmlprove.errors import Undecided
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
from qmlprove.oracle.crosscheck.contraction import Contraction
from qmlprove.oracle.crosscheck.factors import CONSTANTS, Bits, Factor, Table, Variables
from qmlprove.oracle.crosscheck.numbers import Number, Numbers, Point
from qmlprove.oracle.lowering import resolved, without_bra

Scope: TypeAlias = dict[str, Variables]

TABULATED_QUBITS = 6  # in and out together. A wider call is written out, factor by factor
NODE_COST = 2


def _bound(pattern: Pattern, variables: Variables, type_: Type) -> Scope:
    if len(pattern) == 1:
        return {pattern[0]: variables}
    first = type_.factors[0].qubits
    return {pattern[0]: variables[:first], pattern[1]: variables[first:]}


def scope_of(context: Context, variables: Sequence[int]) -> Scope:
    """Deal out the variables to the qubits of the context, in order."""
    supply = iter(variables)
    return {name: tuple(islice(supply, type_.qubits)) for name, type_ in context.items()}


class Networks(Generic[Number]):
    """Builds and evaluates networks. They share the rows of tables that have been worked out."""

    def __init__(self, numbers: Numbers[Number], budget: Budget) -> None:
        self.numbers: Numbers[Number] = numbers
        self.one: Number = numbers.of(ONE)
        self.budget = budget
        self.supply = count(len(CONSTANTS))
        self.tables: dict[Hashable, Table[Number]] = {}

    def fresh(self, qubits: int) -> Variables:
        return tuple(islice(self.supply, qubits))

    def vector(self, term: Term, scope: Scope, parameters: Point) -> list[tuple[Bits, Number]]:
        """The output, where the scope gives each qubit a constant."""
        factors: list[Factor[Number]] = []
        result = self.flatten(term, scope, parameters, factors)
        if not factors:
            return [(result, self.one)]
        return Contraction(factors, {}, result, self.one, self.numbers, self.budget).vector()

    def total(self, factors: Sequence[Factor[Number]], weights: Mapping[int, Number]) -> Number:
        found = Contraction(factors, weights, (), self.one, self.numbers, self.budget).vector()
        return found[0][1] if found else self.one - self.one

    def flatten(
        self, term: Term, scope: Scope, parameters: Point, factors: list[Factor[Number]]
    ) -> Variables:
        """Append the term's factors, and return the variables of its result."""
        self.budget.spend(NODE_COST)
        match term:
            case Var(name):
                return scope[name]
            case Constant():
                return (int(term is terms.TRUE),) * term.type.qubits
            case Pair(first, second):
                firsts = self.flatten(first, scope, parameters, factors)
                return firsts + self.flatten(second, scope, parameters, factors)
            case Let():
                self.budget.spend(len(scope) // 16)
                scope = dict(scope)
                while isinstance(term, Let):
                    value = self.flatten(term.bound, scope, parameters, factors)
                    scope.update(_bound(term.pattern, value, term.bound.type))
                    term = term.body
                return self.flatten(term, scope, parameters, factors)
            case Zero():
                factors.append(Factor((), (), Table(lambda _: [])))
                return (0,) * term.type.qubits
            case Scale(amplitude, body):
                row = [((), self.numbers.of(amplitude.substitute(parameters)))]
                factors.append(Factor((), (), Table(lambda _: row)))
                return self.flatten(body, scope, parameters, factors)
            case If(condition, then, otherwise):
                (tested,) = self.flatten(condition, scope, parameters, factors)
                if tested in CONSTANTS:
                    return self.flatten(then if tested else otherwise, scope, parameters, factors)
                factors.append(self._alternatives(term, (tested,), scope, parameters))
            case Add():
                factors.append(self._alternatives(term, (), scope, parameters))
            case Density() | Ensemble():
                raise Undecided("a density matrix is left to the plain evaluator")
            case Inner():
                return self.flatten(without_bra(term), scope, parameters, factors)
            case Call() if term.operands:
                return self.flatten(resolved(term), scope, parameters, factors)
            case Call(definition, amplitudes, argument):
                given = self.flatten(argument, scope, parameters, factors) if argument else ()
                amplitudes = tuple([amplitude.substitute(parameters) for amplitude in amplitudes])
                if definition.body.is_value or len(given) + term.type.qubits > TABULATED_QUBITS:
                    inner, passed = _entered(definition, amplitudes, given)
                    return self.flatten(definition.body, inner, passed, factors)
                factors.append(self._call(definition, amplitudes, given))
            case _:
                assert_never(term)
        return factors[-1].outputs

    def _alternatives(
        self, term: If | Add, tested: Variables, scope: Scope, parameters: Point
    ) -> Factor[Number]:
        """A conditional, whose table has the condition's bit first, or a sum."""
        first, second = term.children[-2:]
        context = {**first.free, **second.free}

        def row(bits: Bits) -> list[tuple[Bits, Number]]:
            inner = scope_of(context, bits[len(tested) :])
            if tested:
                return self.vector(first if bits[0] else second, inner, parameters)
            # Equal values need not be collected here: the contraction adds them up.
            return self.vector(first, inner, parameters) + self.vector(second, inner, parameters)

        inputs = tested + tuple([variable for name in context for variable in scope[name]])
        return self._factor((term, *parameters.values()), inputs, term.type, row)

    def _call(
        self, definition: terms.Definition, amplitudes: tuple[Amplitude, ...], inputs: Variables
    ) -> Factor[Number]:
        def row(bits: Bits) -> list[tuple[Bits, Number]]:
            inner, passed = _entered(definition, amplitudes, bits)
            return self.vector(definition.body, inner, passed)

        return self._factor((definition, amplitudes), inputs, definition.result, row)

    def _factor(
        self,
        key: Hashable,
        inputs: Variables,
        result: Type,
        row: Callable[[Bits], list[tuple[Bits, Number]]],
    ) -> Factor[Number]:
        if key not in self.tables:
            self.tables[key] = Table(row)
        return Factor(inputs, self.fresh(result.qubits), self.tables[key])


def _entered(
    definition: terms.Definition, amplitudes: tuple[Amplitude, ...], argument: Variables
) -> tuple[Scope, Point]:
    scope = _bound(definition.pattern, argument, definition.domain) if definition.domain else {}
    return scope, dict(zip(definition.parameters, amplitudes, strict=True))
