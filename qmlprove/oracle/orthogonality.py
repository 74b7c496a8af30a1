"""The paper's syntactic inner product and its judgement `⊢°`."""

from typing import assert_never

from qmlprove.amplitudes import ONE, ZERO, Amplitude
from qmlprove.kernel import terms
from qmlprove.kernel.binding import alpha_equal, specialise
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
from qmlprove.limits import Budget
from qmlprove.oracle.lowering import resolved


def _weight(amplitude: Amplitude) -> Amplitude:
    return amplitude * amplitude.conjugate()


def _times(first: Amplitude | None, second: Amplitude | None) -> Amplitude | None:
    """None is the paper's `?`, and `0 * ? = 0`."""
    if first is not None and second is not None:
        return first * second
    known = second if first is None else first
    return ZERO if known is not None and known.is_zero() else None


def _plus(first: Amplitude | None, second: Amplitude | None) -> Amplitude | None:
    return None if first is None or second is None else first + second


def _body(call: Call) -> Term:
    call = resolved(call) if call.operands else call
    definition = call.definition
    return specialise(
        definition.body, dict(zip(definition.parameters, call.amplitudes, strict=True))
    )


class Judge:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.bodies: dict[tuple[terms.Definition, tuple[Amplitude, ...]], bool] = {}

    def inner(self, t: Term, u: Term) -> Amplitude | None:
        self.budget.spend()
        match t, u:
            case (Zero(), _) | (_, Zero()):
                return ZERO
            case Constant(), Constant():
                return ONE if t is u else ZERO
            case _ if alpha_equal(t, u) and self.is_strict(t):
                return ONE
            case Add(a, b), _:
                return _plus(self.inner(a, u), self.inner(b, u))
            case _, Add(a, b):
                return _plus(self.inner(t, a), self.inner(t, b))
            case Scale(amplitude, a), _:
                return _times(amplitude.conjugate(), self.inner(a, u))
            case _, Scale(amplitude, b):
                return _times(amplitude, self.inner(t, b))
            case Pair(a, b), Pair(c, d):
                return _times(self.inner(a, c), self.inner(b, d))
            case Call(argument=None), _:
                return self.inner(_body(t), u)
            case _, Call(argument=None):
                return self.inner(t, _body(u))
        return None

    def orthogonal(self, t: Term, u: Term) -> bool:
        product = self.inner(t, u)
        return product is not None and product.is_zero()

    def is_strict(self, term: Term) -> bool:
        """`Γ ⊢° term`, without the rule (subst)."""
        self.budget.spend()
        match term:
            case Var() | Constant():
                return True
            case Pair() if term.is_value:
                return True
            case Pair(t, u) | Let(_, t, u):
                return self.is_strict(t) and self.is_strict(u)
            case If(condition, t, u):
                return self.is_strict(condition) and self._alternatives(t, u)
            case Scale(amplitude, t):
                return _weight(amplitude).equals(ONE) and self.is_strict(t)
            case Add(Scale(a, t), Scale(b, u)):
                return (_weight(a) + _weight(b)).equals(ONE) and self._alternatives(t, u)
            case Call() if term.operands:
                return self.is_strict(resolved(term))
            case Call(definition, amplitudes, argument):
                if (definition, amplitudes) not in self.bodies:
                    self.bodies[definition, amplitudes] = self.is_strict(_body(term))
                return self.bodies[definition, amplitudes] and (
                    not argument or self.is_strict(argument)
                )
            case Zero() | Add() | Inner() | Ensemble() | Density():
                return False
        assert_never(term)

    def _alternatives(self, t: Term, u: Term) -> bool:
        return self.is_strict(t) and self.is_strict(u) and self.orthogonal(t, u)
