"""What reading `exp(A)` needs to know about A."""

from qmlprove import limits
from qmlprove.amplitudes import ZERO, Amplitude
from qmlprove.kernel.terms import INPUT, Scale, Term, Var
from qmlprove.limits import Budget
from qmlprove.oracle.compare import compare
from qmlprove.oracle.evaluator import Evaluator, support


def _budget() -> Budget:
    return Budget("the work of reading an exponential", limits.ORACLE_WORK)


def multiple(operator: Term) -> Amplitude | None:
    """The κ for which the operator is κ I, if there is one."""
    budget, given = _budget(), Var(INPUT, operator.type)
    factor = Evaluator(budget).vector(operator, {INPUT: 0}).get(0, ZERO)
    return None if compare(given.free, operator, Scale(factor, given), budget) else factor


def diagonal(operator: Term) -> list[Amplitude] | None:
    """Its diagonal, if it has no other entries."""
    if 2 * operator.type.qubits > limits.ENTRY_QUBITS:
        raise limits.exceeded("the qubits of a matrix that is written out", limits.ENTRY_QUBITS)
    evaluator, entries = Evaluator(_budget()), []
    for number in range(1 << operator.type.qubits):
        column = support(evaluator.vector(operator, {INPUT: number}))
        if column.keys() - {number}:
            return None
        entries.append(column.get(number, ZERO))
    return entries
