"""`arith` and `simp`."""

from qmlprove.script.command import Role, Verb
from qmlprove.script.context import CommandContext
from qmlprove.script.steps import convert
from qmlprove.tactics.moves import ARITH, SIMP


@Verb("arith", Role.TACTIC, access="by default", move=ARITH)
def arith(context: CommandContext) -> None:
    """Flattens, collects and sorts every sum in the focus."""
    convert(context)


@Verb("simp", Role.TACTIC, move=SIMP)
def simp(context: CommandContext) -> None:
    """Unfolds and simplifies as far as it can."""
    convert(context)
