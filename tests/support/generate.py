"""Seeded random terms, strictly typed, in which every rule finds something to rewrite."""

import os
from contextlib import suppress
from random import Random

from qmlprove.amplitudes import ONE, PI, ZERO, I, symbol
from qmlprove.kernel.terms import (
    FALSE,
    INPUT,
    TRUE,
    UNIT,
    Add,
    Call,
    Density,
    Ensemble,
    If,
    Inner,
    Let,
    Pair,
    Scale,
    Var,
    Zero,
)
from qmlprove.kernel.types import Q1, Q2, tensor
from qmlprove.kernel.usage import Incoherent
from qmlprove.limits import Budget
from qmlprove.operators import algebra, combinators
from tests.support.numbers import HALF, NUMBERS, SYMBOLIC, THETA
from tests.support.scripts import prelude

# Few names, so that they shadow one another, and those that the tactics like to invent.
NAMES = ["x", "y", "z", "p", "x1", "y1"]
QUBIT_PAIR = tensor(Q2, Q2)
TYPES = [Q2] * 8 + [Q1, Q1, QUBIT_PAIR, QUBIT_PAIR, QUBIT_PAIR, tensor(Q1, Q2), tensor(Q1, Q1)]
TYPES += [tensor(Q2, QUBIT_PAIR), tensor(QUBIT_PAIR, Q2), tensor(tensor(Q2, Q1), Q2)]


def samples(count):
    """`count` seeded generators, or QMLPROVE_SAMPLES times as many."""
    return map(Random, range(round(count * float(os.environ.get("QMLPROVE_SAMPLES", "1")))))


def budget():
    return Budget("the work in one test", 5_000_000)


def random_type(rng, max_qubits=2):
    return rng.choice([type_ for type_ in TYPES if type_.qubits <= max_qubits])


def random_context(rng, max_qubits):
    context = {}
    for name in rng.sample(NAMES, rng.choice([0, 1, 1, 2, 2, 3])):
        context[name] = random_type(rng, max_qubits)
        max_qubits -= context[name].qubits
    return context


def random_value(rng, type_):
    if type_.factors:
        return Pair(*(random_value(rng, factor) for factor in type_.factors))
    return UNIT if type_ is Q1 else rng.choice([FALSE, TRUE])


def random_term(
    rng, context, type_, size, *, symbolic=False, calls=True, zeros=True, operators=False
):
    """A term with `context ⊢ term : type_`, of about `size` constructs more than it needs."""
    return _Generator(rng, symbolic, calls, zeros, operators).term(dict(context), type_, size)


def random_mixed(rng, context, type_, size, *, symbolic=False):
    """As `random_term`, with measurements and ensembles wherever they have a type."""
    return _Mixer(rng, symbolic, True, rng.random() < 0.3, False).term(dict(context), type_, size)


def random_judgement(rng, size=6, max_qubits=3, **options):
    """A context, and a term that is typed in it."""
    context = random_context(rng, max_qubits)
    return context, random_term(rng, context, random_type(rng), rng.randint(1, size), **options)


class _Generator:
    def __init__(self, rng, symbolic, calls, zeros, operators):
        self.rng, self.symbolic = rng, symbolic
        self.forms = [self.let] * 6 + [self.conditional] * 4 + [self.pair] * 4
        self.forms += [self.add, self.scale, self.superposition, self.eta] * 2
        self.forms += [self.call] * 4 * calls + [self.zero] * 2 * zeros
        self.forms += [self.inner] * 5 * operators + [self.combinator] * 5 * operators

    def term(self, context, type_, size):
        if size <= 0:
            return self.smallest(context, type_)
        term = None
        while term is None:
            term = self.rng.choice(self.forms)(context, type_, size - 1)
        return term

    def amplitude(self):
        if self.symbolic and self.rng.random() < 0.4:
            return self.rng.choice(SYMBOLIC)
        return self.rng.choice([*NUMBERS, ONE, ZERO])

    def share(self, context):
        """Two contexts that cover this one, and may overlap."""
        sides = {name: self.rng.choice(["l", "l", "r", "r", "lr"]) for name in context}
        return [{n: t for n, t in context.items() if side in sides[n]} for side in "lr"]

    def divide(self, size):
        first = self.rng.randint(0, size)
        return first, size - first

    def smallest(self, context, type_):
        needed = [name for name in context if context[name] is not Q1]
        fitting = [name for name in context if context[name] is type_ and needed in ([], [name])]
        if fitting:
            return Var(self.rng.choice(fitting), type_)
        if type_.factors:
            return self.pair(context, type_, 0)
        if not needed:
            return random_value(self.rng, type_)
        name = self.rng.choice(needed)
        variable, rest = Var(name, context[name]), {n: t for n, t in context.items() if n != name}
        if variable.type is Q2:
            return If(variable, self.smallest(rest, type_), self.smallest(rest, type_))
        names = tuple(self.rng.sample([n for n in [*NAMES, *"abcd"] if n not in rest], 2))
        halves = dict(zip(names, variable.type.factors, strict=True))
        return Let(names, variable, self.smallest(rest | halves, type_))

    def pair(self, context, type_, size):
        if not type_.factors:
            return None
        return Pair(*map(self.term, self.share(context), type_.factors, self.divide(size)))

    def let(self, context, type_, size):
        (outer, inner), (first, second) = self.share(context), self.divide(size)
        named = self.rng.choice([random_type(self.rng), *outer.values()])
        types = named.factors if named.factors and self.rng.random() < 0.6 else [named]
        binds = dict(zip(self.rng.sample(NAMES, len(types)), types, strict=True))
        outer |= {name: inner[name] for name in binds if name in inner}
        if sum(t.qubits for t in (inner | binds).values()) > 4:
            return None
        body = self.term(inner | binds, type_, second)
        return Let(tuple(binds), self.term(outer, named, first), body)

    def conditional(self, context, type_, size):
        (tested, rest), (first, second) = self.share(context), self.divide(size)
        branches = [self.term(rest, type_, part) for part in self.divide(second)]
        return If(self.term(tested, Q2, first), *branches)

    def add(self, context, type_, size):
        return Add(*(self.term(context, type_, part) for part in self.divide(size)))

    def scale(self, context, type_, size):
        return Scale(self.amplitude(), self.term(context, type_, size))

    def superposition(self, context, type_, size):
        left, right = self.add(context, type_, size).children
        right = left if self.rng.random() < 0.3 else right
        return Add(Scale(self.amplitude(), left), Scale(self.amplitude(), right))

    def eta(self, context, type_, size):
        term, names = self.term(context, type_, size), tuple(self.rng.sample(NAMES, 2))
        if self.rng.random() < 0.3 or type_ is Q1:
            return Let(names[:1], term, Var(names[0], type_))
        if type_ is Q2:
            return If(term, TRUE, FALSE)
        return Let(names, term, Pair(*map(Var, names, type_.factors)))

    def zero(self, context, type_, size):
        return Zero(type_) if size < 3 else None

    def call(self, context, type_, size):
        closed = all(t is Q1 for t in context.values())
        fitting = [
            f
            for f in prelude().definitions.values()
            if f.body.type is type_ and (f.domain or closed) and (self.symbolic or not f.symbols)
        ]
        if not fitting:
            return None
        f = self.rng.choice(fitting)
        angles = [PI, -PI * HALF, ZERO] + [symbol(THETA), symbol(THETA) + PI] * self.symbolic
        amplitudes = [self.rng.choice(angles) if p.real else self.amplitude() for p in f.parameters]
        argument = f.domain and self.term(context, f.domain, size)
        return Call(f, amplitudes, argument, spread=self.rng.random() < 0.7)

    def inner(self, context, type_, size):
        (tested, rest), (first, second) = self.share(context), self.divide(size)
        if type_ is not Q1:
            scalar = self.inner(tested, Q1, first)
            return None if "u" in rest else Let(("u",), scalar, self.term(rest, type_, second))
        both = random_type(self.rng)
        return Inner(self.term(tested, both, first), self.term(rest, both, second))

    def combinator(self, context, type_, size):
        other = self.rng.choice([Q2, Q2, QUBIT_PAIR])
        made = [
            combinators.apply(other, type_),
            combinators.adjoint(type_, other),
            combinators.repeated(type_, 2),
            combinators.controlled(Q2),
            combinators.side_by_side((Q2, Q2), (Q2, Q2)),
            combinators.on_wires(Q2, QUBIT_PAIR, (2,)),
            combinators.exponential(type_),
        ]
        f, (first, second) = (
            self.rng.choice([f for f in made if f.result is type_]),
            self.divide(size),
        )
        operands = [
            self.term({INPUT: a.domain}, a.result, first // len(f.operators)) for a in f.operators
        ]
        amplitudes = [self.rng.choice([PI * I * HALF, ZERO]) for _ in f.parameters]
        return Call(f, amplitudes, self.term(context, f.domain, second), operands=operands)


class _Mixer(_Generator):
    def __init__(self, *options):
        super().__init__(*options)
        self.forms += [self.ensemble] * 5 + [self.measure] * 5 + [self.discard, self.density] * 2

    def term(self, context, type_, size):
        while True:
            with suppress(Incoherent):
                return super().term(context, type_, size)

    def ensemble(self, context, type_, size):
        weights = self.rng.choices(
            [ONE, HALF, HALF, -ONE, ZERO] + [symbol(THETA)] * self.symbolic, k=2
        )
        return Ensemble(weights, *(self.term(context, type_, part) for part in self.divide(size)))

    def measure(self, context, type_, size):
        return algebra.measured(self.term(context, type_, size))

    def discard(self, context, type_, size):
        (lost, kept), (first, second) = self.share(context), self.divide(size)
        gone = algebra.discarded(self.term(lost, Q2, first))
        return None if "u" in kept else Let(("u",), gone, self.term(kept, type_, second))

    def density(self, context, type_, size):
        return Density(*map(self.term, self.share(context), [type_] * 2, self.divide(size)))
