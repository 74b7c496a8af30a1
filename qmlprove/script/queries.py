"""Commands that ask and change nothing."""

from qmlprove import limits
from qmlprove.kernel.terms import Call, Term
from qmlprove.kernel.usage import Context as Variables
from qmlprove.limits import Budget
from qmlprove.oracle.compare import UNCONFIRMED
from qmlprove.oracle.isometry import Overlap, classify, inner_product
from qmlprove.oracle.meaning import Evaluator, inputs, qubits, support
from qmlprove.oracle.orthogonality import Judge
from qmlprove.oracle.quote import normal_form
from qmlprove.script import deciding, display, explain, pictures
from qmlprove.script.chain import chain_of
from qmlprove.script.context import Context
from qmlprove.syntax import commands, declarations, listing, patterns
from qmlprove.syntax.messages import Block, Matrix
from qmlprove.syntax.printer import Style

CLASSES = {"rules": "isometry, by the rules", "evaluation": "isometry, by evaluation"}
CLASSES["unconfirmed"] = f"{CLASSES['evaluation']}; {UNCONFIRMED}"


def isometry_class(
    variables: Variables, term: Term, budget: Budget, style: Style
) -> tuple[bool, str, str | None]:
    """Whether it is an isometry, the class in words, and a fix if there is one."""
    found = classify(variables, term, budget)
    if isinstance(found, Overlap):
        reason, fix = explain.not_isometry(variables, term, found, style)
        return False, f"not an isometry: {reason}" + f"; {UNCONFIRMED}" * found.unconfirmed, fix
    return True, CLASSES[found], None


def _terms(context: Context) -> tuple[Variables, list[Term]]:
    exprs = context.argument(commands.Terms).terms
    return declarations.open_terms(exprs, context.state.local_scope())


def _answer(context: Context, text: str, value: Term | Matrix) -> None:
    context.outcome.output.append(Block("code", text, value=value))


def type_(context: Context) -> None:
    variables, (term,) = _terms(context)
    style = context.style
    turnstile = f"{listing.context_text(variables, style)} {'|-' if style.ascii else '⊢'} ".lstrip()
    context.show(f"{turnstile}{style.line(term, 200)} : {style.type(term.type)}")
    _, verdict, fix = isometry_class(variables, term, context.oracle_budget(), style)
    context.say(f"{verdict}\nhint: {fix}" if fix else verdict)


def nf(context: Context) -> None:
    variables, (term,) = _terms(context)
    style, scope, tree = context.style, context.state.scope, context.command.word == "nf tree"
    if 2 * term.type.width << qubits(variables) > limits.TERM_SIZE:
        raise limits.exceeded("the size of a term", limits.TERM_SIZE)
    avoid = {*scope.definitions, *scope.symbols}
    normal = normal_form(variables, term, context.oracle_budget(), tree=tree, avoid=avoid)
    _answer(context, style._replace(kets=False).term(normal), normal)
    if qubits(variables) or normal.is_value or not term.type.qubits or normal.size > 2_000:
        return
    vector = support(Evaluator(context.oracle_budget()).vector(term, dict.fromkeys(variables, 0)))
    if tree and not any(type_.factors for type_ in variables.values()):
        context.say(pictures.value_tree(normal, style))
    elif vector:
        kets = pictures.kets(vector, term.type.qubits, style)
        _answer(context, f"-- {kets}", Matrix([vector], 0, term.type.qubits))


def matrix(context: Context) -> None:
    variables, (term,) = _terms(context)
    if qubits(variables) > limits.MATRIX_QUBITS:
        raise limits.exceeded("the input qubits of a matrix", limits.MATRIX_QUBITS)
    evaluator = Evaluator(context.oracle_budget())
    columns = [support(evaluator.vector(term, given)) for given in inputs(variables)]
    if len(variables) > 1:
        context.say(f"inputs in the order {', '.join(variables)}")
    table = Matrix(columns, qubits(variables), term.type.qubits)
    _answer(context, pictures.matrix(*table, context.style), table)


def inner(context: Context) -> None:
    variables, (first, second) = _terms(context)
    style = context.style
    by_rules = Judge(context.oracle_budget()).inner(first, second)
    context.say(f"by the rules: {'?' if by_rules is None else style.amplitude(by_rules)}")
    if by_rules is None:
        product = inner_product(variables, first, second, context.oracle_budget())
        value = "it depends on the inputs" if product is None else style.amplitude(product)
        context.say(f"by evaluation: {value}")


def decide(context: Context) -> None:
    stated = declarations.statement(
        (), context.argument(commands.Claim), context.state.local_scope()
    )
    found = deciding.ask(stated, context.oracle_budget())
    verdict = "true" if stated.differ == (found.difference is not None) else "false"
    reason, fix = deciding.explanation(stated, found, context.style)
    context.say(f"{verdict}: {reason}" + (f"\nhint: {fix}" if fix and not stated.differ else ""))


def show(context: Context) -> None:
    """The derivation so far, or outside a proof, what has been defined and proved."""
    state, style = context.state, context.style
    if state.proof and state.proof.goal:
        chain = chain_of(state.proof.goal, state.proof.closing)
        context.outcome.output.append(display.chain_block(chain, style))
        return
    if state.proof and (asked := display.task_blocks(state.proof)):
        context.outcome.output += asked
        return
    for name, definition in state.scope.definitions.items():
        if not state.origins[name].imported:
            context.show(listing.definition_text(definition, style))
    for name, fact in state.facts.items():
        if not fact.imported and (stated := fact.statement()):
            text = listing.statement_text(f"theorem {name}", stated, style)
            context.show(f"{text}  -- {fact.result().status}")
    if not context.outcome.output:
        imported = ", ".join(state.scope.definitions)
        nothing = "nothing is defined yet; try `def`, `import gates` or `goal`"
        context.say(f"imported: {imported}\n`search` finds their theorems" if imported else nothing)


def search(context: Context) -> None:
    """Theorems with a subterm of the pattern's shape; given a word, with it in their name."""
    (expr,), scope = context.argument(commands.Terms).terms, context.state.scope
    word = expr.text if expr.form == "name" and expr.text not in ("_", *scope.definitions) else None
    function = scope.definitions.get(expr.text) if expr.form == "name" else None
    pattern = None if word or function else patterns.pattern_of(expr, scope)

    def is_wanted(term: Term) -> bool:
        if pattern:
            return patterns.fits(pattern, term, {}, any_variable=True)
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
