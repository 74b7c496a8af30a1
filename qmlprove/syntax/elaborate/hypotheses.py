"""Hypotheses, and `never`, which says that the hypotheses and one more equation give 1 ≡ 0."""

from collections.abc import Sequence
from dataclasses import replace

from qmlprove.amplitudes import Symbol
from qmlprove.errors import Problem
from qmlprove.kernel.binding import fresh
from qmlprove.kernel.statements import Hypothesis, Statement
from qmlprove.kernel.terms import UNIT, Zero
from qmlprove.kernel.types import Q1
from qmlprove.operators.unknowns import DENIAL, hypotheses_about
from qmlprove.syntax.elaborate.declarations import bare_statement, open_terms
from qmlprove.syntax.parse.arguments import ANY_PRODUCT, Claim, Parameter
from qmlprove.syntax.parse.expressions import Expr, names_of
from qmlprove.syntax.scope import Scope


def with_hypotheses(
    parameters: Sequence[Parameter], claim: Claim, scope: Scope
) -> tuple[Statement, Scope]:
    """The statement, and the scope, which gains the symbols that `entangled` makes up."""
    given, variables = list[Hypothesis](), set[str]()
    for parameter in parameters:
        if parameter.claim:
            given.append(hypothesis(parameter, scope))
            if shared := variables & given[-1].context.keys():
                cause = (
                    f"a hypothesis is a rule, so it cannot be about the one input `{min(shared)}`"
                )
                fix = (
                    "for all inputs, give it a variable of its own; for one state, use (ψ : state)"
                )
                raise Problem(cause, fix=fix, span=parameter.pattern.span)
        elif not parameter.field:
            variables |= names_of(parameter.pattern)
    if claim.rhs.form == ANY_PRODUCT:
        claim, scope = _as_a_product(claim, scope)
    assuming = scope._replace(hypotheses=(*scope.hypotheses, *given))
    stated = bare_statement(parameters, claim, assuming)
    if claim.is_denied:
        given.append(_assumed(stated, "assumed", DENIAL))
        stated = Statement({}, UNIT, Zero(Q1), textbook=True)
    declared = hypotheses_about(scope.hypotheses, [stated, *given])
    return replace(stated, hypotheses=(*declared, *given)), scope


def hypothesis(parameter: Parameter, scope: Scope) -> Hypothesis:
    assert parameter.claim
    try:
        stated = bare_statement((), parameter.claim, scope._replace(variables={}))
        return _assumed(stated, parameter.pattern.text)
    except Problem as problem:
        raise problem.at(parameter.pattern.span) from None


def _assumed(stated: Statement, name: str, origin: str = "") -> Hypothesis:
    sides = stated.lhs, stated.rhs
    return Hypothesis(stated.context, *sides, stated.relation, stated.textbook, (), name, origin)


def _as_a_product(claim: Claim, scope: Scope) -> tuple[Claim, Scope]:
    """`entangled t` denies `t == (a|0> + b|1>) ⊗ (c|0> + d|1>)`, for new symbols."""
    variables, (state,), _ = open_terms([claim.lhs], scope, as_operators=True, is_newer=True)
    if variables or state.is_mixed or state.type.qubits != 2:
        fix = "for other splits, write it out: `never t == (a|0> + b|1>) ⊗ ...`"
        cause = "`entangled` takes a pure state of two qubits, with no variables"
        raise Problem(cause, fix=fix, span=claim.lhs.span)
    names, span = [fresh(x, scope.symbols, scope.definitions) for x in "abcd"], claim.lhs.span

    def qubit(names: Sequence[str]) -> Expr:
        summands = [
            Expr("*", span, (Expr("name", span, text=name), Expr("ket", span, text=f"|{bit}>")))
            for bit, name in enumerate(names)
        ]
        return Expr("literal", span, (Expr("sum", span, tuple(summands)),))

    product = Expr("*", span, (qubit(names[:2]), qubit(names[2:])), "⊗")
    symbols = {name: Symbol(name, real=False) for name in names}
    return claim._replace(rhs=product), scope.binding(symbols, {})
