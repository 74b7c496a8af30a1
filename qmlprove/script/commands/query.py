"""Commands that ask and change nothing."""

from qmlprove import limits
from qmlprove.kernel.terms import Call, Term
from qmlprove.kernel.usage import Context as Variables
from qmlprove.oracle.evaluator import Evaluator, inputs, qubits, support
from qmlprove.oracle.isometry import inner_product
from qmlprove.oracle.orthogonality import Judge
from qmlprove.oracle.quote import normal_form
from qmlprove.script import verdicts
from qmlprove.script.command import Role, Verb
from qmlprove.script.context import CommandContext
from qmlprove.script.render import matrices
from qmlprove.syntax.diagnostics import Block, MatrixValue
from qmlprove.syntax.elaborate import declarations
from qmlprove.syntax.parse import arguments
from qmlprove.syntax.parse.expressions import Expr
from qmlprove.syntax.parse.grammar import Grammar
from qmlprove.syntax.print import listing
from qmlprove.tactics.matching import patterns


def _terms(context: CommandContext) -> tuple[Variables, list[Term]]:
    exprs = context.argument(arguments.Terms).terms
    return declarations.open_terms(exprs, context.state.local_scope())


def _answer(context: CommandContext, text: str, value: Term | MatrixValue) -> None:
    context.outcome.output.append(Block("code", text, value=value))


@Verb("type qnot x", Role.QUERY, Grammar.term, by_name=True)
def type_(context: CommandContext) -> None:
    """Gives a term's type, and whether it is an isometry."""
    variables, (term,) = _terms(context)
    style = context.style
    turnstile = f"{listing.context_text(variables, style)} {'|-' if style.ascii else '⊢'} ".lstrip()
    context.show(f"{turnstile}{style.line(term, 200)} : {style.type(term.type)}")
    _, verdict, fix, _ = verdicts.isometry(variables, term, context.oracle_budget(), style)
    context.say(f"{verdict}\nhint: {fix}" if fix else verdict)


@Verb("nf qnot |+>", Role.QUERY, Grammar.normal_form, builds_terms=True)
def nf(context: CommandContext) -> None:
    """Gives a normal form; `nf tree` gives the paper's value tree."""
    variables, (term,) = _terms(context)
    style, scope, tree = (
        context.style,
        context.state.scope,
        context.argument(arguments.Terms).as_tree,
    )
    if 2 * term.type.width << qubits(variables) > limits.TERM_SIZE:
        raise limits.exceeded("the size of a term", limits.TERM_SIZE)
    avoid = {*scope.definitions, *scope.symbols}
    normal = normal_form(variables, term, context.oracle_budget(), tree=tree, avoid=avoid)
    _answer(context, style._replace(kets=False).term(normal), normal)
    if qubits(variables) or normal.is_value or not term.type.qubits or normal.size > 2_000:
        return
    vector = support(Evaluator(context.oracle_budget()).vector(term, dict.fromkeys(variables, 0)))
    if tree and not any(type_.factors for type_ in variables.values()):
        context.say(matrices.value_tree(normal, style))
    elif vector:
        kets = matrices.kets(vector, term.type.qubits, style)
        _answer(context, f"-- {kets}", MatrixValue([vector], 0, term.type.qubits))


@Verb("matrix qnot", Role.QUERY, Grammar.term, by_name=True)
def matrix(context: CommandContext) -> None:
    """Gives the matrix, with a column for each input."""
    variables, (term,) = _terms(context)
    if qubits(variables) > limits.MATRIX_QUBITS:
        raise limits.exceeded("the input qubits of a matrix", limits.MATRIX_QUBITS)
    evaluator = Evaluator(context.oracle_budget())
    columns = [support(evaluator.vector(term, given)) for given in inputs(variables)]
    if len(variables) > 1:
        context.say(f"inputs in the order {', '.join(variables)}")
    table = MatrixValue(columns, qubits(variables), term.type.qubits)
    _answer(context, matrices.matrix(*table, context.style), table)


@Verb("inner |+>, |->", Role.QUERY, Grammar.two_terms, by_name=True)
def inner(context: CommandContext) -> None:
    """Gives an inner product."""
    variables, (first, second) = _terms(context)
    style = context.style
    by_rules = Judge(context.oracle_budget()).inner(first, second)
    context.say(f"by the rules: {'?' if by_rules is None else style.amplitude(by_rules)}")
    if by_rules is None:
        product = inner_product(variables, first, second, context.oracle_budget())
        value = "it depends on the inputs" if product is None else style.amplitude(product)
        context.say(f"by evaluation: {value}")


@Verb("decide qnot x ≡ x", Role.QUERY, Grammar.claim, by_name=True)
def decide(context: CommandContext) -> None:
    """Says whether an equation holds, and where it fails."""
    stated = declarations.statement(
        (), context.argument(arguments.Claim), context.state.local_scope()
    )
    found = verdicts.ask(stated, context.oracle_budget())
    verdict = "true" if verdicts.holds(stated, found) else "false"
    reason, fix = verdicts.explanation(stated, found, context.style)
    context.say(
        f"{verdict}: {reason}" + (f"\nhint: {fix}" if fix and stated.relation.is_equation else "")
    )


@Verb("search H (H _)", Role.QUERY, Grammar.pattern)
def search(context: CommandContext) -> None:
    """Lists the theorems that mention such a term."""
    # Theorems with a subterm of the pattern's shape; given a word, with it in their name.
    expr, scope = context.argument(Expr), context.state.scope
    word = expr.text if expr.form == "name" and expr.text not in ("_", *scope.definitions) else None
    function = scope.definitions.get(expr.text) if expr.form == "name" else None
    pattern = None if word or function else patterns.pattern_of(expr, scope)

    def is_wanted(term: Term) -> bool:
        if pattern:
            return patterns.fits(pattern, term, any_variable=True)
        return isinstance(term, Call) and term.definition is function

    for name, fact in context.state.facts.items():
        stated = fact.statement()
        if not stated or not (fact.imported or fact.result().status in ("proved", "admitted")):
            continue
        subterms = (*stated.lhs.subterms(), *stated.rhs.subterms())
        if word.casefold() in name.casefold() if word else any(map(is_wanted, subterms)):
            context.show(
                listing.statement_text(listing.with_symbols(name, stated), stated, context.style)
            )
    if not context.outcome.output:
        context.say("no theorem matches" + ("" if context.state.facts else "; try `import gates`"))
