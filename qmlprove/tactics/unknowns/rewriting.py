"""Proofs that never look inside an unknown, and so work at any width."""

from collections.abc import Sequence
from contextlib import suppress

from qmlprove import limits
from qmlprove.errors import LimitReached
from qmlprove.kernel.equations import Equation, assume
from qmlprove.kernel.statements import Hypothesis
from qmlprove.kernel.terms import UNKNOWN, Call, Definition, Term, definitions_below
from qmlprove.limits import Budget
from qmlprove.operators.combinators import Combinator
from qmlprove.syntax.rulebook import rulebook
from qmlprove.tactics import moves
from qmlprove.tactics.derive import DerivedLink, Routes
from qmlprove.tactics.gates.links import same_circuit
from qmlprove.tactics.moves import Move, Normaliser, definition_move, law_move
from qmlprove.tactics.simp import simp

ADJOINTS = (
    "expand",
    "dagger_dagger",
    "dagger_product",
    "dagger_sum",
    "dagger_tensor",
    "dagger_outer",
    "dagger_bra",
)
PRODUCTS = ("ctrl_basis", "ctrl_product", "mixed_product", "inner_tensor", "on_basis", "linear")
MOST_LINKS, SEARCH_NODES = 16, 100_000  # of a proof that is looked for


def _laws(names: Sequence[str]) -> list[Move]:
    return [law_move(rulebook()[name]) for name in names]


def _hides_an_unknown(f: Definition) -> bool:
    return not (f.is_unknown or isinstance(f, Combinator)) and bool(f.unknowns or f.operators)


def _unfoldings(*terms: Term) -> list[Move]:
    return [definition_move(f) for f in definitions_below(*terms) if _hides_an_unknown(f)]


def simplified(term: Term, budget: Budget) -> Equation:
    """`simp` on a term with unknowns: multiply out, and work out the parts that have none."""

    def known_part(part: Term, budget: Budget) -> Equation | None:
        if part.traits & UNKNOWN or not isinstance(part, Call):
            return None
        equation = simp(part, budget)
        return equation if not part.free or equation.rhs.size < part.size else None

    group = [
        *_unfoldings(term),
        *_laws([*moves.BETA, *ADJOINTS, *PRODUCTS]),
        Move("simp", known_part),
    ]
    most = Budget("the rewrites tried for one link", limits.CALC_REWRITES)
    return Normaliser(group, budget, most).normalise(term)


def by_rewriting(
    lhs: Term, rhs: Term, hypotheses: Sequence[Hypothesis], *, exact: bool
) -> list[DerivedLink] | None:
    """Links by the hypotheses and the laws of operators, if a short search finds any."""
    rules = [law_move(assume(h)) for h in hypotheses if h.relation.is_exact or not exact]
    groups = [rules, _unfoldings(lhs, rhs), _laws(ADJOINTS), rules, _laws(PRODUCTS)]
    routes, length = Routes(lhs, rhs, limits.step_budget()), -1
    with suppress(LimitReached), limits.counting_nodes(Budget("a search", SEARCH_NODES)):
        while length < (length := routes.length) <= MOST_LINKS:
            for group in groups:
                with suppress(LimitReached):  # a hypothesis may loop, as U V = V U and V U = U V do
                    routes.rewrite(group)
                if (links := routes.joined()) is not None:
                    return links
        if middle := same_circuit(routes.end(0), routes.end(1)):
            routes.links[0].append(DerivedLink(middle, "wires"))
            return routes.joined()
    return None
