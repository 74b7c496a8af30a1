"""`arith`, `simp` and `mix`."""

from contextlib import suppress

from qmlprove.kernel import equations
from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.zipper import Zipper
from qmlprove.script.command import Role, Verb
from qmlprove.script.context import CommandContext
from qmlprove.script.steps import advance, convert
from qmlprove.tactics.goal import Site
from qmlprove.tactics.moves import ARITH, MIX, SIMP


@Verb("arith", Role.TACTIC, access="by default", move=ARITH)
def arith(context: CommandContext) -> None:
    """Flattens, collects and sorts every sum in the focus."""
    convert(context)


@Verb("simp", Role.TACTIC, move=SIMP)
def simp(context: CommandContext) -> None:
    """Unfolds and simplifies as far as it can."""
    convert(context)


@Verb("mix", Role.TACTIC, access="by default", move=MIX, is_newer=True)
def mix(context: CommandContext) -> None:
    """Flattens, merges and sorts every ensemble in the focus, and drops global phases."""
    convert(context)
    goal = context.goal
    if goal.side is None and not goal.met and not goal.statement.relation.is_exact:
        with suppress(Refused):
            step = equations.mix(goal.term(0), goal.term(1))
            context.outcome.diagnostics.clear()
            advance(context, goal.rewrite(Site(0, Zipper(goal.term(0))), step, MIX.name))
