"""What reading `exp(A)` needs to know about A."""

from collections.abc import Sequence
from dataclasses import replace

from qmlprove import limits
from qmlprove.amplitudes import ZERO, Amplitude
from qmlprove.kernel.bases import require_writable
from qmlprove.kernel.statements import Hypothesis, Statement
from qmlprove.kernel.terms import INPUT, Scale, Term, Var
from qmlprove.limits import Budget
from qmlprove.operators.unknowns import hypotheses_about, with_sorts
from qmlprove.oracle.compare import compare, verdict_on
from qmlprove.oracle.evaluator import Evaluator, support


def _budget() -> Budget:
    return Budget("the work of reading an exponential", limits.ORACLE_WORK)


def multiple(operator: Term) -> Amplitude | None:
    """The κ for which the operator is κ I, if there is one."""
    budget, given = _budget(), Var(INPUT, operator.type)
    factor = Evaluator(budget).vector(operator, {INPUT: 0}).get(0, ZERO)
    return None if compare(given.free, operator, Scale(factor, given), budget) else factor


def is_involution(operator: Term, given: Sequence[Hypothesis]) -> bool:
    """Whether its square is I, wherever the hypotheses that are about it hold."""
    from qmlprove.operators import algebra

    one = algebra.identity(operator.type)
    claim = Statement(one.free, algebra.power(operator, 2), one)
    claim = replace(claim, hypotheses=tuple(hypotheses_about(given, [claim])))
    return not verdict_on(with_sorts(claim), _budget()).difference


def diagonal(operator: Term) -> list[Amplitude] | None:
    """Its diagonal, if it has no other entries."""
    require_writable(2 * operator.type.qubits)
    evaluator, entries = Evaluator(_budget()), []
    for number in range(1 << operator.type.qubits):
        column = support(evaluator.vector(operator, {INPUT: number}))
        if column.keys() - {number}:
            return None
        entries.append(column.get(number, ZERO))
    return entries
