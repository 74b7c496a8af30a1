"""`cases`."""

from functools import partial

from qmlprove import limits
from qmlprove.errors import Problem
from qmlprove.kernel.terms import Var
from qmlprove.kernel.types import Q1
from qmlprove.script.command import Role, Verb
from qmlprove.script.context import CommandContext
from qmlprove.script.steps import advance
from qmlprove.syntax.parse import arguments
from qmlprove.syntax.parse.grammar import Grammar
from qmlprove.syntax.spelling import did_you_mean
from qmlprove.tactics.cases import cases


@Verb("cases x", Role.TACTIC, Grammar.names, offers="variables", access="by default")
def split(context: CommandContext) -> None:
    """Splits the focus on a variable."""
    goal, variables = context.goal, context.goal.variables()
    for name, span in context.argument(arguments.Names).names:
        if name not in variables:
            raise Problem(
                f"`{name}` is not a variable here", fix=did_you_mean(name, variables), span=span
            )
        terms = [site.place.focus for site in goal.focus()]
        if variables[name] is not Q1 and not any(name in t.free or t.absorbs for t in terms):
            raise Problem(f"the focus does not use `{name}`", span=span)
        if sum(term.size for term in terms) << variables[name].qubits > limits.CASE_SPLIT_SIZE:
            raise limits.exceeded("the size of a case split", limits.CASE_SPLIT_SIZE)
        goal = goal.converted(partial(cases, variable=Var(name, variables[name])), f"cases {name}")
    advance(context, goal)
