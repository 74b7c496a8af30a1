"""The vector-space axioms alone: every sum flattened, collected and sorted."""

from collections.abc import Mapping
from typing import TypeAlias, assert_never

from qmlprove.amplitudes import ONE, ZERO, Amplitude
from qmlprove.amplitudes.print.text import show
from qmlprove.errors import Undecided
from qmlprove.kernel.binding import alpha_equal
from qmlprove.kernel.equations import Equation, reflexive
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
from qmlprove.tactics.conversions import Run
from qmlprove.tactics.linearity import zero_scale

Levels: TypeAlias = Mapping[str, int]
"""How deep each bound variable's binder is. Sorting by this, not by name, respects α-equality."""
SortKey: TypeAlias = tuple[bool, list[tuple[str, int, str]], list[str]]


def arith(term: Term, budget: Budget, levels: Levels = {}) -> Equation:
    if term.classical:
        return reflexive(term)
    run = Run(term)
    for child in range(len(term.children)):
        inner = _under(term, levels) if isinstance(term, Let) and child else levels
        run.apply(lambda part: arith(part, budget, inner), child)  # noqa: B023 - used at once
    return run.apply(SumTidier(budget, levels).tidy).equation


def _under(term: Let, levels: Levels) -> Levels:
    deepest = max(levels.values(), default=0)
    # Only what the body uses is kept, or a long chain of `let`s would take quadratic space.
    used = {name: level for name, level in levels.items() if name in term.body.free}
    return used | {name: deepest + place for place, name in enumerate(term.pattern, 1)}


def _is(amplitude: Amplitude, value: Amplitude) -> bool:
    try:
        return amplitude.equals(value)
    except Undecided:
        return False


def _last(total: Term) -> Term:
    """The last summand of a tidy sum, without its amplitude."""
    summand = total.right if isinstance(total, Add) else total
    return summand.body if isinstance(summand, Scale) else summand


class SumTidier:
    """A *tidy* sum leans left, is sorted, and has no repeated term, no zero and no `1*`."""

    def __init__(self, budget: Budget, levels: Levels = {}) -> None:
        self.budget = budget
        self.levels = levels
        self.keys: dict[Term, SortKey] = {}

    def tidy(self, term: Term) -> Equation:
        """Tidy the root of a term whose children are tidy already."""
        self.budget.spend()
        run = Run(term)
        match term:
            case Scale(amplitude) if _is(amplitude, ZERO):
                run.use("scale_zero")
            case Scale(amplitude) if _is(amplitude, ONE):
                run.use("scale_one")
            case Scale(_, Zero()):
                run.apply(zero_scale)
            case Scale(_, Scale()):
                run.use("scale_scale").apply(self.tidy)
            case Scale(_, Add()):
                run.use("scale_add").each(self.tidy).apply(self.tidy)
            case Add(_, Zero()):
                run.use("add_zero")
            case Add(Zero(), _):
                run.use("add_comm").use("add_zero")
            case Add(left, right) if self._after(_last(left), _last(right)):
                run.use("add_comm").apply(self.tidy)
            case Add(_, Add()):
                run.use("add_assoc").apply(self.tidy, 0).apply(self.tidy)
            case Add(left, right) if alpha_equal(_last(left), _last(right)):
                if isinstance(left, Add):
                    run.back("add_assoc").apply(self._collect, 1).apply(self.tidy)
                else:
                    run.apply(self._collect)
            case (
                Var()
                | Constant()
                | Pair()
                | Let()
                | If()
                | Zero()
                | Scale()
                | Add()
                | Inner()
                | Call()
            ):
                pass
            case Ensemble() | Density():
                pass
            case _:
                assert_never(term)
        return run.equation

    def _collect(self, term: Term) -> Equation:
        run = Run(term)
        for side, summand in enumerate(term.children):
            if not isinstance(summand, Scale):
                run.back("scale_one", side)
        return run.use("collect").apply(self.tidy).equation

    def _after(self, first: Term, second: Term) -> bool:
        return self.key(first) > self.key(second) and not alpha_equal(first, second)

    def key(self, term: Term) -> SortKey:
        """Values come first, in basis order."""
        if term not in self.keys:
            shape, amplitudes, pending = [], list[str](), [(term, self.levels)]
            while pending:
                part, levels = pending.pop()
                match part:
                    case Var(name) if name in levels:
                        shape.append((part.form, levels[name], ""))
                    case Var(name) | Constant(name):
                        shape.append((part.form, 0, name))
                    case Let(pattern, bound, body):
                        shape.append((part.form, len(pattern), ""))
                        pending += [(body, _under(part, levels)), (bound, levels)]
                    case (
                        Pair()
                        | If()
                        | Zero()
                        | Scale()
                        | Add()
                        | Inner()
                        | Ensemble()
                        | Density()
                        | Call()
                    ):
                        name = part.definition.name if isinstance(part, Call) else ""
                        shape.append((part.form, 0, name))
                        amplitudes += map(show, part.amplitudes)
                        pending += [(child, levels) for child in reversed(part.children)]
                    case _:
                        assert_never(part)
            self.budget.spend(len(shape) // 32)
            self.keys[term] = (not term.is_value, shape, amplitudes)
        return self.keys[term]
