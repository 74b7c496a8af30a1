"""Gives several methods turns at one budget, until one of them has the answer."""

from collections.abc import Callable, Generator, Iterable
from heapq import heapify, heappop, heappush
from typing import TypeVar

from qmlprove.errors import LimitReached, Undecided
from qmlprove.limits import Budget
from qmlprove.oracle.difference import Apart
from qmlprove.oracle.trial import PLAIN_WORK, trial

Answer = TypeVar("Answer")

TURN_WORK = 500  # that one method does before the next is considered


def race(
    runners: Iterable[tuple[int, Generator[Apart | None, None, Answer | None]]],
    budget: Budget,
    lead: int,
    hints: list[Apart],
) -> Answer:
    """The first answer. Each runner's work counts as many times as the number that comes with it.

    The one that has done least goes next, and the first runner has a head start of `lead`.
    """
    queue = [(lead if n else 0, n, cost, runner) for n, (cost, runner) in enumerate(runners)]
    heapify(queue)
    doubt = Undecided("no method could compare the sides")
    while queue:
        done, place, cost, runner = heappop(queue)
        start = budget.spent
        try:
            while budget.spent < start + TURN_WORK:
                if hint := next(runner):
                    hints.append(hint)
        except StopIteration as stop:
            answer: Answer | None = stop.value
            if answer is not None:
                return answer
        except Undecided as undecided:
            if budget.spent > budget.allowance:
                raise
            doubt = undecided
        else:
            heappush(queue, (done + cost * (budget.spent - start), place, cost, runner))
    raise doubt


def retrying(work: Callable[[Budget], Answer], budget: Budget) -> Generator[None, None, Answer]:
    """Work that cannot pause, started afresh with ever more allowance."""
    allowance = PLAIN_WORK
    while True:
        with trial(budget, allowance := 4 * allowance) as part:
            try:
                return work(part)
            except LimitReached as limit:
                if part.spent <= part.allowance:
                    raise Undecided(limit.cause) from None
        budget.spend()
        yield None
