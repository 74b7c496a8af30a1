"""Longer ensembles, and classical control, made from the kernel's ensemble of two."""

from collections.abc import Sequence
from typing import TypeAlias

from qmlprove.amplitudes import ONE, Amplitude
from qmlprove.kernel.binding import fresh
from qmlprove.kernel.terms import FALSE, TRUE, Ensemble, Inner, Let, Term, Var, Zero
from qmlprove.kernel.types import Q2, Type

Branch: TypeAlias = tuple[Amplitude, Term]


def ensemble(branches: Sequence[Branch], type_: Type, *, always: bool = False) -> Term:
    """They nest to the right. A lone branch has `zero` beside it; at weight 1, only if `always`."""
    if not branches:
        return Zero(type_)
    *earlier, (weight, result) = branches
    if not earlier and (always or weight is not ONE):
        return Ensemble((weight, ONE), result, Zero(type_))
    for first, branch in reversed(earlier):
        weight, result = ONE, Ensemble((first, weight), branch, result)
    return result


def chosen(condition: Term, then: Term, otherwise: Term) -> Term:
    """`if measure condition then ... else ...`, whose branches may measure too."""
    m, u = (fresh(stem, then.free, otherwise.free) for stem in "mu")
    first, second = (
        Let((u,), Inner(bit, Var(m, Q2)), branch)
        for bit, branch in ((TRUE, then), (FALSE, otherwise))
    )
    return Let((m,), condition, Ensemble((ONE, ONE), first, second))


def as_choice(term: Term) -> tuple[Term, Term, Term] | None:
    """The reverse of `chosen`."""
    if not (isinstance(term, Let) and isinstance(term.body, Ensemble) and len(term.pattern) == 1):
        return None
    branches = []
    for bit, branch in zip((TRUE, FALSE), term.body.children, strict=True):
        test = branch.bound if isinstance(branch, Let) else None
        if not (isinstance(branch, Let) and isinstance(test, Inner) and test.bra is bit):
            return None
        is_tested = isinstance(test.ket, Var) and (test.ket.name,) == term.pattern
        if not is_tested or not branch.body.free.keys().isdisjoint(
            [*term.pattern, *branch.pattern]
        ):
            return None
        branches.append(branch.body)
    is_needed = term.body.amplitudes == (ONE, ONE) and any(each.is_mixed for each in branches)
    return (term.bound, branches[0], branches[1]) if is_needed else None
