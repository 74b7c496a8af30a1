"""Runs one command on a state. Every front end goes through `run`, so they cannot disagree."""

from collections.abc import Callable
from importlib import import_module

from qmlprove import limits
from qmlprove.errors import Bug, InternalError, Problem, Span, as_bug
from qmlprove.script import (
    closing,
    defining,
    exercises,
    metering,
    misreadings,
    permissions,
    proving,
    queries,
    steps,
)
from qmlprove.script.context import Context, Options, Outcome
from qmlprove.script.state import State, Status, Trail
from qmlprove.syntax.commands import Command, Malformed
from qmlprove.syntax.messages import Diagnostic
from qmlprove.syntax.reader import RUBRIC_WORDS, STATEMENT_WORDS
from qmlprove.syntax.source import Source

Handler = Callable[[Context], None]


def _deferred(module: str, name: str) -> Handler:
    """A handler whose module is loaded on first use, since many scripts never need it."""
    return lambda context: getattr(import_module(f"qmlprove.script.{module}"), name)(context)


DECLARATIONS: dict[str, Handler] = {
    "def": defining.define,
    "symbol": defining.declare,
    "set": defining.set_,
    "import": _deferred("importing", "import_"),
    **dict.fromkeys(STATEMENT_WORDS, proving.state_theorem),
}
QUERIES: dict[str, Handler] = {
    "type": queries.type_,
    "nf": queries.nf,
    "nf tree": queries.nf,
    "matrix": queries.matrix,
    "inner": queries.inner,
    "decide": queries.decide,
    "show": queries.show,
    "search": queries.search,
    "rules": _deferred("suggestions", "rules"),
    "hint": _deferred("suggestions", "hint"),
    "help": _deferred("manual", "help_"),
}
TACTICS: dict[str, Handler] = {
    **dict.fromkeys(["lhs", "rhs", "top", "up", "down", "symm"], steps.move_focus),
    "focus": steps.focus,
    "rw": steps.rewrite,
    "unfold": steps.unfold_or_fold,
    "fold": steps.unfold_or_fold,
    "arith": steps.tidy,
    "simp": steps.tidy,
    "cases": steps.cases,
    "calc": _deferred("links", "calc"),
    "==": _deferred("links", "link"),
    "refl": closing.refl,
    "nbe": closing.nbe,
    "derive": closing.derive,
    "witness": closing.witness,
    "sorry": closing.sorry,
    "prove": exercises.choose,
    "refute": exercises.choose,
    "answer": exercises.answer,
}
RUBRIC: dict[str, Handler] = {
    "points": exercises.points,
    "allow": exercises.allow,
    "require": exercises.require,
}
HANDLERS = DECLARATIONS | QUERIES | TACTICS | RUBRIC | {"qed": proving.qed, "abort": proving.abort}
BUILDING = frozenset([*TACTICS, "rules", "hint", "nf", "nf tree"])
METERED = frozenset([*STATEMENT_WORDS, *TACTICS, "qed"])


def is_declaration(command: Command) -> bool:
    return command.word in DECLARATIONS and command.word not in STATEMENT_WORDS


def run(state: State, command: Command, options: Options) -> Outcome:
    """A command that is refused leaves the state as it was, except that a script's proof fails."""
    context = Context(state, command, options, run)
    word, proof = command.word, state.proof
    in_proof = word not in DECLARATIONS and word not in QUERIES
    with limits.deep_recursion():
        if word in STATEMENT_WORDS:
            proving.begin(context)
        elif proof and in_proof:
            context.update(trail=Trail(command, proof.trail))
        # After a script's first wrong step, the rest of the proof would only add noise.
        skipped = proof and proof.failure and not options.interactive
        skipped = skipped and word not in ("qed", "abort", *RUBRIC_WORDS)
        if not (skipped and (in_proof or word in ("rules", "hint"))):
            ready, metered = context.state, word in METERED and metering.applies(context)
            try:
                if metered:
                    metering.admit(context)
                _dispatch(context)
            except (Problem, InternalError, RecursionError) as error:
                problem = error if isinstance(error, Problem) else Bug(as_bug(error))
                context.state = state if options.interactive else ready
                _refuse(context, problem, in_proof)
            if metered and not (options.interactive and context.outcome.refused):
                metering.bill(context)
    context.outcome.state = context.state
    return context.outcome


def _dispatch(context: Context) -> None:
    command = context.command
    if isinstance(command.argument, Malformed):
        raise command.argument.problem
    if command.word not in HANDLERS:
        word = f"`{command.word}`" if command.word != "number" else "choosing a rewrite by number"
        raise Problem(f"{word} works in the REPL only")
    if command.word in TACTICS and (needed := permissions.needed_for(command.word)):
        permissions.use(context, needed)
    if not context.options.trusting:
        for doubt in misreadings.misreadings(command, context.state.local_scope()):
            context.report("warning", doubt.cause, doubt.span, doubt.fix)
    if command.word in BUILDING:
        with limits.counting_nodes(context.node_budget()):
            HANDLERS[command.word](context)
    else:
        HANDLERS[command.word](context)


def _refuse(context: Context, problem: Problem, in_proof: bool) -> None:
    command, outcome = context.command, context.outcome
    diagnostic = Diagnostic.of(problem, command.source, command.span)
    outcome.refused, outcome.problem = True, problem
    if context.options.interactive:
        outcome.diagnostics, outcome.output, outcome.results = [diagnostic], [], []
        return
    outcome.diagnostics.append(diagnostic)
    is_statement = command.word in STATEMENT_WORDS
    if context.state.proof and (in_proof or is_statement):
        status: Status = (
            "undecided" if diagnostic.undecided else "error" if is_statement else "failed"
        )
        failure = context.proof.failure or (status, diagnostic)
        if diagnostic.is_bug:
            failure = (proving.status_of_a_bug(context), diagnostic)
        context.update(failure=failure)
        if command.word == "qed":
            proving.qed(context)


def end_of_text(state: State, source: Source, options: Options) -> Outcome:
    """Ends a proof that the text leaves open."""
    end = Span(len(source.text), len(source.text))
    context = Context(state, Command("end", None, source, end), options, run)
    if state.proof:
        with limits.deep_recursion():
            proving.abandon(context, "the text ends before this proof's `qed`")
    context.outcome.state = context.state
    return context.outcome
