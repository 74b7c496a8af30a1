"""Turns the verdict of a method that scales into a result, and has a second route check it."""

from contextlib import suppress

from qmlprove.amplitudes import ONE
from qmlprove.errors import InternalError, Undecided
from qmlprove.kernel.terms import Term
from qmlprove.kernel.usage import Context
from qmlprove.limits import Budget
from qmlprove.oracle.crosscheck import verdicts
from qmlprove.oracle.difference import EQUAL, Difference, Multiple, Verdict, gap
from qmlprove.oracle.evaluator import Evaluator, input_number
from qmlprove.oracle.trial import trial

LISTING_WORK = 15_000  # for writing out the outputs at a counterexample


def is_cross_checked(
    difference: Difference | None,
    context: Context,
    lhs: Term,
    rhs: Term,
    budget: Budget,
    *,
    up_to_phase: bool,
) -> bool:
    """Whether a second route confirms all that the verdict says. Raises if one contradicts it."""
    spare = verdicts.allowance(budget)
    if difference is None:
        return verdicts.confirms_multiple(context, lhs, rhs, ONE, spare)
    given, symbols, factor = difference.given, difference.symbols, difference.factor
    if up_to_phase and factor is None:
        inputs = [given, difference.second] if difference.second else [given]
        return verdicts.confirms_no_factor(context, lhs, rhs, inputs, symbols, spare)
    is_listed = difference.left is not None
    differs = verdicts.confirms_difference(context, lhs, rhs, given, symbols, spare) or is_listed
    if factor is None:
        return differs
    return differs and verdicts.confirms_multiple(context, lhs, rhs, factor, spare)


def as_difference(
    verdict: Verdict, context: Context, lhs: Term, rhs: Term, budget: Budget
) -> Difference | None:
    """Where the outputs are short enough, the plain evaluator lists them and checks the verdict."""
    if isinstance(verdict, Multiple):
        if verdict is EQUAL:
            return None
        given = input_number(context, verdict.given)
        found = Difference(given, verdict.symbols, None, None, verdict.factor)
    else:
        given, second = (input_number(context, n) for n in (verdict.first, verdict.second))
        other = None if second == given else second
        found = Difference(given, verdict.symbols, None, None, None, other, verdict.overlap)
    with suppress(Undecided), trial(budget, LISTING_WORK) as part:
        left, right = (Evaluator(part).vector(side, given) for side in (lhs, rhs))
        if all(entry.substitute(found.symbols).is_zero() for entry in gap(left, right).values()):
            raise InternalError("the oracle found a difference where evaluation finds none")
        return found._replace(left=left, right=right)
    return found
