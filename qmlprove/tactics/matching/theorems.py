"""Matches one side of a theorem against a term."""

from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from itertools import count, islice
from typing import assert_never

from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.kernel.binding import alpha_equal
from qmlprove.kernel.equations import Equation, Theorem
from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.terms import (
    INPUT,
    UNIT,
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
from qmlprove.kernel.types import Q1
from qmlprove.tactics.matching.amplitudes import solutions
from qmlprove.tactics.matching.instances import Given, Missing


class TermMatch:
    """The free variables of the pattern match terms of their type that use none of its binders."""

    def __init__(self) -> None:
        self.terms: dict[str, Term] = {}
        self.wanted: list[tuple[Amplitude, Amplitude]] = []
        # The binders above the pattern and above the term, numbered alike.
        self.ours: dict[str, int] = {}
        self.theirs: dict[str, int] = {}
        self.binders = count()

    def fits(self, pattern: Term, term: Term) -> bool:
        return pattern.type is term.type and self._has_shape(pattern, term)

    def _has_shape(self, pattern: Term, term: Term) -> bool:
        match pattern:
            case Var(name) if name not in self.ours:
                return self._fits_variable(name, term)
            case Var(name):
                return isinstance(term, Var) and self.ours[name] == self.theirs.get(term.name)
            case Constant():
                return pattern is term
            case Let():
                return isinstance(term, Let) and self._fits_let(pattern, term)
            case Call(f) if isinstance(term, Call) and f is not term.definition:
                return False
            case (
                Pair() | If() | Zero() | Scale() | Add() | Inner() | Ensemble() | Density() | Call()
            ):
                if pattern.form != term.form:
                    return False
                self.wanted += zip(pattern.amplitudes, term.amplitudes, strict=True)
                for index, part in enumerate(pattern.children):
                    fits = (
                        self.fits_operand
                        if pattern.traits and pattern.is_operand(index)
                        else self.fits
                    )
                    if not fits(part, term.children[index]):
                        return False
                return True
        assert_never(pattern)

    def fits_operand(self, pattern: Term, term: Term) -> bool:
        """Two operators, whose inputs stand for each other."""
        outer = self.ours, self.theirs
        self.ours, self.theirs = {INPUT: -1}, {INPUT: -1}
        found = self.fits(pattern, term)
        self.ours, self.theirs = outer
        return found

    def _fits_variable(self, name: str, term: Term) -> bool:
        escapes = not self.theirs.keys().isdisjoint(term.free.keys())
        return not escapes and alpha_equal(self.terms.setdefault(name, term), term)

    def _fits_let(self, pattern: Let, term: Let) -> bool:
        if len(pattern.pattern) != len(term.pattern) or not self.fits(pattern.bound, term.bound):
            return False
        # The maps are changed and restored, since a copy at each binder takes quadratic time.
        numbers, hidden = [next(self.binders) for _ in term.pattern], []
        for bound, names in (self.ours, pattern.pattern), (self.theirs, term.pattern):
            hidden += [(bound, name, bound.get(name)) for name in names]
            bound.update(zip(names, numbers, strict=True))
        found = self.fits(pattern.body, term.body)
        for bound, name, number in hidden:
            del bound[name]
            bound.update({} if number is None else {name: number})
        return found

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
