"""Matches one side of a theorem against a term."""

from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from itertools import islice
from typing import assert_never

from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.kernel.binding import alpha_equal
from qmlprove.kernel.equations import Equation, Theorem
from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.terms import UNIT, Add, Call, Constant, If, Let, Pair, Scale, Term, Var, Zero
from qmlprove.kernel.types import Q1
from qmlprove.tactics.rules import Given, Missing
from qmlprove.tactics.symbols import solutions


class TermMatch:
    """The free variables of the pattern match terms of their type that use none of its binders."""

    def __init__(self) -> None:
        self.terms: dict[str, Term] = {}
        self.wanted: list[tuple[Amplitude, Amplitude]] = []

    def fits(
        self,
        pattern: Term,
        term: Term,
        ours: Mapping[str, int] = {},
        theirs: Mapping[str, int] = {},
    ) -> bool:
        """`ours` and `theirs` number the binders above the pattern and the term alike."""
        if pattern.type is not term.type:
            return False
        match pattern:
            case Var(name) if name not in ours:
                escapes = any(variable in theirs for variable in term.free)
                return not escapes and alpha_equal(self.terms.setdefault(name, term), term)
            case Var(name):
                return isinstance(term, Var) and ours[name] == theirs.get(term.name)
            case Constant():
                return pattern is term
            case Let(p, t, u):
                if not isinstance(term, Let) or len(p) != len(q := term.pattern):
                    return False
                if not self.fits(t, term.bound, ours, theirs):
                    return False
                level = max(ours.values(), default=0) + 1
                ours = {**ours, **{name: level + place for place, name in enumerate(p)}}
                theirs = {**theirs, **{name: level + place for place, name in enumerate(q)}}
                return self.fits(u, term.body, ours, theirs)
            case Call(f) if isinstance(term, Call) and f is not term.definition:
                return False
            case Pair() | If() | Zero() | Scale() | Add() | Call():
                pass
            case _:
                assert_never(pattern)
        if pattern.form != term.form:
            return False
        self.wanted += zip(pattern.amplitudes, term.amplitudes, strict=True)
        for part, child in zip(pattern.children, term.children, strict=True):
            if not self.fits(part, child, ours, theirs):
                return False
        return True

    def solutions(
        self, flexible: Set[Symbol], known: Mapping[Symbol, Amplitude]
    ) -> Iterator[Mapping[Symbol, Amplitude]]:
        return solutions(self.wanted, flexible, known)


def by_theorem(theorem: Theorem, term: Term, backward: bool, given: Given) -> Equation | None:
    stated = theorem.statement
    source, target = (stated.rhs, stated.lhs) if backward else (stated.lhs, stated.rhs)
    match = TermMatch()
    if not match.fits(source, term):
        return None
    amplitudes = next(match.solutions(stated.flexible, given.amplitudes(stated.flexible)), None)
    if amplitudes is None:
        return None
    for name, type_ in stated.context.items():
        supplied = given.term(name, type_, {})
        if supplied and not alpha_equal(match.terms.setdefault(name, supplied), supplied):
            return None
        if type_ is Q1:
            match.terms.setdefault(name, UNIT)
    symbols = [symbol.name for symbol in stated.flexible - amplitudes.keys()]
    if missing := [*(target.free.keys() - match.terms.keys()), *symbols]:
        raise Missing(theorem.name, missing)
    try:
        equation = theorem.cite(match.terms, amplitudes)
    except Refused as refusal:
        cause = (
            f"{refusal.cause}: a superposition in its place would be cloned, where QML shares it"
        )
        raise Refused(cause, fix="name the term with a `let`, and rewrite the body") from None
    return equation.reverse() if backward else equation


def between(theorem: Theorem, first: Term, second: Term) -> Equation | None:
    """`first ≡ second` by one use of the theorem, with both terms fixing its instance."""
    stated = theorem.statement
    for backward, (left, right) in enumerate([(first, second), (second, first)]):
        match = TermMatch()
        if match.fits(stated.lhs, left) and match.fits(stated.rhs, right):
            for amplitudes in islice(match.solutions(stated.flexible, {}), 1):
                with suppress(Refused):
                    equation = theorem.cite(match.terms, amplitudes)
                    if alpha_equal(equation.lhs, left) and alpha_equal(equation.rhs, right):
                        return equation.reverse() if backward else equation
    return None
