"""The tactics that close a goal: `refl`, `nbe`, `derive`, `witness` and `sorry`."""

from contextlib import suppress
from dataclasses import replace

from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.errors import Problem, Undecided
from qmlprove.kernel.bases import basis_state
from qmlprove.kernel.equations import SORRY, on_trust, reflexive
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import INPUT, Term, fixed_symbols, require_fits, written_symbols
from qmlprove.kernel.zipper import Zipper
from qmlprove.oracle.compare import Comparison, Difference, gap
from qmlprove.oracle.evaluator import Evaluator, Symbols, support
from qmlprove.script import verdicts
from qmlprove.script.command import Role, Verb
from qmlprove.script.context import CommandContext, Mistake
from qmlprove.script.render import counterexamples, goals
from qmlprove.script.render.chains import Chain, link_of
from qmlprove.script.state import Closing
from qmlprove.script.steps import advance
from qmlprove.syntax.elaborate.declarations import amplitude_in, term_in
from qmlprove.syntax.elaborate.terms import Elaborator
from qmlprove.syntax.parse import arguments
from qmlprove.syntax.parse.grammar import Grammar
from qmlprove.syntax.spelling import did_you_mean
from qmlprove.tactics.derive import INCOMPARABLE, derivation
from qmlprove.tactics.goal import Site


@Verb("refl", Role.TACTIC, access="free", focus="ignores")
def refl(context: CommandContext) -> None:
    """Closes a goal whose sides are the same."""
    goal = context.goal
    if not goal.statement.relation.is_equation:
        raise Problem("`refl` shows that sides are equal, and this goal says that they differ")
    if not goal.met:
        raise Problem("the sides are not the same yet", fix="`rules` lists the rewrites that apply")
    context.update(closing=Closing("refl", reflexive(goal.term(0))))


def settle(context: CommandContext) -> Comparison:
    """Ask the oracle about the goal. Raises `Problem`, with a counterexample, if it is false."""
    goal, proof = context.goal, context.proof
    if proof.truth and not proof.unconfirmed and goal.statement.relation.is_equation:
        return Comparison(None)
    stated = replace(goal.statement, lhs=goal.term(0), rhs=goal.term(1))
    found = verdicts.ask(stated, context.oracle_budget())
    if falsity := verdicts.falsity(stated, found, context.style):
        raise Problem(f"the goal is false: {falsity[0]}", fix=falsity[1])
    if found.difference:
        return found._replace(
            difference=verdicts.with_every_symbol(goal.statement, found.difference)
        )
    return found


@Verb("nbe", Role.TACTIC, focus="ignores")
def nbe(context: CommandContext) -> None:
    """Closes a true goal by comparing normal forms."""
    goal, found = context.goal, settle(context)
    if found.difference:
        trust = verdicts.trust_for(context, goal.statement, found)
        context.update(closing=Closing("nbe", witness=found.difference, trust=trust))
    else:
        middle = verdicts.equation(
            context, goal.term(0), goal.term(1), found, goal.statement.relation
        )
        context.update(closing=Closing("nbe", middle))


@Verb("derive", Role.TACTIC, focus="ignores")
def derive(context: CommandContext) -> None:
    """Closes a true goal from the axioms, and prints the derivation."""
    goal, style, budget = context.goal.at(None), context.style, context.tactic_budget()
    stated = goal.statement
    if not stated.relation.is_equation:
        difference = settle(context).difference
        assert difference
        verdicts.derive_difference(stated, difference, budget)
        values = counterexamples.witness_text(stated.context, difference, style)
        context.show(f"witness {values}".strip())
        context.update(closing=Closing("derive", witness=difference))
        return
    with suppress(Undecided):
        settle(context)
    first, second = goal.order
    sides, definitions = (goal.term(first), goal.term(second)), context.state.scope.definitions
    strict, exact = context.proof.strict, stated.relation.is_exact
    links = derivation(stated.context, *sides, definitions, budget, strict=strict, exact=exact)
    if links is None:
        raise Undecided(INCOMPARABLE)
    chain = Chain(goal.term(first), [link_of(*link) for link in links])
    for equation, reason in links:
        goal = goal.rewrite(Site(first, Zipper(goal.term(first))), equation, reason)
    advance(context, goal)
    context.update(closing=Closing("derive", reflexive(goal.term(0))))
    if not context.options.trusting:
        context.outcome.output.append(goals.chain_block(chain, style, keyword="calc"))


@Verb(
    "witness x := true",
    Role.TACTIC,
    Grammar.witness,
    offers="variables",
    access="by default",
    focus="ignores",
)
def witness(context: CommandContext) -> None:
    """Closes a ≢ or ≉ goal by an input on which the sides differ."""
    stated = context.goal.statement
    if stated.relation.is_equation:
        raise Problem("`witness` shows that sides differ, and this goal says that they are equal")
    terms, symbols = _witness_values(context, stated)
    find = _vectors_differ if stated.relation.is_exact else _outcomes_differ
    difference = find(context, stated, terms, symbols)
    trust = verdicts.trust_for_witness(context, stated, difference)
    context.update(closing=Closing("witness", witness=difference, trust=trust))


def _outcomes_differ(
    context: CommandContext, stated: Statement, terms: dict[str, Term], symbols: Symbols
) -> Difference:
    from qmlprove.oracle.experiments import at_witness

    inputs = {x: terms.get(x) or basis_state(0, type_) for x, type_ in stated.context.items()}
    budget = context.oracle_budget()
    if found := at_witness(stated.context, stated.lhs, stated.rhs, inputs, symbols, budget):
        return found
    fix = "try another input; a phase shows only in a superposition, such as |+> or |i>"
    raise Mistake(
        "the sides agree at the witness", "no outcome tells the sides apart here", fix=fix
    )


def _vectors_differ(
    context: CommandContext, stated: Statement, terms: dict[str, Term], symbols: Symbols
) -> Difference:
    evaluator = Evaluator(context.oracle_budget())
    given = {
        name: next(iter(evaluator.vector(terms[name], {}))) if name in terms else 0
        for name in stated.context
    }
    left, right = (evaluator.vector(side, given) for side in (stated.lhs, stated.rhs))
    if not support({value: a.substitute(symbols) for value, a in gap(left, right).items()}):
        both = counterexamples.vector_text(left, stated.lhs.type, symbols, context.style)
        cause = f"the sides agree here: both give {both}"
        raise Mistake("the sides agree at the witness", cause, fix="try another input")
    return Difference(given, symbols, left, right)


@Verb("sorry", Role.TACTIC, access="free", focus="ignores")
def sorry(context: CommandContext) -> None:
    """Admits the goal, and marks whatever uses it."""
    context.require_unclosed()
    goal, middle = context.proof.goal, None
    if goal and goal.statement.relation.is_equation:
        middle = on_trust(goal.term(0), goal.term(1), SORRY, exact=goal.statement.relation.is_exact)
    context.update(closing=Closing("sorry", middle, trust=frozenset([SORRY])))


def _witness_values(
    context: CommandContext, stated: Statement
) -> tuple[dict[str, Term], dict[Symbol, Amplitude]]:
    """A variable may hide a symbol of the same name. The name is then given once for each."""
    scope, unset = context.state.scope, sorted(stated.flexible | stated.fixed)
    known = [*stated.context, *(symbol.name for symbol in unset)]
    terms: dict[str, Term] = {}
    symbols: dict[Symbol, Amplitude] = {}
    for (name, span), expr in context.argument(arguments.Witness).bindings:
        symbol = next((each for each in unset if each.name == name), None)
        is_variable = name in stated.context and name not in terms
        try:
            if symbol and (not is_variable or Elaborator(scope).is_amplitude(expr)):
                symbols[symbol] = amplitude_in(expr, {})
                require_fits(symbol, symbols[symbol])
                unset.remove(symbol)
            elif is_variable:
                terms[name] = term_in(expr, scope, stated.context[name])
                if terms[name].is_mixed or written_symbols(terms[name]) | fixed_symbols(
                    terms[name]
                ):
                    raise Problem("a witness is a pure state, with no symbols in it")
                if stated.relation.is_exact and not terms[name].classical:
                    cause = "a witness is a classical input, such as true or (false, true)"
                    raise Problem(
                        cause, fix="linear maps that differ at all differ on a classical input"
                    )
            elif name == INPUT and name not in known:
                raise Problem(
                    "the sides are not operators", fix="name a variable: `witness x := true`"
                )
            elif name in known:
                raise Problem(f"`{name}` is given twice", span=span)
            else:
                fix = did_you_mean(name, known)
                raise Problem(f"`{name}` is no variable or symbol of the goal", fix=fix, span=span)
        except Problem as problem:
            raise problem.at(expr.span) from None
    missing = [name for name, type_ in stated.context.items() if type_.qubits and name not in terms]
    missing += [symbol.name for symbol in unset]
    if missing:
        raise Problem(
            f"the witness gives no value to {', '.join(missing).replace(INPUT, 'the input')}",
            fix="give it first, as in `witness |01>`"
            if INPUT in missing
            else f"add `{missing[0]} := ...`",
        )
    return terms, symbols
