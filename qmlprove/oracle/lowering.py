"""Operands and bras, put in terms of plain calls, sums and tests."""

from functools import lru_cache
from typing import assert_never
from weakref import WeakKeyDictionary

from qmlprove.amplitudes import Amplitude, Symbol, symbol
from qmlprove.amplitudes.form import CACHE_SIZE
from qmlprove.kernel import terms
from qmlprove.kernel.bases import unpacked
from qmlprove.kernel.terms import (
    UNIT,
    Add,
    Call,
    Constant,
    Definition,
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
from qmlprove.kernel.types import Q1, Type, tensor

_conjugates: WeakKeyDictionary[Definition, Definition] = WeakKeyDictionary()


@lru_cache(CACHE_SIZE)
def resolved(call: Call) -> Call:
    """A call with no operands: of a copy of the definition that calls them as definitions."""
    operators = zip(call.definition.operators, call.operands, strict=True)
    named = [_as_definition(operand, unknown) for unknown, operand in operators]
    copy = _calling(call.definition, tuple([definition for definition, _ in named]))
    passed = [amplitude for _, amplitudes in named for amplitude in amplitudes]
    return Call(copy, [*call.amplitudes, *passed], call.argument)


def _as_definition(operand: Term, unknown: Definition) -> tuple[Definition, list[Amplitude]]:
    """The operand as a definition, and the amplitudes to call that with."""
    if isinstance(operand, Call) and isinstance(operand.argument, Var) and not operand.operands:
        return operand.definition, list(operand.amplitudes)
    written = sorted(terms.written_symbols(operand))
    slots = [*written, *unknown.slots]
    definition = Definition(unknown.name, slots, unknown.pattern, unknown.domain, operand)
    return definition, [symbol(each) for each in written]


@lru_cache(CACHE_SIZE)
def _calling(definition: Definition, operands: tuple[Definition, ...]) -> Definition:
    """The operands' amplitudes become further parameters, with names that nothing else has."""
    extra = {
        unknown: (operand, [Symbol(f"#{n}.{p.name}", p.real) for p in operand.parameters])
        for n, (unknown, operand) in enumerate(zip(definition.operators, operands, strict=True))
    }

    def redirected(term: Term) -> Term:
        if not term.traits & terms.UNKNOWN:
            return term
        children = [redirected(child) for child in term.children]
        if isinstance(term, Call) and term.definition in extra:
            operand, parameters = extra[term.definition]
            return Call(operand, [symbol(each) for each in parameters], next(iter(children), None))
        return term.rebuild(children)

    slots = [*definition.parameters, *[each for _, more in extra.values() for each in more]]
    body, pattern, domain = redirected(definition.body), definition.pattern, definition.domain
    return Definition(definition.name, [*slots, *[None] * definition.arity], pattern, domain, body)


@lru_cache(CACHE_SIZE)
def without_bra(inner: Inner) -> Term:
    """Prepare the conjugate of the bra beside the ket, and keep the paths on which they agree."""
    return Call(_agreement(inner.ket.type), (), Pair(_conjugate(inner.bra), inner.ket))


@lru_cache(CACHE_SIZE)
def _agreement(type_: Type) -> Definition:
    def tests(qubits: list[Term]) -> Term:
        body: Term = UNIT
        for first, second in zip(qubits[: type_.qubits], qubits[type_.qubits :], strict=True):
            same = If(first, If(second, UNIT, Zero(Q1)), If(second, Zero(Q1), UNIT))
            body = Let(("_",), same, body)
        return body

    both = Var("both", tensor(type_, type_))
    return Definition("agree", [None], (both.name,), both.type, unpacked(both, "x", tests))


def _conjugate(term: Term) -> Term:
    """The term whose matrix has the conjugate entries."""
    match term:
        case Scale(amplitude, body):
            return Scale(amplitude.conjugate(), _conjugate(body))
        case Inner(bra, ket):
            return Inner(ket, bra)
        case Call() if term.operands:
            return _conjugate(resolved(term))
        case Call(f, amplitudes, argument):
            if f not in _conjugates:
                _conjugates[f] = Definition(
                    f.name, f.slots, f.pattern, f.domain, _conjugate(f.body)
                )
            return Call(_conjugates[f], amplitudes, argument and _conjugate(argument))
        case Var() | Constant() | Zero() | Pair() | Let() | If() | Add() | Ensemble() | Density():
            return term.rebuild([_conjugate(child) for child in term.children])
    assert_never(term)
