"""Completeness as an algorithm: a derivation from the axioms for any true equation.

The short route rewrites both sides with one kind of rule at a time, as a person would, and splits
on a variable only where that sticks. If its terms grow too large to read, `simp` takes over; after
a split on every variable, that always brings equal terms to the same form.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from qmlprove import limits
from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.errors import LimitReached, Undecided
from qmlprove.kernel.distinction import at_input, check_distinction
from qmlprove.kernel.equations import Equation, reflexive
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import Definition, Term, Var, definitions_in
from qmlprove.kernel.usage import Context
from qmlprove.limits import Budget
from qmlprove.syntax.rulebook import rulebook
from qmlprove.tactics import moves
from qmlprove.tactics.calc import Search
from qmlprove.tactics.keys import Keys
from qmlprove.tactics.moves import (
    ARITH,
    SIMP,
    THOROUGH,
    Move,
    Normaliser,
    cases_move,
    definition_move,
    law_move,
)
from qmlprove.tactics.simp import simp
from qmlprove.tactics.splitting import undecided_variable

READABLE_REWRITES, READABLE_LINKS, READABLE_STRICT_LINKS = 250, 9, 40


class Link(NamedTuple):
    """A link of a `calc`, with the reason under which the checker accepts it."""

    equation: Equation
    reason: str


def derivation(
    context: Context,
    lhs: Term,
    rhs: Term,
    definitions: Mapping[str, Definition],
    budget: Budget,
    *,
    strict: bool = False,
) -> list[Link] | None:
    """Links from `lhs` to `rhs`, or None if their normal forms differ.

    If `strict`, each link uses one rule once, as `set strict on` demands.
    """
    with suppress(LimitReached):
        links = _short_route(Routes(lhs, rhs, budget, strict), context, definitions)
        if links is not None:
            return links
    return _sure_route(Routes(lhs, rhs, budget, strict), context)


def derived(lhs: Term, rhs: Term, budget: Budget) -> Equation:
    """For an equation that the oracle has found true, and that nobody is going to read."""
    links = _sure_route(Routes(lhs, rhs, budget), {**lhs.free, **rhs.free})
    if links is None:
        raise Undecided("the sides have normal forms whose amplitudes cannot be compared")
    return reduce(Equation.then, [link.equation for link in links], reflexive(lhs)).then(
        reflexive(rhs)
    )


def distinguish(
    stated: Statement,
    values: Mapping[str, Term],
    symbols: Mapping[Symbol, Amplitude],
    budget: Budget,
) -> tuple[Equation, Equation]:
    """The value of each side at a witness."""
    left, right = (simp(side, budget) for side in at_input(stated, values))
    check_distinction(stated, values, symbols, left, right)
    return left, right


class Routes:
    """Where each side has been taken so far."""

    def __init__(self, lhs: Term, rhs: Term, budget: Budget, strict: bool = False) -> None:
        self.starts, self.budget, self.keys, self.strict = (lhs, rhs), budget, Keys(), strict
        self.links: tuple[list[Link], list[Link]] = ([], [])

    def terms(self, side: int) -> list[Term]:
        return [self.starts[side], *(link.equation.rhs for link in self.links[side])]

    def end(self, side: int) -> Term:
        return self.terms(side)[-1]

    def rewrite(self, group: Sequence[Move], splits: Sequence[Move] = ()) -> bool:
        """Take each side as far as the moves go, in the way that `calc` will. Did either move?"""
        before = self.length
        for side in (0, 1):
            links = self._single_steps if self.strict else self._one_link
            self.links[side].extend(links(self.end(side), group, splits))
        return self.length > before

    @property
    def length(self) -> int:
        return len(self.links[0]) + len(self.links[1])

    def _one_link(self, term: Term, group: Sequence[Move], splits: Sequence[Move]) -> list[Link]:
        equation, names = reflexive(term), []
        for split in splits:
            if step := split.at(equation.rhs, self.budget):
                equation = equation.then(step)
                names.append(split.name)
        normaliser = Normaliser(group, self.budget, Budget("readable rewrites", READABLE_REWRITES))
        equation = equation.then(normaliser.normalise(equation.rhs))
        names += [move.name for move in group if move.name in normaliser.used]
        return [Link(equation, ", ".join(names))] if names else []

    def _single_steps(
        self, term: Term, group: Sequence[Move], splits: Sequence[Move]
    ) -> Iterator[Link]:
        for move in [*splits, *(move for move in group if move in THOROUGH)]:
            if step := move.at(term, self.budget):
                yield Link(step, move.name)
                term = step.rhs
        search = Search([move for move in group if move not in THOROUGH], self.budget)
        room = Budget("readable links", READABLE_STRICT_LINKS)
        while search.moves and (steps := search.single_steps(term)):
            room.spend()
            move, step = steps[0]
            yield Link(step, move.name)
            term = step.rhs

    def joined(self) -> list[Link] | None:
        """One chain through the earliest term that both routes reach; what lies beyond cancels."""
        left, right = ([self.keys.of(term) for term in self.terms(side)] for side in (0, 1))
        meetings = [(i + right.index(key), i) for i, key in enumerate(left) if key in right]
        if not meetings:
            return None
        total, i = min(meetings)
        back = [Link(e.reverse(), reason) for e, reason in reversed(self.links[1][: total - i])]
        return self.links[0][:i] + back


def _laws(*names: str) -> list[Move]:
    return [law_move(rulebook()[name]) for name in names]


def _unfoldings(terms: Sequence[Term], definitions: Mapping[str, Definition]) -> list[Move]:
    reached = list(dict.fromkeys(d for term in terms for d in definitions_in(term)))
    for definition in reached:
        if len(reached) > 4 or definitions.get(definition.name) is not definition:
            return [definition_move(None)]
        reached += [called for called in definition.calls if called not in reached]
    return [definition_move(definition) for definition in reached]


def _short_route(
    routes: Routes, context: Context, definitions: Mapping[str, Definition]
) -> list[Link] | None:
    for _ in _stages(routes, context, definitions):
        too_large = max(routes.end(0).size, routes.end(1).size) > limits.READABLE_SIZE
        if (links := routes.joined()) is not None:
            return links
        if too_large or routes.length > (
            READABLE_STRICT_LINKS if routes.strict else READABLE_LINKS
        ):
            break
    return None


def _stages(
    routes: Routes, context: Context, definitions: Mapping[str, Definition]
) -> Iterator[object]:
    """Moves the routes on, one kind of rule at a time."""
    yield None
    yield routes.rewrite([ARITH])
    routes.links = ([], [])
    yield routes.rewrite(_unfoldings(routes.starts, definitions))
    groups = [
        _laws(*moves.BETA),
        _laws(*moves.CONVERSIONS),
        _laws(*moves.BETA, *moves.LINEARITY),
        [ARITH],
    ]
    while True:
        moved = True
        while moved:
            moved = False
            for group in groups:
                moved = routes.rewrite(group) or moved
                yield None
        # η undoes a split, so it is kept only if it finishes the proof.
        kept = (list(routes.links[0]), list(routes.links[1]))
        yield routes.rewrite(_laws(*moves.ETA))
        routes.links = kept
        variable = undecided_variable(routes.end(0), routes.end(1))
        if not (
            variable and variable.name in context and routes.rewrite([], [cases_move(variable)])
        ):
            return
        yield None


def _sure_route(routes: Routes, context: Context) -> list[Link] | None:
    every_variable = [cases_move(Var(name, type_)) for name, type_ in context.items()]
    for splits in ([], every_variable):
        if (links := routes.joined()) is not None:
            return links
        routes.rewrite([SIMP], splits)
    return routes.joined()
