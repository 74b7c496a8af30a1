"""Chooses the methods that compare two wide terms."""

from collections.abc import Callable
from functools import cache

from qmlprove.amplitudes import ONE
from qmlprove.errors import Undecided
from qmlprove.kernel.terms import Term
from qmlprove.kernel.usage import Context
from qmlprove.limits import Budget
from qmlprove.oracle.confirming import as_difference, is_cross_checked
from qmlprove.oracle.difference import (
    EQUAL,
    Apart,
    Comparison,
    Entry,
    Multiple,
    Verdict,
    multiple,
)
from qmlprove.oracle.evaluator import qubits
from qmlprove.oracle.plain import compare_plainly, plain_verdict
from qmlprove.oracle.wide.compiler import Templates, compile_term
from qmlprove.oracle.wide.miter import Method, Miter
from qmlprove.oracle.wide.path_methods import PathMethods
from qmlprove.oracle.wide.racing import race, retrying
from qmlprove.oracle.wide.schedules import in_proportion, twin_by_twin, wire_by_wire

HEAD_START = 20  # work for each gate, that the most promising method does alone
PLAIN_QUBITS = 6  # up to which trying every input keeps a full share of the work


def miter_of(context: Context, lhs: Term, rhs: Term, budget: Budget) -> Miter:
    templates: Templates = {}
    left, right = (compile_term(context, side, budget, templates) for side in (lhs, rhs))
    width = max(left.width, right.width)
    return Miter(left.widened(width), right.widened(width)).without_common_end(budget)


def methods(miter: Miter, budget: Budget) -> dict[str, tuple[int, Method]]:
    """The methods that apply, the most promising first, each with its cost in the race."""
    is_unitary = miter.is_unitary()
    core = miter if is_unitary else miter.without_common_end(budget, invertible=False)
    core = core.without_common_start(budget)
    if core.size == miter.size:
        core = miter
    sums = cache(lambda whole: PathMethods(miter if whole else core, budget))

    def later(start: Callable[[], Method]) -> Method:
        return (yield from start())

    def proving(start: Callable[[], Method]) -> Method:
        """Accept only equality or a factor: cancelled gates make a difference meaningless."""
        verdict = yield from start()
        if is_unitary and isinstance(verdict, Multiple):
            return multiple(verdict.factor, Entry(0, verdict.factor, ONE))
        return verdict if verdict is EQUAL else None

    def diagrams(pair: Miter, outwards: bool) -> Method:
        from qmlprove.oracle.wide.diagrams import against_identity, side_by_side

        return (against_identity if outwards else side_by_side)(pair, budget)

    def residues() -> Method:
        from qmlprove.oracle.wide.simulation import by_residues

        return by_residues(miter, budget)

    found: dict[str, tuple[int, Method]] = {}
    if core is not miter and core.is_unitary():
        found["core"] = 1, proving(lambda: sums(False).from_the_middle(wire_by_wire, False))
    if is_unitary:
        cost = 1 if core is miter else 3
        found["wires"] = cost, later(lambda: sums(True).from_the_middle(wire_by_wire, True))
        found["samples"] = 2, later(lambda: sums(True).by_samples())
        found["written"] = 2, later(lambda: sums(True).from_the_middle(in_proportion, True))
        found["twins"] = 2, later(lambda: sums(True).from_the_middle(twin_by_twin, True))
        found["forwards"] = 3, later(lambda: sums(True).from_the_inputs())
    if core.is_unitary():
        found["backwards"] = (
            3,
            proving(
                lambda: PathMethods(core.backwards(), budget).from_the_middle(wire_by_wire, False)
            ),
        )
    found["residues"] = 1, later(residues)
    if miter.right.is_unitary():
        found["diagram"] = 3, later(lambda: diagrams(miter, True))
    if core is not miter:
        found["core diagram"] = 3, proving(lambda: diagrams(core, core.right.is_unitary()))
    if not is_unitary:
        found["two diagrams"] = 2, later(lambda: diagrams(miter, False))
    return found


def compare_widely(
    context: Context, lhs: Term, rhs: Term, budget: Budget, *, up_to_phase: bool = False
) -> Comparison:
    """As `comparison`, for a context without idle variables."""
    try:
        miter = miter_of(context, lhs, rhs, budget)
        runners = list(methods(miter, budget).values())
    except Undecided:
        # An amplitude was too much for the compiler, and yet each path may avoid it.
        return Comparison(compare_plainly(context, lhs, rhs, budget, up_to_phase=up_to_phase))
    hints: list[Apart] = []
    plain = retrying(lambda part: plain_verdict(context, lhs, rhs, part, hints), budget)
    runners.append((2 if qubits(context) <= PLAIN_QUBITS else 16, plain))
    try:
        verdict: Verdict = race(runners, budget, HEAD_START * miter.size, hints)
    except Undecided:
        if up_to_phase or not hints:
            raise
        verdict = hints[0]
    difference = as_difference(verdict, context, lhs, rhs, budget)
    confirmed = is_cross_checked(difference, context, lhs, rhs, budget, up_to_phase=up_to_phase)
    return Comparison(difference, not confirmed)
