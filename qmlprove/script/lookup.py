"""What the names in a tactic refer to, and whether the open proof may use them."""

from collections.abc import Iterator

from qmlprove.errors import Problem, Undecided
from qmlprove.kernel.terms import Definition, Term, Var, definitions_below
from qmlprove.script.command import verbs
from qmlprove.script.context import CommandContext, Mistake
from qmlprove.script.exercises import permissions
from qmlprove.script.state import Fact, State
from qmlprove.syntax.parse.arguments import Name, Reason
from qmlprove.syntax.rulebook import RuleEntry, rulebook
from qmlprove.syntax.spelling import did_you_mean
from qmlprove.tactics.moves import MIX, Move, cases_move, definition_move, law_move
from qmlprove.tactics.rewrite import Law


def tactic_moves() -> dict[str, Move]:
    return {word: verb.move for word, verb in verbs().items() if verb.move}


def law(context: CommandContext, name: Name) -> Law:
    try:
        if not permissions.names_a_rule(context.state, name.text):
            return _theorem(context, name.text)
        permissions.use(context, name.text)
    except Problem as problem:
        raise problem.at(name.span) from None
    return rulebook()[name.text]


def _theorem(context: CommandContext, name: str) -> Law:
    state = context.state
    if name not in state.facts:
        if name == context.proof.name:
            raise Problem(f"`{name}` is the theorem being proved; it is a rule only after `qed`")
        if name in state.scope.definitions:
            raise Problem(
                f"`{name}` is a definition", fix=f"use `unfold {name}`, or in a calc `def {name}`"
            )
        fix = f"`{name}` is a tactic of its own" if name in tactic_moves() else None
        fix = fix or did_you_mean(name, [*rulebook(), *state.facts, *tactic_moves()])
        cause = f"there is no rule or theorem `{name}`"
        raise Mistake("an unknown rule", cause, fix=fix or "`help rules` lists the rules")
    permissions.cite(context, name, state.facts[name])
    result = state.facts[name].result()
    if result.theorem:
        return result.theorem
    if result.proof.task:
        raise Problem(f"`{name}` asks for a definition, so it is not a rule")
    if result.status in ("proved", "admitted") and result.statement:
        raise Problem(f"`{name}` says that two terms differ, so it is not a rule")
    cause = f"`{name}` is not a rule, since its status is `{result.status}`"
    if result.status == "undecided":
        raise Undecided(cause)
    raise Mistake("an unproved theorem is cited", cause)


def definition(context: CommandContext, name: Name) -> Definition:
    definitions = context.state.scope.definitions
    if name.text not in definitions:
        fix = did_you_mean(name.text, definitions)
        raise Problem(f"`{name.text}` is not a definition", fix=fix, span=name.span)
    return definitions[name.text]


def move(context: CommandContext, reason: Reason) -> Move:
    name, subject = reason
    if name.text in context.state.facts and not permissions.is_reserved(name.text):
        return law_move(law(context, name))
    if name.text in permissions.tactics():
        permissions.use(context, name.text, name.span)
    match name.text:
        case "def":
            return definition_move(definition(context, subject) if subject else None)
        case "cases" if subject:
            variables = context.goal.statement.context
            if subject.text not in variables:
                raise Problem(f"`{subject.text}` is not a variable of the goal", span=subject.span)
            return cases_move(Var(subject.text, variables[subject.text]))
        case "cases":
            raise Problem("`cases` needs a variable, as in `cases x`", span=name.span)
    return tactic_moves().get(name.text) or law_move(law(context, name))


def usable_rules(state: State) -> list[RuleEntry]:
    """Those for operators and bras are offered only where the goal is written with such things."""
    goal = state.proof.goal if state.proof else None
    is_plain = goal and not (goal.statement.textbook or goal.term(0).traits or goal.term(1).traits)
    is_plain = is_plain and goal and goal.statement.relation.is_exact
    is_exact = goal and goal.statement.relation.is_exact
    return [
        entry
        for name, entry in rulebook().items()
        if not ((is_plain and entry.edition > 1) or (is_exact and entry.group == "measurement"))
        and permissions.names_a_rule(state, name)
        and permissions.may(state.proof, name)
    ]


def usable_moves(state: State, *terms: Term) -> list[Move]:
    """The definitions that the terms reach, the rules and the tactics, if they are allowed."""
    goal = state.proof.goal if state.proof else None
    is_exact = not goal or goal.statement.relation.is_exact
    tactics = [move for move in tactic_moves().values() if not (is_exact and move is MIX)]
    in_scope = [d for d in definitions_below(*terms) if state.scope.definitions.get(d.name) is d]
    return [
        *map(definition_move, in_scope if permissions.may(state.proof, "def") else []),
        *map(law_move, usable_rules(state)),
        *(move for move in tactics if permissions.may(state.proof, move.name)),
    ]


def usable_facts(state: State) -> Iterator[tuple[str, Fact]]:
    """The theorems that may be cited here. Listing one from the library does not check it."""
    for name, fact in state.facts.items():
        if permissions.obstacle(state.proof, name, fact):
            continue
        stated = fact.statement()
        if stated and stated.relation.is_equation and (fact.imported or fact.result().theorem):
            yield name, fact
