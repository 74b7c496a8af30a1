"""What only an exercise has: its rubric, `prove` or `refute`, and a definition to `answer`."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from qmlprove.errors import Problem, Undecided
from qmlprove.kernel.terms import Definition, definitions_in
from qmlprove.oracle.compare import UNCONFIRMED
from qmlprove.script import deciding, permissions
from qmlprove.script.context import Context, Mistake
from qmlprove.script.queries import isometry_class
from qmlprove.script.state import Closing, Result, Rubric
from qmlprove.syntax import commands, declarations
from qmlprove.syntax.commands import Command, Name
from qmlprove.syntax.expressions import Expr
from qmlprove.syntax.reader import RUBRIC_WORDS
from qmlprove.syntax.rulebook import rulebook
from qmlprove.syntax.spelling import did_you_mean
from qmlprove.tactics.definitions import generic_calls
from qmlprove.tactics.goal import Goal


class Score(NamedTuple):
    earned: Fraction
    points: Fraction


def score(results: Iterable[Result]) -> Score | None:
    """None if there are no exercises. Of two with one name, the later counts."""
    scores = {
        result.name: Score(rubric.points * (result.status == "proved"), rubric.points)
        for result in results
        if (rubric := result.proof.rubric)
    }
    totals = (sum(column, Fraction()) for column in zip(*scores.values(), strict=True))
    return Score(*totals) if scores else None


def _rubric(context: Context) -> Rubric:
    proof, word = context.proof, context.command.word
    if proof.rubric is None:
        raise Problem(f"`{word}` belongs to an exercise", fix="state it with `exercise`")
    earlier = [command.word for command in proof.trail.commands()[1:-1]]
    if not RUBRIC_WORDS.issuperset(earlier):
        raise Problem(f"`{word}` goes directly after the statement, before any step")
    if word in earlier and word != "require":
        raise Problem(f"this exercise has its `{word}` already")
    return proof.rubric


def points(context: Context) -> None:
    context.update(rubric=_rubric(context)._replace(points=context.argument(Fraction)))


def allow(context: Context) -> None:
    rubric, names = _rubric(context), context.argument(commands.Names).names
    resolve = _callable if context.proof.task else _usable
    allowed = frozenset(filter(None, (resolve(context, name) for name in names)))
    context.update(rubric=rubric._replace(allow=allowed))


def _callable(context: Context, name: Name) -> str:
    definitions = context.state.scope.definitions
    if name.text not in definitions:
        fix = did_you_mean(name.text, definitions) or "list what the answer may call"
        raise Problem(f"`{name.text}` is not a definition", fix=fix, span=name.span)
    return name.text


def _usable(context: Context, name: Name) -> str | None:
    state, text = context.state, name.text
    if text in permissions.RESTRICTED_WORDS or text in permissions.ALWAYS_ALLOWED:
        return permissions.RESTRICTED_WORDS.get(text)
    if text in rulebook() or text in state.facts:
        return text
    fix = did_you_mean(text, [*rulebook(), *state.facts, *permissions.RESTRICTED_WORDS])
    if text in state.scope.definitions:
        fix = "`def` allows every definition to be unfolded"
    raise Problem(f"`{text}` is no rule, tactic or earlier theorem", fix=fix, span=name.span)


def require(context: Context) -> None:
    rubric = _rubric(context)
    if not context.proof.task:
        raise Problem(
            "`require` belongs to an exercise that asks for a definition",
            fix="as in `exercise flip : def f (x : Q2)`",
        )
    context.update(rubric=rubric._replace(requirements=(*rubric.requirements, context.command)))


def choose(context: Context) -> None:
    """`prove` and `refute`."""
    proof, word = context.proof, context.command.word
    if proof.question is None or proof.goal or proof.closing:
        raise Problem(f"`{word}` is the first step of an exercise that is stated with ==?")
    stated = replace(proof.question, differ=word == "refute")
    with suppress(Undecided):
        verdict = deciding.ask(stated, context.oracle_budget())
        if found := deciding.falsity(stated, verdict, context.style):
            cause = f"the equation is {'true' if stated.differ else 'false'}: {found[0]}"
            raise Mistake(f"`{word}` is the wrong choice", cause)
        context.update(truth=True, unconfirmed=verdict.unconfirmed)
    context.update(goal=Goal.of(stated))


def check_task(context: Context, task: commands.Task) -> None:
    name, span = task.function
    if name in context.state.scope.definitions or name in context.state.scope.symbols:
        raise Problem(f"`{name}` is taken already", fix="choose another name", span=span)
    for pattern, field in task.parameters:
        if not (field or _is_typed(pattern)):
            cause = "this parameter needs a type, or else the answer could choose one"
            raise Problem(cause, fix="as in (x : Q2)", span=pattern.span)


def _is_typed(pattern: Expr) -> bool:
    return bool(pattern.type) or (pattern.form != "name" and all(map(_is_typed, pattern.children)))


def answer(context: Context) -> None:
    proof, (body,) = context.proof, context.argument(commands.Terms).terms
    task, rubric = proof.task, proof.rubric
    if not (task and rubric):
        raise Problem("`answer` belongs to an exercise that asks for a definition")
    context.require_unclosed()
    if not rubric.requirements:
        raise Problem("this exercise has no `require` for an answer to meet")
    written = commands.Define(task.function, task.parameters, body)
    definition = declarations.definition(written, context.state.scope)
    for called in definitions_in(definition.body):
        if rubric.allow is not None and called.name not in rubric.allow:
            cause = f"the answer may not call `{called.name}`"
            raise permissions.forbidden(proof, called.name, cause, body.span)
    trust = frozenset[str]()
    for requirement in rubric.requirements:
        try:
            trust |= _meet(context, definition, requirement)
        except _Shortfall as found:
            text = " ".join(requirement.text.split())
            cause = f"the answer does not meet `{text}`: {found.cause}"
            raise Mistake(f"`{text}` is not met", cause, fix=found.fix, span=body.span) from None
    context.update(closing=Closing("answer", trust=trust))


class _Shortfall(Problem):
    """Why an answer does not meet a requirement."""


def _meet(context: Context, definition: Definition, requirement: Command) -> frozenset[str]:
    """What it rests on that the definition meets the requirement."""
    claim, scope, budget = requirement.argument, context.state.scope, context.oracle_budget()
    if not isinstance(claim, commands.Claim):
        call = generic_calls(definition)[0]
        is_isometry, verdict, fix = isometry_class(call.free, call, budget, context.style)
        if not is_isometry:
            raise _Shortfall(f"it is {verdict}", fix=fix)
        if context.options.kernel_only:
            raise Undecided("the kernel proves equations only, so it cannot check an isometry")
        return frozenset([deciding.trust_in(context, UNCONFIRMED in verdict)])
    scope = scope._replace(definitions={**scope.definitions, definition.name: definition})
    try:
        stated = declarations.statement((), claim, scope)
    except Undecided as limit:
        limit.span = None
        raise
    except Problem as problem:
        cause = f"the requirement has no type, since {problem.cause}"
        raise _Shortfall(cause, fix=problem.fix) from None
    found = deciding.ask(stated, budget)
    if falsity := deciding.falsity(stated, found, context.style):
        raise _Shortfall(falsity[0], fix=falsity[1])
    return deciding.trust_for(context, stated, found)
