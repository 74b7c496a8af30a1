"""Brings every ensemble in a term to the top, so that each branch is a pure term."""

from qmlprove.kernel.binding import fresh
from qmlprove.kernel.equations import Equation, reflexive, unfolding
from qmlprove.kernel.mixtures import branches
from qmlprove.kernel.terms import (
    FALSE,
    INPUT,
    TRUE,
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
    Zero,
)
from qmlprove.kernel.types import Q2
from qmlprove.limits import Budget, step_budget
from qmlprove.operators.algebra import beside, identity
from qmlprove.operators.combinators import Kind, is_flat, kind_of
from qmlprove.tactics.conversions import Conversion, Run
from qmlprove.tactics.derive import derived
from qmlprove.tactics.gates.brackets import opened
from qmlprove.tactics.gates.wiring import rewired
from qmlprove.tactics.linearity import inline, pull
from qmlprove.tactics.mixtures.tidying import mixed, tidied
from qmlprove.tactics.unfold import unfold_call

UNMERGED = 8  # branches that may arise inside a term before they are simplified and merged


class Outcomes:
    """With a way to `simplify` the branches, equal ones are merged on the way, so few arise."""

    def __init__(self, budget: Budget, simplify: Conversion | None = None) -> None:
        self.budget, self.simplify = budget, simplify

    def lifted(self, term: Term) -> Equation:
        return Run(term).apply(self._lifted).apply(self._merged).equation

    def _lifted(self, term: Term) -> Equation:
        self.budget.spend(4)
        run = Run(term)
        for index, child in enumerate(term.children):
            if term.is_mixed and child.is_mixed and not term.is_operand(index):
                run.apply(self._lifted, index)
        if not term.is_mixed:
            return run.equation
        if not isinstance(term, Ensemble | Scale):
            run.apply(self._distributed)
        parts = [(weight, t) for weight, t in branches(run.term) if not isinstance(t, Zero)]
        self.budget.spend(len(parts))
        if run.term.is_mixed:
            run.follow(mixed(run.term, parts))
        return run.apply(self._merged).equation if len(parts) > UNMERGED else run.equation

    def _distributed(self, term: Term) -> Equation:
        """For a term whose children are pure, or ensembles of pure terms."""
        self.budget.spend(4)
        run = Run(term)
        if not term.is_mixed:
            return run.equation if self.simplify else _decided(term)
        for index, child in enumerate(term.children):
            is_hidden = term.is_operand(index) or (isinstance(term, Density) and not index)
            if isinstance(child, Ensemble) and not is_hidden:
                return run.follow(pull(term, index)).each(self._distributed).equation
        assert isinstance(term, Call)
        is_meter = kind_of(term) in (Kind.MEASURE, Kind.DISCARD) and term.children[0].type is Q2
        if is_meter and not self.simplify:
            return _projections(term)
        body = opened(term) if kind_of(term) is Kind.APPLY else unfold_call(term)
        return run.follow(body).apply(self._lifted).equation

    def _merged(self, term: Term) -> Equation:
        if not self.simplify:
            return reflexive(term)
        run = Run(term).follow(in_each_branch(term, self.simplify))
        return run.follow(tidied(run.term, self.budget)).equation if term.is_mixed else run.equation


def in_each_branch(term: Term, conversion: Conversion) -> Equation:
    if isinstance(term, Ensemble):
        return Run(term).each(lambda child: in_each_branch(child, conversion)).equation
    return conversion(term)


def _projections(call: Call) -> Equation:
    """`measure t ≈ {<0|t> |0>, <1|t> |1>}`, and likewise for `discard`."""
    given, (argument,) = identity(Q2), call.children
    bare = call.with_child(0, given)
    assert isinstance(bare, Call)
    run = Run(bare).follow(unfolding(bare)).use("let_val")
    for index, bit in enumerate((FALSE, TRUE)):
        scalar = Inner(bit, given)
        branch = beside(scalar, bit) if kind_of(call) is Kind.MEASURE else scalar
        run.follow(derived(run.term.children[index], branch, step_budget()), index)
    named = Let((INPUT,), argument, bare)
    return Run(call).undo(inline(named)).follow(run.equation, 1).apply(inline).equation


def _decided(term: Term) -> Equation:
    """`if° <1|c> |1> then t else u ≡ <1|c> t`."""
    condition = term.condition if isinstance(term, If) else None
    pair = condition.children[0] if condition and kind_of(condition) is Kind.FLAT else None
    if not (condition and isinstance(pair, Pair) and isinstance(pair.second, Constant)):
        return reflexive(term)
    scalar, bit = pair.children
    named = rewired(condition, Let((fresh("u", term.free),), scalar, bit))
    if named is None:
        return reflexive(term)
    run = Run(term).follow(named, 0).apply(lambda t: pull(t, 0))
    run.use("if_true" if bit is TRUE else "if_false", 1)
    joined = is_flat(term.type) and rewired(run.term, beside(scalar, run.term.children[1]))
    return run.follow(joined).equation if joined else run.equation


def without_density(term: Term) -> Equation:
    """`density t u`, as a sum of outer products."""
    run = Run(term)
    if not isinstance(term.children[0], Ensemble):
        run.apply(Outcomes(step_budget()).lifted, 0)
    if isinstance(run.term.children[0], Ensemble):
        return (
            run.use("density_mix")
            .apply(without_density, 0, 0)
            .apply(without_density, 1, 0)
            .equation
        )
    return run.use("density_pure").equation
