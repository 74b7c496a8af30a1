"""Statements that hold, but probably not for the reason that their author has in mind."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from qmlprove import limits
from qmlprove.amplitudes import I, rational
from qmlprove.errors import Problem
from qmlprove.kernel.bases import packed
from qmlprove.kernel.binding import substitute
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import BRA, FALSE, INPUT, TRUE, Add, Density, Inner, Scale
from qmlprove.limits import Budget
from qmlprove.operators.unknowns import DENIAL, SORTS
from qmlprove.oracle.compare import verdict_on

CONTRADICTORY = "the hypotheses contradict one another"
CONTRADICTION_WORK = 200_000
NAMES_OF_STATES = ("ψ", "φ", "χ", "psi", "phi", "chi")


def is_vacuous(stated: Statement) -> bool:
    """Whether the hypotheses are known to be contradictory, apart from what `never` denies."""
    given = [each for each in stated.hypotheses if each.origin != DENIAL]
    if all(each.origin in SORTS for each in given):
        return False
    from qmlprove.oracle.unknowns.verdicts import are_contradictory

    return are_contradictory(given, Budget("looking for a contradiction", CONTRADICTION_WORK))


def holds_on_the_basis_only(stated: Statement) -> str | None:
    """A variable that is in a bra, or is named like a state, for which a superposition fails."""
    sides = stated.lhs, stated.rhs
    parts = (part for side in sides if side.traits & BRA for part in side.subterms())
    in_bras = {x for t in parts if isinstance(t, Inner | Density) for x in t.children[0].free}
    for name, type_ in stated.context.items() if stated.relation.is_equation else ():
        if name != INPUT and (name in in_bras or name.rstrip("0123456789'") in NAMES_OF_STATES):
            three, four = (rational(Fraction(n, 5)) for n in (3, 4))
            for phase in four, I * four:
                qubit = Add(Scale(three, FALSE), Scale(phase, TRUE))
                state = {name: packed(iter([qubit] * type_.qubits), type_)}
                lhs, rhs = (substitute(side, state) for side in sides)
                rest = {x: t for x, t in stated.context.items() if x != name}
                with suppress(Problem):
                    claim = replace(stated, context=rest, lhs=lhs, rhs=rhs)
                    if verdict_on(claim, Budget("a glance", limits.GLANCE_WORK)).difference:
                        return name
    return None
