"""A derivation of any true `t ≈ u`, as the completeness argument in docs/theory.md goes."""

from contextlib import suppress
from functools import partial, reduce

from qmlprove.errors import LimitReached
from qmlprove.kernel.bases import basis_state
from qmlprove.kernel.binding import alpha_equal, fresh, substitute
from qmlprove.kernel.equations import Equation, mix
from qmlprove.kernel.mixtures import Atoms, coordinates
from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.terms import Add, Inner, Let, Scale, Term, Var, Zero
from qmlprove.kernel.usage import Context
from qmlprove.limits import Budget
from qmlprove.tactics.conversions import Conversion, Run
from qmlprove.tactics.derive import DerivedLink, derived
from qmlprove.tactics.mixtures.outcomes import Outcomes, in_each_branch
from qmlprove.tactics.mixtures.tidying import tidied
from qmlprove.tactics.simp import simp

READABLE_WORK, READABLE_SIZE = 600, 400  # of the ensemble of all outcomes, if that is to be shown


def mixed_derivation(
    context: Context, lhs: Term, rhs: Term, budget: Budget
) -> list[DerivedLink] | None:
    """Each side as its outcomes, then those simplified, and `mix` between the two."""
    left, right = (_simplified(side, budget) for side in (lhs, rhs))
    ends = [
        links[-1].equation.rhs if links else side for links, side in ((left, lhs), (right, rhs))
    ]
    middle = []
    if not alpha_equal(*ends):
        try:
            middle = [DerivedLink(mix(*ends), "mix")]
        except Refused:
            if (equation := _by_matrix_units(context, ends[0], ends[1], budget)) is None:
                return None
            middle = [DerivedLink(equation, "derive")]
    return left + middle + [DerivedLink(e.reverse(), reason) for e, reason in reversed(right)]


def _simplified(term: Term, budget: Budget) -> list[DerivedLink]:
    run, links = Run(term), list[DerivedLink]()

    def step(conversion: Conversion, reason: str) -> None:
        if not alpha_equal((equation := conversion(run.term)).rhs, run.term):
            links.append(DerivedLink(equation, reason))
            run.follow(equation)

    with suppress(LimitReached):
        if (
            term.is_mixed
            and Outcomes(Budget("readable outcomes", READABLE_WORK)).lifted(term).rhs.size
            <= READABLE_SIZE
        ):
            step(Outcomes(budget).lifted, "outcomes")
            step(partial(in_each_branch, conversion=partial(simp, budget=budget)), "simp")
            step(partial(tidied, budget=budget), "mix")
    step(partial(simp, budget=budget), "simp")
    return links


def _by_matrix_units(context: Context, lhs: Term, rhs: Term, budget: Budget) -> Equation | None:
    left, right = (in_matrix_units(context, side, budget) for side in (lhs, rhs))
    with suppress(Refused):
        return left.then(mix(left.rhs, right.rhs)).then(right.reverse())
    return None


def in_matrix_units(context: Context, term: Term, budget: Budget) -> Equation:
    """Each branch as a sum of terms "on input x give v". Their table is the Choi matrix."""
    inputs = basis_inputs(context, budget)

    def unit(given: dict[str, Term], value: Term) -> Term:
        for name, state in given.items():
            value = Let((fresh("u", context),), Inner(state, Var(name, state.type)), value)
        return value

    def in_units(branch: Term) -> Equation:
        summands: list[Term] = []
        for given in inputs:
            atoms = Atoms()
            row = coordinates(simp(substitute(branch, given), budget).rhs, atoms)
            summands += [Scale(a, unit(given, atoms.terms[n])) for n, a in row.items()]
        total = reduce(Add, summands) if summands else Zero(branch.type)
        return derived(branch, total, budget)

    return in_each_branch(term, in_units)


def basis_inputs(context: Context, budget: Budget) -> list[dict[str, Term]]:
    inputs: list[dict[str, Term]] = [{}]
    for name, type_ in context.items():
        budget.spend(len(inputs) << min(type_.qubits, 30))
        states = [basis_state(n, type_) for n in range(1 << type_.qubits)]
        inputs = [{**given, name: state} for given in inputs for state in states]
    return inputs
