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
    """Run the methods in turns, and return the first answer.

    The one that has done least work goes next. Each runner's work is multiplied by the cost that
    comes with it, and the first has a head start of `lead`.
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
    """Make a method of work that cannot pause, by restarting it with a growing allowance."""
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
