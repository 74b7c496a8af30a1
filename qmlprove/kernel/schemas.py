"""Rules as pairs of schemas, and the side conditions that their instances must meet."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias, assert_never

from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.errors import Problem
from qmlprove.kernel.bases import basis_sum
from qmlprove.kernel.binding import substitute
from qmlprove.kernel.terms import (
    CONSTANTS,
    Add,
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
from qmlprove.kernel.types import Q2, Type
from qmlprove.kernel.usage import Context, Pattern, pattern_context


class Refused(Problem):
    """The kernel will not make this step."""


class Nonlinear(Refused):
    """An instance would clone, drop or conjugate a superposition."""


class Capture(Refused):
    """An instance would move a variable into, or out of, the scope of a binder."""


TermForm: TypeAlias = Literal[
    "variable",
    "constant",
    "pair",
    "let",
    "if",
    "zero",
    "scale",
    "add",
    "inner",
    "ensemble",
    "density",
]
Form: TypeAlias = TermForm | Literal["hole", "substitution", "basis"]


@dataclass(frozen=True, slots=True)
class Schema:
    """A term with metavariables. Its other forms are `hole`, `substitution`, and `basis` for `Σ t`.

    `names` has the name of a hole, variable or constant, or the binders of a `let` or `u[v/p]`.
    """

    form: Form
    names: tuple[str, ...] = ()
    children: tuple[Schema, ...] = ()
    amplitudes: tuple[Amplitude, ...] = ()

    def parts(self, scope: tuple[str, ...] = ()) -> Iterator[tuple[Schema, tuple[str, ...]]]:
        """Every part, with the binders that enclose it."""
        yield self, scope
        binds = self.form in ("let", "substitution")
        for index, child in enumerate(self.children):
            yield from child.parts(scope + self.names if binds and index == 1 else scope)


@dataclass(slots=True)
class Instance:
    """What a rule's metavariables stand for."""

    terms: dict[str, Term] = field(default_factory=dict)
    binders: dict[str, Pattern] = field(default_factory=dict)
    amplitudes: dict[Symbol, Amplitude] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Rule:
    """`left ≡ right`. A binder stands for one name, unless it is among the `patterns`."""

    name: str
    left: Schema
    right: Schema
    patterns: frozenset[str] = frozenset()
    values: frozenset[str] = frozenset()
    classical: frozenset[str] = frozenset()

    @cached_property
    def parts(self) -> list[tuple[Schema, tuple[str, ...]]]:
        return [*self.left.parts(), *self.right.parts()]

    @cached_property
    def binders(self) -> frozenset[str]:
        return frozenset(binder for _, scope in self.parts for binder in scope)

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return frozenset(s for part, _ in self.parts for a in part.amplitudes for s in a.symbols)

    @cached_property
    def forbidden(self) -> Mapping[str, frozenset[str]]:
        """For each hole, the binders that enclose it in one place but not in all."""
        scopes: dict[str, list[frozenset[str]]] = {}
        for part, scope in self.parts:
            if part.form == "hole":
                scopes.setdefault(part.names[0], []).append(frozenset(scope))
        return {h: frozenset.union(*s) - frozenset.intersection(*s) for h, s in scopes.items()}

    def check(self, instance: Instance) -> None:
        """Refuse an instance that is incomplete or breaks a side condition."""
        terms, binders = instance.terms, instance.binders
        if (
            terms.keys() != self.forbidden.keys()
            or binders.keys() != self.binders
            or instance.amplitudes.keys() != self.symbols
        ):
            raise Refused(f"the instance does not give exactly the metavariables of {self.name}")
        for hole in self.values:
            if not terms[hole].is_value:
                raise Refused(f"{self.name} needs a classical value for {hole}")
        for hole in self.classical:
            if not terms[hole].classical:
                raise Refused(f"{self.name} needs a classical term for {hole}")
        seen: set[str] = set()
        for binder, pattern in binders.items():
            if len(pattern) != 1 and binder not in self.patterns:
                raise Refused(f"{self.name} binds a single variable as {binder}, not a pair")
            if not seen.isdisjoint(pattern):
                raise Capture(f"two binders of {self.name} have the same name")
            seen.update(pattern)
        for hole, outside in self.forbidden.items():
            for binder in outside:
                for name in binders[binder]:
                    if name in terms[hole].free:
                        raise Capture(f"it would let `{name}` out of its scope")


def instantiate(schema: Schema, instance: Instance, type_: Type, scope: Context) -> Term:
    """Build a side of a rule. `type_` is the type that a bare `zero` gets in this place."""
    parts = schema.children
    match schema.form:
        case "hole":
            return instance.terms[schema.names[0]]
        case "scale":
            amplitude = schema.amplitudes[0].substitute(instance.amplitudes)
            return Scale(amplitude, instantiate(parts[0], instance, type_, scope))
        case "add":
            left = instantiate(parts[0], instance, type_, scope)
            return Add(left, instantiate(parts[1], instance, type_, scope))
        case "if":
            condition = instantiate(parts[0], instance, Q2, scope)
            then = instantiate(parts[1], instance, type_, scope)
            return If(condition, then, instantiate(parts[2], instance, type_, scope))
        case "let" | "substitution":
            pattern = tuple([name for b in schema.names for name in instance.binders[b]])
            bound = instantiate(parts[0], instance, Q2, scope)
            binds = pattern_context(pattern, bound.type)
            body = instantiate(parts[1], instance, type_, {**scope, **binds})
            if schema.form == "let":
                return Let(pattern, bound, body)
            if len(pattern) == 2 and not isinstance(bound, Pair):
                raise Refused("a pair pattern needs a pair written out, not a variable")
            values = bound.children if len(pattern) == 2 else (bound,)
            return substitute(body, dict(zip(pattern, values, strict=True)))
        case "pair":
            types = type_.factors or (type_, type_)
            first = instantiate(parts[0], instance, types[0], scope)
            return Pair(first, instantiate(parts[1], instance, types[1], scope))
        case "inner" | "density":
            bra = instantiate(parts[0], instance, Q2, scope)
            ket = instantiate(parts[1], instance, bra.type, scope)
            return Inner(bra, ket) if schema.form == "inner" else Density(bra, ket)
        case "ensemble":
            weights = [weight.substitute(instance.amplitudes) for weight in schema.amplitudes]
            first = instantiate(parts[0], instance, type_, scope)
            return Ensemble(weights, first, instantiate(parts[1], instance, type_, scope))
        case "basis":
            return basis_sum(instantiate(parts[0], instance, Q2, scope).type)
        case "variable":
            (name,) = instance.binders[schema.names[0]]
            return Var(name, scope[name])
        case "constant":
            return CONSTANTS[schema.names[0]]
        case "zero":
            return Zero(type_)
    assert_never(schema.form)
