"""Compares two terms input by input. It is the reference for the methods that scale."""

from collections.abc import Iterator

from qmlprove.amplitudes import ZERO
from qmlprove.errors import LimitReached, Undecided
from qmlprove.kernel.terms import Term
from qmlprove.kernel.usage import Context
from qmlprove.limits import Budget
from qmlprove.oracle import difference
from qmlprove.oracle.difference import EQUAL, Apart, Difference, Entry, Verdict, gap, verdict_from
from qmlprove.oracle.evaluator import (
    Evaluator,
    input_number,
    inputs,
    number_of_input,
    qubits,
)


def compare_plainly(
    context: Context, lhs: Term, rhs: Term, budget: Budget, *, up_to_phase: bool = False
) -> Difference | None:
    """As `compare`, for a context without idle variables."""
    evaluator = Evaluator(budget)
    if (first := _first_difference(context, lhs, rhs, evaluator)) is None:
        return None
    try:
        verdict = verdict_from(_entries(context, lhs, rhs, evaluator, first))
    except Undecided:
        if up_to_phase:
            raise
        return first  # the sides are known to differ; a factor would only have explained how
    if not isinstance(verdict, Apart):
        return first._replace(factor=verdict.factor)
    if not up_to_phase:
        return first
    given, second = (input_number(context, number) for number in (verdict.first, verdict.second))
    outputs = evaluator.vector(lhs, given), evaluator.vector(rhs, given)
    return Difference(given, verdict.symbols, *outputs, second=None if second == given else second)


def plain_verdict(
    context: Context, lhs: Term, rhs: Term, budget: Budget, hints: list[Apart]
) -> Verdict:
    """The first differing input goes into `hints` at once, in case the work runs out."""
    evaluator = Evaluator(budget)
    if (first := _first_difference(context, lhs, rhs, evaluator)) is None:
        return EQUAL
    number = number_of_input(context, first.given)
    hints.append(Apart(number, number, first.symbols))
    return verdict_from(_entries(context, lhs, rhs, evaluator, first))


def _first_difference(
    context: Context, lhs: Term, rhs: Term, evaluator: Evaluator
) -> Difference | None:
    doubt: Undecided | None = None
    for given in inputs(context):
        left, right = evaluator.vector(lhs, given), evaluator.vector(rhs, given)
        try:
            symbols = None if left == right else difference.nonzero_somewhere(gap(left, right))
        except LimitReached:
            raise
        except Undecided as undecided:
            doubt = undecided
            continue
        if symbols is not None:
            return Difference(given, symbols, left, right)
    if doubt:
        raise doubt
    return None


def _entries(
    context: Context, lhs: Term, rhs: Term, evaluator: Evaluator, known: Difference
) -> Iterator[Entry]:
    """Every entry, starting from the column that is known to differ."""
    start = number_of_input(context, known.given)
    for offset in range(1 << qubits(context)):
        given = input_number(context, number := start ^ offset)
        left, right = evaluator.vector(lhs, given), evaluator.vector(rhs, given)
        for value in sorted({*left, *right}):
            yield Entry(number, left.get(value, ZERO), right.get(value, ZERO))
