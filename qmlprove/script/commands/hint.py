"""`rules` and `hint`. Each suggestion is a command that does what is shown, exactly as printed."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from qmlprove import limits
from qmlprove.errors import Problem, Undecided
from qmlprove.kernel.binding import alpha_equal
from qmlprove.kernel.equations import SORRY, Equation, Theorem, mix
from qmlprove.kernel.statements import Hypothesis
from qmlprove.kernel.terms import Call, Term, Var, definitions_in
from qmlprove.limits import Budget
from qmlprove.script import lookup, verdicts
from qmlprove.script.command import Role, Verb
from qmlprove.script.commands.close import settle
from qmlprove.script.context import CommandContext
from qmlprove.script.exercises import permissions
from qmlprove.script.render import counterexamples, goals
from qmlprove.script.state import State
from qmlprove.syntax.parse.grammar import Grammar
from qmlprove.syntax.rulebook import rulebook
from qmlprove.tactics.advice.calc import ADVICE_NODES, sufficient_moves
from qmlprove.tactics.advice.planner import Planner, Suggestion
from qmlprove.tactics.advice.rewrite import matches_anything
from qmlprove.tactics.arith import arith
from qmlprove.tactics.calc import join
from qmlprove.tactics.cases import cases
from qmlprove.tactics.goal import Goal
from qmlprove.tactics.matching.theorems import TermMatch
from qmlprove.tactics.moves import MIX, SIMP, SYMMETRIC, cases_move, law_move
from qmlprove.tactics.numbering import TermNumbers
from qmlprove.tactics.rewrite import Law, command_for, rewrites
from qmlprove.tactics.unfold import unfold

PLANNING_WORK = 400_000  # for one plan of `hint`
LISTED_MATCHES = 4
HUMAN_PLAN, SHORT_PLAN, LONG_PLAN = 12, 40, 2_000
SCREEN_LINES = 18  # for the list of `rules`, which leaves room for the goal
NUDGES = {
    "qed": "the sides are the same; type `qed`",
    "top": "the next step is outside the focus; `top` widens it",
    "unfold": "put a definition in the place of its name",
    "cases": "split on a variable",
    "arith": "what is left is arithmetic on sums",
    "mix": "what is left is a comparison of two ensembles",
    "witness": "look for an input on which the sides differ",
    "calc": "several of the allowed rules, taken together, join the two sides",
}
SIMPLIFYING_LAWS = (
    *("expand", "dagger_dagger", "dagger_product", "dagger_sum", "dagger_tensor", "dagger_outer"),
    "dagger_bra",
    *("measure_basis", "discard_basis", "discard_gate", "phase"),
    *("ctrl_basis", "ctrl_product", "on_basis", "linear", "wires"),
)


def candidate_theorems(state: State, goal: Goal) -> Iterator[Law]:
    """The theorems of which a side has the shape of something in the goal."""
    terms = [site.place.focus for site in goal.at(None).sites()]
    has_operators = goal.statement.textbook and any(term.form == "call" for term in terms)
    yield from lookup.hypotheses(state)
    for name, fact in lookup.usable_facts(state):
        stated = fact.statement()
        sides = [stated.lhs, stated.rhs] if stated else []
        pairs = [(s, t) for s in sides if not s.is_value for t in terms if s.form == t.form]
        unknowns = stated.flexible_unknowns if stated else []
        fits = any(TermMatch(unknowns).fits(side, term) for side, term in pairs)
        if stated and not fits and has_operators:
            from qmlprove.tactics.gates.identities import matches

            fits = any(next(matches(stated, term), None) for term in terms if term.type.factors)
        if fits and (theorem := lookup.offered(state, name)):
            yield theorem


def applicable(state: State, goal: Goal) -> Iterator[Suggestion]:
    """What changes the focus: definitions, then rules and theorems forwards, then backwards."""
    budget = Budget("looking ahead", limits.GLANCE_WORK)
    called = dict.fromkeys(d for site in goal.focus() for d in definitions_in(site.place.focus))
    conversions: dict[str, Callable[[Term], Equation | None]] = {
        f"unfold {d.name}": partial(unfold, definition=d, budget=budget)
        for d in called
        if state.scope.definitions.get(d.name) is d and permissions.may(state.proof, "def")
    }
    if permissions.may(state.proof, "mix") and not goal.statement.relation.is_exact:
        conversions["mix"] = lambda term: MIX.convert(term, budget)
    if permissions.may(state.proof, "arith"):
        conversions["arith"] = partial(arith, budget=budget)
    for command, conversion in conversions.items():
        with suppress(Problem):
            if (after := goal.converted(conversion, command)) is not goal:
                yield Suggestion(command, after)
    entries = sorted(lookup.usable_rules(state), key=lambda entry: entry.name in SYMMETRIC)
    laws = [*candidate_theorems(state, goal), *entries]
    for backward in (False, True):
        for law in laws:
            if backward and (matches_anything(law, backward) or law.name in SYMMETRIC):
                continue
            with suppress(Undecided):
                for number, after in enumerate(
                    islice(rewrites(goal, law, backward), LISTED_MATCHES), 1
                ):
                    if after.last and not alpha_equal(after.last.local.lhs, after.last.local.rhs):
                        yield Suggestion(command_for(law, backward, number), after)


def _usefulness(goal: Goal, step: Suggestion) -> tuple[bool, bool, bool, bool]:
    """What ends the proof comes first, and rewrites that go backwards last."""
    words = step.command.split()
    entry = rulebook().get(words[1]) if words[0] == "rw" else None
    is_low_level = goal.statement.textbook and (words[0] == "unfold" or bool(entry and entry.forms))
    return not step.goal.met, "<-" in words, is_low_level, _growth(goal, step.goal) >= 0


def ranked(state: State, goal: Goal) -> list[Suggestion]:
    """The most useful first; or by name, where that order would be a hint."""
    found = list(applicable(state, goal))
    if state.settings.hints == "full":
        return sorted(found, key=partial(_usefulness, goal))
    return sorted(found, key=lambda step: ("<-" in step.command, step.command.split()[1:]))


def distinct(steps: list[Suggestion]) -> list[Suggestion]:
    """The first of the steps that lead to each goal."""
    numbers, first = TermNumbers(), dict[tuple[int, int], Suggestion]()
    for step in steps:
        first.setdefault((numbers.of(step.goal.term(0)), numbers.of(step.goal.term(1))), step)
    return list(first.values())


@Verb("rules", Role.QUERY, Grammar.option, builds_terms=True)
def rules(context: CommandContext) -> None:
    """Numbers the most useful rewrites that apply, or with `all`, every one; type a number to take
    one.
    """
    goal, style = context.goal, context.style
    if context.argument(str) not in ("", "all"):
        raise Problem("`rules` takes nothing, or `all`", fix="`help NAME` explains one rule")
    found = ranked(context.state, goal)
    found = found if context.argument(str) else distinct(found)
    if not found:
        wider = "" if goal.side is None else "; `top` widens it"
        split = "; `cases` splits on a variable" * permissions.may(context.proof, "cases")
        allowed = "allowed " * bool(context.proof.rubric)
        context.say(f"no {allowed}rewrite simplifies the focus{wider}{split}")
        return
    column, lines = max(len(step.command) for step in found) + 7, 0
    for number, (command, after) in enumerate(found, 1):
        change, label = after.changes(since=goal.last)[0], f"{number:>3}  {command}"
        text = goals.listed_rewrite(label, column, change, style)
        if (lines := lines + 1 + text.count("\n")) > SCREEN_LINES and not context.argument(str):
            break
        context.show(text)
        context.outcome.choices.append(command)
    remarks = ["type a number to take that step"] * context.options.interactive
    if hidden := len(found) - len(context.outcome.choices):
        remarks.append(f"`rules all` lists {hidden} more")
    if remarks:
        context.say("; ".join(remarks))


@Verb("hint", Role.QUERY, builds_terms=True)
def hint(context: CommandContext) -> None:
    """Gives a next step that leads to qed."""
    level = context.state.settings.hints
    if level == "none":
        raise Problem(
            "this sheet has turned hints off", fix="`rules` lists the rewrites that apply"
        )
    command, remark = next_step(context)
    if level == "nudge":
        context.say(nudge(context.state, command))
        return
    context.show(f"{command}  -- {remark}" if remark else command)
    context.outcome.choices = [command]


def nudge(state: State, command: str) -> str:
    """The kind of step that a command is, without what one would need to type it."""
    word, *rest = [each for each in command.split() if each != "<-"]
    if word != "rw":
        return NUDGES.get(word, "the rest is routine: a tactic that works in bulk will do it")
    if any(given.name == rest[0] for given in (state.proof.hypotheses if state.proof else ())):
        return "use something that is assumed"
    if not permissions.names_a_rule(state, rest[0]):
        return "use a theorem, or an earlier exercise"
    return f"rewrite by a rule of the group `{rulebook()[rest[0]].group}`; `help rules` lists them"


def next_step(context: CommandContext) -> tuple[str, str]:
    """The command that `hint` suggests, and a remark on where it leads."""
    if context.proof.closing:
        return "qed", ""
    goal, may = context.goal, partial(permissions.may, context.proof)
    closers = [word for word in ("derive", "nbe") if may(word)]
    is_settled = goal.statement.relation.is_equation and (
        goal.met or verdicts.by_rewriting(goal.remaining)
    )
    difference = None if is_settled else settle(context).difference
    if difference and not may("witness"):
        if not closers:
            raise Problem("this exercise allows no tactic that shows two sides to differ")
        return closers[0], "and then qed"
    if difference:
        variables = goal.statement.context
        values = counterexamples.witness_text(variables, difference, context.style)
        return f"witness {values}".strip(), "the sides differ there"
    if goal.met:
        return "qed", "the sides are the same"
    candidates = [*candidate_theorems(context.state, goal), *_named_theorems(context)]
    theorems = [law for law in {law.name: law for law in candidates}.values() if _is_proved(law)]

    def planned(most: int) -> tuple[str, str] | None:
        budget = Budget("planning", PLANNING_WORK)
        plan, nodes = None, Budget("planning", ADVICE_NODES)
        with suppress(Undecided), limits.counting_nodes(nodes):
            plan = Planner(context.state.scope.definitions, theorems, may, budget).plan(goal, most)
        return _first_of([step.command for step in plan or []])

    found = _first_of(by_theorems(context.state, goal))
    found = found or _by_mixing(context, goal) or planned(HUMAN_PLAN)
    found = found or _in_bulk(context, goal) or planned(LONG_PLAN)
    if (
        found is None
        and closers
        and (goal.statement.is_general or not goal.statement.relation.is_exact)
    ):
        found = closers[0], "and then qed"
    if found is None and context.proof.rubric:
        found = _in_one_link(context, goal, theorems)
    if found is None:
        unproved = [law.name for law in _named_theorems(context) if not _is_proved(law)]
        fix = ", or ".join(
            [f"`{word}`" for word in closers] or [f"proving `{n}` first" for n in unproved]
        )
        raise Undecided(
            "the goal is true, but no way to `qed` was found",
            fix=f"try {fix}" if fix else "`rules` lists the rewrites that are allowed",
        )
    return found


def _first_of(plan: list[str]) -> tuple[str, str] | None:
    if not plan:
        return None
    return plan[0], "and then qed" if len(plan) == 1 else f"{len(plan)} steps from qed"


def by_theorems(state: State, goal: Goal, *, admitted: bool = False) -> list[str]:
    """A proof by theorems that make the goal smaller, and by the laws of operators; or nothing."""
    laws = {law.name: law for law in lookup.usable_rules(state)}

    def shrinking(goal: Goal) -> Iterator[Suggestion]:
        for law in filter(None if admitted else _is_proved, candidate_theorems(state, goal)):
            for after in islice(rewrites(goal, law), 1):
                if after.met or _growth(goal, after) < 0 or _is_assumed(law, goal, after):
                    yield Suggestion(command_for(law, False, 1), after)
        for law in (laws[name] for name in SIMPLIFYING_LAWS if name in laws):
            for after in islice(rewrites(goal, law), 1):
                yield Suggestion(command_for(law, False, 1), after)

    plan: list[str] = []
    with suppress(Undecided):
        most = (
            HUMAN_PLAN
            if goal.statement.textbook and permissions.may(state.proof, "simp")
            else SHORT_PLAN
        )
        while not goal.met and len(plan) < most and (step := next(shrinking(goal), None)):
            plan.append(step.command)
            goal = step.goal
        return plan if goal.met else []
    return []


def _is_assumed(law: Law, before: Goal, after: Goal) -> bool:
    """Whether a hypothesis has left fewer calls of unknowns, as `U ψ ≡ e^(iθ) ψ` does."""

    def calls(goal: Goal) -> int:
        parts = (*goal.term(0).subterms(), *goal.term(1).subterms())
        return sum(isinstance(part, Call) and part.definition.is_unknown for part in parts)

    is_hypothesis = isinstance(law, Theorem) and isinstance(law.statement, Hypothesis)
    return is_hypothesis and calls(after) < calls(before)


def _by_mixing(context: CommandContext, goal: Goal) -> tuple[str, str] | None:
    """`mix`, if need be after `simp`."""
    if goal.statement.relation.is_exact or not permissions.may(context.proof, "mix"):
        return None
    if goal.side is not None:
        return "top", "the next step needs both sides"
    budget = context.tactic_budget()
    for word in ("mix", "simp") if permissions.may(context.proof, "simp") else ("mix",):
        with suppress(Problem):
            after = (
                goal.converted(lambda term: SIMP.convert(term, budget), "")
                if word == "simp"
                else goal
            )
            mix(after.term(0), after.term(1))
            return word, "and then qed" if after.met or word == "mix" else "and then mix"
    return None


def _growth(before: Goal, after: Goal) -> int:
    return sum(after.term(side).size - before.term(side).size for side in (0, 1))


def _named_theorems(context: CommandContext) -> list[Law]:
    """The theorems that `allow` lists. They are meant to be used, even if they fit only later."""
    rubric, facts = context.proof.rubric, context.state.facts
    names = sorted(facts.keys() & rubric.allow) if rubric and rubric.allow else []
    return [theorem for name in names if (theorem := lookup.offered(context.state, name))]


def _in_one_link(
    context: CommandContext, goal: Goal, theorems: list[Law]
) -> tuple[str, str] | None:
    """Search among the allowed moves, for exercises that forbid what the planner needs."""
    if context.proof.strict:
        return None
    first, second = (goal.term(side) for side in goal.order)
    moves = [*lookup.usable_moves(context.state, first, second), *map(law_move, theorems)]
    found = sufficient_moves(first, second, moves)
    if found is None:
        if permissions.may(context.proof, "cases"):
            moves += [cases_move(Var(*variable)) for variable in goal.statement.context.items()]
        with suppress(Undecided):
            found = moves if join(first, second, moves, context.tactic_budget()) else None
    if not found:
        return None
    style, reasons = context.style, ", ".join(move.name for move in found)
    link = f"{style.relation(goal.statement.relation)} {style.line(second)}  by {reasons}"
    return f"calc {style.line(first)}\n  {link}", "and then qed"


def _is_proved(law: Law) -> bool:
    return not (isinstance(law, Theorem) and SORRY in law.equation.trust)


def _in_bulk(context: CommandContext, goal: Goal) -> tuple[str, str] | None:
    """Suggest `simp`, if need be after `cases`, for goals that are too large for single rules."""
    if not permissions.may(context.proof, "simp"):
        return None
    whole, variables = goal.at(None), goal.statement.context
    budget = context.tactic_budget()

    def simplify(term: Term) -> Equation | None:
        return SIMP.convert(term, budget)

    with suppress(Problem):
        step = ("simp", "and then qed")
        if not whole.converted(simplify, "").met:
            if not permissions.may(context.proof, "cases"):
                return None
            step = (f"cases {' '.join(variables)}", "and then simp")
            for name, type_ in variables.items():
                whole = whole.converted(partial(cases, variable=Var(name, type_)), "")
            if not whole.converted(simplify, "").met:
                return None
        return step if goal.side is None else ("top", "the next step needs both sides")
    return None
