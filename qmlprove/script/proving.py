"""The two ends of a proof: its statement, which the oracle looks at first, and `qed`."""

from contextlib import suppress
from dataclasses import replace

from qmlprove.errors import Bug, InternalError, Problem, Span, Undecided, as_bug
from qmlprove.kernel.equations import SORRY, Theorem, reflexive
from qmlprove.kernel.statements import Statement
from qmlprove.limits import Budget
from qmlprove.script import deciding, display, exercises, explain, permissions
from qmlprove.script.context import Context, Mistake
from qmlprove.script.state import Closing, Fact, Proof, Result, Rubric, Status, Trail
from qmlprove.script.table import extended
from qmlprove.syntax import commands, declarations, listing
from qmlprove.syntax.messages import Block, Diagnostic, Severity
from qmlprove.tactics.goal import Goal

STOPS_SHORT = "the proof stops short"


def begin(context: Context) -> None:
    """Open a proof that has no goal yet."""
    command, name = context.command, commands.name_given(context.command)
    if context.state.proof:
        abandon(context, "a new statement starts before this proof's `qed`")
    line, _ = command.source.position(command.span.start)
    unnamed = command.word if command.source.is_typed else f"{command.word} at line {line}"
    label = name.text if name else unnamed
    rubric = Rubric() if command.word == "exercise" else None
    scope, strict = context.state.scope, context.state.strict
    proof = Proof(label, command, Trail(command), None, scope, strict, rubric=rubric)
    context.state = replace(context.state, proof=proof)


def state_theorem(context: Context) -> None:
    name = commands.name_given(context.command)
    if name and (owner := _owner(context)):
        cause = f"`{name.text}` is the name of {owner}"
        raise Mistake("a name is taken", cause, fix="choose another name", span=name.span)
    if name and (earlier := context.state.facts.get(name.text)):
        _warn_of_replacing(context, name, earlier)
    if task := context.proof.task:
        exercises.check_task(context, task)
        return
    _, parameters, claim = context.argument(commands.State)
    stated = declarations.statement(parameters, claim, context.state.scope)
    context.update(symbols=declarations.own_symbols(parameters))
    if claim.relation == "==?":
        context.update(question=stated)
        return
    context.update(goal=Goal.of(stated))
    if context.options.interactive and stated.context:
        heading = f"{context.command.word} {name.text if name else ''}".strip()
        context.show(f"{heading} {listing.context_text(stated.context, context.style)}".strip())
    if not context.options.trusting:
        consult_oracle(context, stated, context.glance())


def _warn_of_replacing(context: Context, name: commands.Name, earlier: Fact) -> None:
    same = commands.wording(earlier.header) == commands.wording(context.command)
    if earlier.imported:
        context.report("note", f"this `{name.text}` hides the one that was imported", name.span)
    elif not (context.options.interactive and same):
        message = f"this `{name.text}` replaces the one that was stated earlier"
        context.report("warning", message, name.span, "to keep both, choose another name")


def _owner(context: Context) -> str | None:
    """What has the open proof's name, if the proof may not take that over."""
    proof = context.proof
    if permissions.is_rule(proof.name):
        return "a rule"
    fact = context.state.facts.get(proof.name)
    return "an exercise" if fact and fact.is_exercise and not proof.rubric else None


def consult_oracle(context: Context, stated: Statement, budget: Budget) -> None:
    """Note in the proof whether its statement is true, if the budget is enough to tell."""
    with suppress(Undecided):
        found = deciding.ask(stated, budget)
        falsity = deciding.falsity(stated, found, context.style)
        context.update(truth=not falsity, unconfirmed=found.unconfirmed)
        if falsity:
            reason, fix = falsity
            diagnostic = _about_statement(context, f"the statement is false: {reason}", fix)
            context.update(failure=("false", diagnostic))


def _about_statement(
    context: Context, message: str, fix: str | None = None, severity: Severity = "error"
) -> Diagnostic:
    header = context.proof.header
    span = header.span
    if isinstance(header.argument, commands.State):
        span = Span(header.argument.claim.lhs.span.start, span.end)
    diagnostic = Diagnostic(severity, message, header.source, span, fix)
    context.outcome.diagnostics.append(diagnostic)
    return diagnostic


def qed(context: Context) -> None:
    proof = context.proof
    goal, closing = proof.goal, proof.closing
    if proof.failure:
        if proof.failure[0] == "false" and _is_complete(proof) and not proof.trust:
            raise InternalError(f"the kernel proved `{proof.name}`, which the oracle refutes")
        finish(context, proof.failure[0])
        return
    if not _is_complete(proof):
        raise _stops_short(context, context.goal)
    theorem = None
    if goal and not goal.statement.differ:
        middle = closing.middle if closing and closing.middle else reflexive(goal.term(0))
        theorem = Theorem(proof.name, goal.statement, goal.joined(middle))
    if SORRY in proof.trust:
        finish(context, "admitted", theorem)
        return
    if proof.trust and context.options.kernel_only:
        raise Undecided("this proof cites a theorem that rests on the oracle")
    if goal and closing and closing.witness and closing.witness.symbols:
        _name_the_values(context, goal.statement, closing)
    finish(context, "proved", theorem)


def _is_complete(proof: Proof) -> bool:
    goal = proof.goal
    return bool(proof.closing or (goal and not goal.statement.differ and goal.met))


def _name_the_values(context: Context, stated: Statement, closing: Closing) -> None:
    """`!=` is easily taken to mean that the sides differ for all values."""
    assert closing.witness
    given, symbols = closing.witness.given, closing.witness.symbols
    message = (
        f"{context.style.relation(True)} says only that the sides differ for some values, "
        f"and they do at {explain.assignment(stated.context, given, symbols, context.style)}"
    )
    if closing.tactic == "witness":
        _about_statement(context, message, severity="note")
    else:
        _about_statement(context, message, "they may still be equal at other values", "warning")


def _stops_short(context: Context, goal: Goal) -> Problem:
    if goal.statement.differ:
        fix = "give an input on which the sides differ, with `witness`"
        return Mistake(STOPS_SHORT, STOPS_SHORT, fix=fix)
    cause = f"{STOPS_SHORT}: the sides are not the same yet"
    if context.options.interactive:
        return Mistake(STOPS_SHORT, cause, fix="`hint` gives a next step, and `abort` gives up")
    sides = display.goal_block(goal.at(None), context.style.narrower(4)).text
    return Mistake(STOPS_SHORT, f"{cause}\n{sides}")


def abandon(context: Context, cause: str) -> None:
    """End a proof that never reached `qed`."""
    if not context.proof.failure:
        context.update(failure=("failed", _about_statement(context, cause)))
    assert context.proof.failure
    finish(context, context.proof.failure[0])


def finish(context: Context, status: Status, theorem: Theorem | None = None) -> None:
    proof = context.proof
    if status in ("failed", "admitted", "undecided") and proof.truth is None and proof.goal:
        try:
            consult_oracle(context, proof.goal.statement, context.oracle_budget())
        except (Problem, InternalError, RecursionError) as error:
            header, status, theorem = proof.header, status_of_a_bug(context), None
            diagnostic = Diagnostic.of(Bug(as_bug(error)), header.source, header.span)
            context.outcome.diagnostics.append(diagnostic)
            context.update(failure=(status, diagnostic))
        if context.proof.truth is False:
            status, theorem = "false", None
    proof = context.proof
    result = Result(proof, status, theorem)
    context.outcome.results.append(result)
    is_named = commands.name_given(proof.header) and not _owner(context)
    spent = 0 if proof.rubric else context.state.spent
    state = context.state = replace(context.state, proof=None, spent=spent)
    if is_named:
        context.state = state.with_facts(extended(state.facts, proof.name, Fact.of(result)))
    if context.options.interactive and status == "proved":
        context.outcome.output.append(Block("success", f"{proof.name}: proved"))
    elif context.options.interactive:
        context.say(f"{proof.name}: {status}")


def status_of_a_bug(context: Context) -> Status:
    """A student loses no marks for good over one: `undecided` asks the teacher to look."""
    return "undecided" if context.options.marking else "error"


def abort(context: Context) -> None:
    if not context.options.interactive:
        abandon(context, "the proof is given up with `abort`")
        return
    context.say(f"{context.proof.name}: given up; `undo` brings it back")
    context.state = replace(context.state, proof=None)
