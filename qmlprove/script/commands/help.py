"""`help`: the commands, and the rules as `rules/` states them."""

from qmlprove.errors import Problem
from qmlprove.script.command import Role, Verb, families, verbs
from qmlprove.script.context import CommandContext
from qmlprove.syntax.elaborate.declarations import open_terms
from qmlprove.syntax.parse.cursor import Cursor
from qmlprove.syntax.parse.expressions import ExpressionParser
from qmlprove.syntax.parse.grammar import Grammar
from qmlprove.syntax.print import listing
from qmlprove.syntax.print.terms import Style
from qmlprove.syntax.rulebook import RuleEntry, axioms, rulebook
from qmlprove.syntax.scope import Scope
from qmlprove.syntax.source import Source
from qmlprove.syntax.spelling import did_you_mean
from qmlprove.tactics.rewrite import by_law

TERMS = """\
false   true   ()   (t, u)      -- classical values and pairs
let (x, y) = t in u             -- naming shares; it never clones
if° t then u else w             -- also written ifo or if
zero   κ*t   t + u   |0>  |+>   -- superpositions
1/√2   sqrt(2)   e^(iπ/4)       -- amplitudes are exact
Q1   Q2   Q2 * Q2   Q2^3        -- types
t ≡ u   t == u   t ≢ u   t != u"""


def example_of(entry: RuleEntry, style: Style) -> str:
    """The rule's example, rewritten by the rule itself."""
    expr = ExpressionParser(Cursor(Source(entry.example, entry.name))).expression()
    _, (term,) = open_terms([expr], Scope())
    equation = by_law(entry, term)
    assert equation, f"the example of {entry.name} does not fit it"
    return f"{style.line(term)} {style.relation()} {style.line(equation.rhs)}"


@Verb("help if_if", Role.QUERY, Grammar.rest_of_line, offers="topics")
def help_(context: CommandContext) -> None:
    """Explains a command, a rule or a name."""
    topic, state, style = context.argument(str), context.state, context.style
    if not topic:
        _overview(context)
    elif topic == "terms":
        context.show(TERMS)
    elif topic == "rules":
        _rule_list(context)
    elif topic in rulebook():
        _rule(context, rulebook()[topic])
    elif topic in state.scope.definitions:
        context.show(listing.definition_text(state.scope.definitions[topic], style))
    elif topic in state.facts and (stated := state.facts[topic].statement()):
        context.show(listing.statement_text(f"theorem {topic}", stated, style))
    elif (verb := verbs().get(topic)) and verb.summary:
        context.say(f"`{topic}` {verb.summary}. For example:")
        context.show("  " + verb.example.replace("\n", "\n  "))
    else:
        known = [*verbs(), *rulebook(), *state.scope.definitions, *state.facts, "terms"]
        raise Problem(
            f"there is no help on `{topic}`", fix=did_you_mean(topic, known) or "try `help`"
        )


def _overview(context: CommandContext) -> None:
    for purpose, group in families().items():
        context.say(f"{purpose}: {', '.join(verb.word for verb in group if verb.listed)}")
    context.say(
        "\n`help rw` explains a command, `help rules` lists the rules, and `help terms` shows the "
        "notation. Tab completes names, and turns \\equiv, \\sqrt or \\theta into symbols. "
        "New here? Type `tutorial`."
    )


def _rule_list(context: CommandContext) -> None:
    groups: dict[str, list[str]] = {}
    for entry in rulebook().values():
        groups.setdefault(entry.group, []).append(entry.name)
    for group, names in groups.items():
        context.say(f"{group}: {', '.join(names)}")
    context.say("\n`help if_if` explains one; in a proof, `rules` lists those that apply.")


def _two_lines(equation: str, style: Style) -> str:
    fits = len(equation) + 2 <= style.width
    return (
        f"  {equation}"
        if fits
        else "    " + equation.replace(" ≡ ", "\n  ≡ ").replace(" == ", "\n == ")
    )


def _rule(context: CommandContext, entry: RuleEntry) -> None:
    context.say(f"{entry.name} ({'axiom' if entry.name in axioms().rules else 'derived rule'})")
    for equation in entry.equations:
        context.show(_two_lines(equation, context.style))
    for condition in entry.conditions:
        context.say(f"  where {condition}")
    context.say(f"{entry.about} For example:")
    context.show(_two_lines(example_of(entry, context.style), context.style))
