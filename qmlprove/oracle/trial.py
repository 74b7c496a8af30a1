"""Attempts on a part of the budget, which are given up quietly when that part runs out."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from qmlprove.errors import LimitReached
from qmlprove.kernel.terms import Term, definitions_in
from qmlprove.kernel.usage import Context
from qmlprove.limits import Budget, part_of
from qmlprove.oracle.evaluator import qubits

PLAIN_WORK = 4_000  # for trying every input of a small term first


def looks_small(context: Context, *terms: Term) -> bool:
    """Whether the terms are small enough to try the plain evaluator first."""
    room = PLAIN_WORK >> qubits(context)
    if (size := sum(term.size for term in terms)) > room:
        return False
    return size + sum(f.body.size for term in terms for f in definitions_in(term)) <= room


@contextmanager
def trial(budget: Budget, most: int) -> Iterator[Budget]:
    """A part of the budget. When it runs out, the block is left quietly."""
    with suppress(LimitReached), part_of(budget, most) as part:
        yield part
