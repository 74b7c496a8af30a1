"""Whole definitions, statements and queries, from parsed text to the kernel's values."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import NamedTuple, TypeVar

from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.errors import Problem, Undecided
from qmlprove.kernel.bases import basis_sum
from qmlprove.kernel.binding import fresh
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import (
    INPUT,
    UNKNOWN,
    Definition,
    Inner,
    Let,
    Slot,
    Term,
    Var,
    definitions_in,
)
from qmlprove.kernel.types import Q1, Type
from qmlprove.kernel.usage import Context, Dropped, IllTyped, Pattern, require_used
from qmlprove.operators.unknowns import SORTS, Sorted, sort_of, with_sorts
from qmlprove.syntax import notation
from qmlprove.syntax.elaborate.inference import Shape, settle, unify
from qmlprove.syntax.elaborate.terms import Draft, Elaborator, tuple_shape
from qmlprove.syntax.notation import Nested
from qmlprove.syntax.parse.arguments import FIELDS, Claim, Define, Parameter
from qmlprove.syntax.parse.expressions import Expr, names_of, parts_of
from qmlprove.syntax.scope import TEXTBOOK_WORDS, Scope

Read = TypeVar("Read")


def uses_a_word(scope: Scope, *exprs: Expr) -> bool:
    """Whether a word such as `measure` is there, which the first release took for a variable."""
    return any(word in TEXTBOOK_WORDS and not scope.knows(word) for word in names_of(*exprs))


def either_reading(read: Callable[[type[Elaborator]], Read], *, is_new: bool = False) -> Read:
    """Text keeps the meaning that the first release gave it. Only failing that is it new."""
    try:
        if not is_new:
            return read(Elaborator)
    except Undecided:
        raise
    except Problem:
        pass
    from qmlprove.syntax.textbook.terms import Textbook

    try:
        return read(Textbook)
    except Dropped as dropped:
        if dropped.name != INPUT:
            raise
        fix = "apply the operator to a state, or write κ I for the operator that multiplies by κ"
        cause = "this is a state or a number, but it meets an operator"
        raise IllTyped(cause, fix=fix, span=dropped.span) from None


def _is_textbook(elaborator: Elaborator, *exprs: Expr) -> bool:
    """Whether to answer in kets. Whoever writes `true` or `false` is answered in those."""
    words = {
        part.form for part in parts_of(*exprs) if part.form != "ket" or part.text.strip("|+->")
    }
    is_new = elaborator.is_textbook or INPUT in elaborator.outer
    return (is_new or "ket" in words) and words.isdisjoint(["true", "false"])


def own_symbols(parameters: Sequence[Parameter]) -> dict[str, Symbol]:
    seen: set[str] = set()
    for pattern, field, *_ in parameters:
        if field and pattern.text in seen:
            raise Problem(f"`{pattern.text}` is bound twice", span=pattern.span)
        seen.update([pattern.text] if field else [])
    return {
        p.text: Symbol(p.text, field == "real") for p, field, *_ in parameters if field in FIELDS
    }


def own_unknowns(parameters: Sequence[Parameter]) -> dict[str, Definition]:
    return {
        name.text: Sorted(name.text, sort, *types)
        for name, field, types, _ in parameters
        for sort in SORTS
        if types and field == sort
    }


def with_parameters(scope: Scope, parameters: Sequence[Parameter]) -> Scope:
    """The scope with the amplitudes and unknowns among the parameters."""
    return scope.binding(own_symbols(parameters), own_unknowns(parameters))


def definition(command: Define, scope: Scope, type_: Type | None = None) -> Definition:
    """`type_` is what the body must give; and if the body is an operator, also act on."""
    name = command.name.text
    for part in parts_of(command.body):
        if part.form == "call" and part.text == name:
            cause = f"`{name}` calls itself, and QML has no recursion"
            raise Problem(cause, fix="give the new definition another name", span=part.span)
    for parameter in command.parameters:
        if parameter.claim:
            raise Problem("a definition has no hypotheses", span=parameter.pattern.span)
    scope = with_parameters(scope, command.parameters)._replace(variables={})
    return either_reading(lambda reader: _definition(command, reader(scope), type_))


def _definition(command: Define, elaborator: Elaborator, type_: Type | None) -> Definition:
    name, scope = command.name.text, elaborator.scope
    patterns = [
        elaborator.pattern(p, elaborator.outer) for p, field, *_ in command.parameters if not field
    ]
    slots: list[Slot] = [
        (scope.symbols if field in FIELDS else scope.definitions)[p.text] if field else None
        for p, field, *_ in command.parameters
    ]
    had_input = INPUT in elaborator.outer
    draft = elaborator.whole(command.body, may_be_operator=True)
    elaborator.require(draft, type_ or draft.shape, "the exercise asks for")
    if not had_input and (given := elaborator.outer.get(INPUT)):
        if patterns:
            draft = _on_parameters(draft, elaborator, patterns)
        else:
            patterns, slots = [(INPUT, given)], [*slots, None]
            elaborator.require(
                draft._replace(shape=given), type_ or given, "it must act on", "acts on"
            )
    body, pattern, domain = elaborator.discarding(draft.build(), elaborator.outer), Pattern(), None
    if patterns:
        try:
            require_used(elaborator.context(), body, f"the body of `{name}`")
        except Problem as problem:
            raise problem.at(command.body.span) from None
        domain = settle(tuple_shape([shape for _, shape in patterns]))
        pattern, body = notation.flatten(notation.nest([p for p, _ in patterns]), domain, body)
    made = Definition(name, slots, pattern, domain, body)
    made.textbook = _is_textbook(elaborator, command.body)
    return made


def _on_parameters(
    operator: Draft, elaborator: Elaborator, patterns: Sequence[tuple[Nested, Shape]]
) -> Draft:
    """`def f x y = CNOT SWAP` applies the operator to `x` and `y`."""
    from qmlprove.operators.algebra import compose, is_closed

    given, shape = elaborator.outer.pop(INPUT), tuple_shape([shape for _, shape in patterns])
    elaborator.require(operator._replace(shape=given), shape, "the parameters are", "acts on")

    def make() -> Term:
        if not is_closed(built := operator.build()):
            raise Problem("this is an operator, and it is applied to nothing")
        names = notation.nest([nested for nested, _ in patterns])
        return compose(built, notation.variables(names, settle(shape)))

    return operator._replace(make=make)


def statement(parameters: Sequence[Parameter], claim: Claim, scope: Scope) -> Statement:
    """Variables that are not listed are bound after those that are, in reading order."""
    return heading(parameters, claim, scope)[0]


def heading(parameters: Sequence[Parameter], claim: Claim, scope: Scope) -> tuple[Statement, Scope]:
    """The statement, and the scope in which its proof is read."""
    inner = _without_input(with_parameters(scope, parameters))
    if claim.is_denied or inner.hypotheses or any(each.claim for each in parameters):
        from qmlprove.syntax.elaborate.hypotheses import with_hypotheses

        stated, inner = with_hypotheses(parameters, claim, inner)
    else:
        stated = bare_statement(parameters, claim, inner)
    for pattern, field, *_ in parameters:
        if field in FIELDS and inner.symbols[pattern.text] in stated.fixed:
            cause = f"a definition used here depends on the declared symbol `{pattern.text}`"
            raise Problem(cause, fix="give this parameter another name", span=pattern.span)
    return with_sorts(stated), inner


def bare_statement(parameters: Sequence[Parameter], claim: Claim, scope: Scope) -> Statement:
    """The claim alone, in a scope that has its parameters already."""
    is_new = claim.is_newer and uses_a_word(scope, claim.lhs, claim.rhs)
    return either_reading(
        lambda reader: _statement(parameters, claim, reader(scope, open=True)), is_new=is_new
    )


def _without_input(scope: Scope) -> Scope:
    """A question that is asked in a proof about operators has an input of its own."""
    return scope._replace(variables={x: t for x, t in scope.variables.items() if x != INPUT})


def _statement(parameters: Sequence[Parameter], claim: Claim, elaborator: Elaborator) -> Statement:
    listed: dict[str, Shape] = {}
    for pattern, field, *_ in parameters:
        if not field:
            elaborator.pattern(pattern, listed)
    elaborator.outer.update(listed)
    left, right = elaborator.sides(claim.lhs, claim.rhs)
    verb = "gives" if INPUT in elaborator.outer else "is"
    elaborator.require(right, left.shape, f"the left side {verb}", verb)
    if claim.lhs.form == claim.rhs.form == "number" and elaborator.is_textbook:
        unify(left.shape, Q1)
    lhs, rhs = left.build(), right.build()
    if "boolean" in map(sort_of, definitions_in(lhs) if lhs.traits & UNKNOWN else ()):
        lhs, rhs = _at_each_input(lhs, rhs.free), _at_each_input(rhs, lhs.free)
    used = {*listed, *lhs.free, *rhs.free}
    context = {name: type_ for name, type_ in elaborator.context().items() if name in used}
    sides = ((lhs, left, "the left side"), (rhs, right, "the right side"))
    inputs = {name: type_ for name, type_ in context.items() if name == INPUT}
    for needed, (side, draft, place) in product([inputs, context], sides):
        try:
            require_used(needed, side, place)
        except Problem as problem:
            raise problem.at(draft.span) from None
    textbook = _is_textbook(elaborator, claim.lhs, claim.rhs)
    return Statement(context, lhs, rhs, claim.relation, textbook)


def _at_each_input(side: Term, variables: Context) -> Term:
    """`f x = 0` speaks of each input, so a side ignores a variable without measuring it."""
    for name, type_ in variables.items():
        if name != INPUT and name not in side.free and not side.absorbs:
            side = Let((fresh("u", side.free),), Inner(basis_sum(type_), Var(name, type_)), side)
    return side


class Asked(NamedTuple):
    """Terms of one type, as a query gives them, and their free variables in reading order."""

    variables: Context
    terms: list[Term]
    textbook: bool


def open_terms(
    exprs: Sequence[Expr], scope: Scope, *, as_operators: bool = False, is_newer: bool = False
) -> Asked:
    """A function alone is called on variables, unless it is wanted as an operator."""

    def read(reader: type[Elaborator]) -> Asked:
        elaborator = reader(_without_input(scope), open=True)
        written = (
            exprs
            if as_operators or elaborator.is_textbook
            else [applied(expr, scope) for expr in exprs]
        )
        drafts = [elaborator.whole(expr) for expr in written]
        for draft in drafts[1:]:
            elaborator.require(draft, drafts[0].shape, "the other term is")
        terms = [draft.build() for draft in drafts]
        context = {x: t for x, t in elaborator.context().items() if any(x in u.free for u in terms)}
        return Asked(context, terms, _is_textbook(elaborator, *exprs))

    return either_reading(read, is_new=is_newer and uses_a_word(scope, *exprs))


def applied(expr: Expr, scope: Scope) -> Expr:
    """In a query, a function alone stands for its call on variables: `matrix H`."""
    function = scope.definitions.get(expr.text) if expr.form in ("name", "call") else None
    if not function or not function.arity or expr.text in scope.variables:
        return expr
    if len(expr.children) != len(function.slots) - function.arity:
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

    def read(reader: type[Elaborator]) -> Term:
        draft = (elaborator := reader(scope)).whole(expr)
        return (elaborator.require(draft, type_, "this place needs") if type_ else draft).build()

    return either_reading(read)


def amplitude_in(expr: Expr, symbols: Mapping[str, Symbol]) -> Amplitude:
    return either_reading(lambda reader: reader(Scope(symbols=symbols)).whole_amplitude(expr))
