"""Whether a wide term is an isometry."""

from collections.abc import Generator
from typing import Literal

from qmlprove.amplitudes import ONE, nonzero_at
from qmlprove.kernel.terms import Term
from qmlprove.kernel.usage import Context
from qmlprove.limits import Budget
from qmlprove.oracle.difference import Overlap
from qmlprove.oracle.evaluator import input_number
from qmlprove.oracle.wide.circuit import squared_norm
from qmlprove.oracle.wide.compiler import compile_term
from qmlprove.oracle.wide.diagrams import gram_entries
from qmlprove.oracle.wide.miter import Miter


def classify_widely(
    context: Context, term: Term, budget: Budget
) -> Generator[None, None, Literal["evaluation"] | Overlap]:
    circuit = compile_term(context, term, budget, {})
    if circuit.is_unitary():
        first, square = input_number(context, 0), squared_norm(circuit.scale)
        return "evaluation" if square.equals(ONE) else Overlap(first, first, square, {})
    # Unitary gates at the end cancel in A†A.
    circuit = Miter(circuit, circuit).without_common_end(budget).left
    for row, (column, product, expected) in (yield from gram_entries(circuit, budget)):
        if (symbols := nonzero_at(product - expected)) is not None:
            first, second = input_number(context, row), input_number(context, column)
            return Overlap(first, second, product, symbols)
    return "evaluation"
