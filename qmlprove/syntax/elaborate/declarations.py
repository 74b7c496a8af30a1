"""Whole definitions, statements and queries, from parsed text to the kernel's values."""

from collections.abc import Sequence

from qmlprove.amplitudes import Symbol
from qmlprove.errors import Problem
from qmlprove.kernel.binding import fresh
from qmlprove.kernel.relations import Relation
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import Definition, Term
from qmlprove.kernel.types import Type
from qmlprove.kernel.usage import Context, require_used
from qmlprove.syntax import notation
from qmlprove.syntax.elaborate.inference import Shape, settle
from qmlprove.syntax.elaborate.terms import Elaborator, tuple_shape
from qmlprove.syntax.parse.arguments import Claim, Define, Parameter
from qmlprove.syntax.parse.expressions import Expr
from qmlprove.syntax.scope import Scope


def own_symbols(parameters: Sequence[Parameter]) -> dict[str, Symbol]:
    symbols: dict[str, Symbol] = {}
    for pattern, field in parameters:
        if field and pattern.text in symbols:
            raise Problem(f"`{pattern.text}` is bound twice", span=pattern.span)
        if field:
            symbols[pattern.text] = Symbol(pattern.text, field == "real")
    return symbols


def definition(command: Define, scope: Scope) -> Definition:
    name, symbols = command.name.text, own_symbols(command.parameters)
    if recursive := _mention(command.body, name):
        cause = f"`{name}` calls itself, and QML has no recursion"
        raise Problem(cause, fix="give the new definition another name", span=recursive.span)
    elaborator = Elaborator(scope._replace(symbols={**scope.symbols, **symbols}, variables={}))
    patterns = [
        elaborator.pattern(p, elaborator.outer) for p, field in command.parameters if not field
    ]
    draft = elaborator.term(command.body)
    slots = [symbols[p.text] if field else None for p, field in command.parameters]
    body = draft.build()
    if not patterns:
        return Definition(name, slots, (), None, body)
    try:
        require_used(elaborator.context(), body, f"the body of `{name}`")
    except Problem as problem:
        raise problem.at(command.body.span) from None
    domain = settle(tuple_shape([shape for _, shape in patterns]))
    pattern, body = notation.flatten(notation.nest([p for p, _ in patterns]), domain, body)
    return Definition(name, slots, pattern, domain, body)


def _mention(expr: Expr, name: str) -> Expr | None:
    pending = [expr]
    while pending:
        part = pending.pop()
        if part.form == "call" and part.text == name:
            return part
        pending += part.children
    return None


def statement(parameters: Sequence[Parameter], claim: Claim, scope: Scope) -> Statement:
    """Variables that are not listed are bound after those that are, in reading order."""
    symbols = own_symbols(parameters)
    elaborator = Elaborator(scope._replace(symbols={**scope.symbols, **symbols}), open=True)
    listed: dict[str, Shape] = {}
    for pattern, field in parameters:
        if not field:
            elaborator.pattern(pattern, listed)
    elaborator.outer.update(listed)
    left = elaborator.term(claim.lhs)
    right = elaborator.require(elaborator.term(claim.rhs), left.shape, "the left side is")
    lhs, rhs = left.build(), right.build()
    used = {*listed, *lhs.free, *rhs.free}
    context = {name: type_ for name, type_ in elaborator.context().items() if name in used}
    for side, draft, place in ((lhs, left, "the left side"), (rhs, right, "the right side")):
        try:
            require_used(context, side, place)
        except Problem as problem:
            raise problem.at(draft.span) from None
    stated = Statement(context, lhs, rhs, claim.relation or Relation.EQUAL)
    for pattern, field in parameters:
        if field and symbols[pattern.text] in stated.fixed:
            cause = f"a definition used here depends on the declared symbol `{pattern.text}`"
            raise Problem(cause, fix="give this parameter another name", span=pattern.span)
    return stated


def open_terms(exprs: Sequence[Expr], scope: Scope) -> tuple[Context, list[Term]]:
    """Terms of one type, as a query gives them, and their free variables in reading order."""
    elaborator = Elaborator(scope, open=True)
    drafts = [elaborator.term(applied(expr, scope)) for expr in exprs]
    for draft in drafts[1:]:
        elaborator.require(draft, drafts[0].shape, "the other term is")
    terms = [draft.build() for draft in drafts]
    context = elaborator.context()
    return {name: context[name] for name in context if any(name in t.free for t in terms)}, terms


def applied(expr: Expr, scope: Scope) -> Expr:
    """In a query, a function alone stands for its call on variables: `matrix H`."""
    function = scope.definitions.get(expr.text) if expr.form in ("name", "call") else None
    if not function or not function.arity or expr.text in scope.variables:
        return expr
    if len(expr.children) != len(function.parameters):
        return expr
    names: list[str] = []
    amplitudes, arguments = iter(expr.children), list[Expr]()
    for slot in function.slots:
        if slot is None:
            stem = "xyz"[len(names)] if function.arity <= 3 else "x1"
            names.append(fresh(stem, names, scope.definitions, scope.symbols, scope.variables))
        arguments.append(next(amplitudes) if slot else Expr("name", expr.span, text=names[-1]))
    return Expr("call", expr.span, tuple(arguments), expr.text)


def term_in(expr: Expr, scope: Scope, type_: Type | None = None) -> Term:
    """A term that may use only the variables of `scope`."""
    elaborator = Elaborator(scope)
    draft = elaborator.term(expr)
    return (elaborator.require(draft, type_, "this place needs") if type_ else draft).build()
