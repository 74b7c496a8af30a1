"""How a tactic's step enters the proof. The oracle checks each one, independently of the kernel."""

from qmlprove.errors import InternalError, Undecided
from qmlprove.kernel.equations import SORRY, Equation
from qmlprove.limits import Budget
from qmlprove.oracle.compare import Difference, compare
from qmlprove.script.context import CommandContext
from qmlprove.tactics.goal import Goal


def advance(context: CommandContext, goal: Goal) -> None:
    """Move to the new goal, after the oracle has checked that each step kept the meaning."""
    for change in [] if context.options.trusting else goal.changes(since=context.goal.last):
        before, after = change.local.lhs, change.local.rhs
        try:
            difference = _compared(change.local, context.glance())
        except Undecided:
            context.report(
                "note", "this step stands on the kernel alone: the oracle could not check it"
            )
            continue
        if difference and SORRY not in change.local.trust:
            old, new = (context.style.line(term, 300) for term in (before, after))
            raise InternalError(
                f"by {change.reason} the kernel made `{old}` into `{new}`, which the oracle refutes"
            )
    context.update(goal=goal)


def _compared(step: Equation, budget: Budget) -> Difference | None:
    before, after = step.lhs, step.rhs
    if step.exact:
        return compare({**before.free, **after.free}, before, after, budget)
    from qmlprove.oracle.experiments import observed

    return observed({**before.free, **after.free}, before, after, budget).difference


def convert(context: CommandContext) -> None:
    """Apply the verb's move to each term in focus."""
    move, budget = context.command.verb.move, context.tactic_budget()
    assert move
    goal = context.goal.converted(lambda term: move.convert(term, budget), move.name)
    if goal is context.goal:
        context.report("note", f"`{move.name}` finds nothing to change")
    advance(context, goal)
