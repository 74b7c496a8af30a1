"""Terms with holes, as `focus` and `search` take them: `_` is any term or any amplitude."""

from typing import assert_never

from qmlprove.amplitudes import Symbol
from qmlprove.kernel.terms import Add, Call, Constant, If, Let, Pair, Scale, Term, Var, Zero
from qmlprove.syntax.elaborate import Draft, Elaborator
from qmlprove.syntax.expressions import Expr
from qmlprove.syntax.inference import Unknown, settle
from qmlprove.syntax.scope import Scope

ANY_AMPLITUDE = Symbol("_", real=True)


class Hole(Zero):
    """Like `zero` it has every type in every context, so a pattern can be typed as a term."""

    __slots__ = ()


class _PatternElaborator(Elaborator):
    def term(self, expr: Expr) -> Draft:
        if expr.form != "name" or expr.text != "_":
            return super().term(expr)
        shape = Unknown()
        return Draft(shape, expr.span, lambda: Hole(settle(shape)))

    def is_amplitude(self, expr: Expr) -> bool:
        return expr.text != "_" and super().is_amplitude(expr)


def pattern_of(expr: Expr, scope: Scope) -> Term:
    scope = scope._replace(symbols={**scope.symbols, "_": ANY_AMPLITUDE})
    return _PatternElaborator(scope, open=True).term(expr).build()


def fits(pattern: Term, term: Term, names: dict[str, str], *, any_variable: bool = False) -> bool:
    """`names` translates the pattern's binders. Types are not compared: holes leave them open."""
    match pattern:
        case Hole():
            return True
        case Var(name) if any_variable and name not in names:
            return True
        case Var(name):
            return isinstance(term, Var) and names.get(name, name) == term.name
        case Constant():
            return pattern is term
        case Let(p, t, u):
            if not isinstance(term, Let):
                return False
            inner = names | dict(zip(p, term.pattern, strict=False))
            return (
                (len(p) == len(term.pattern) or p == ("_0",))
                and fits(t, term.bound, names, any_variable=any_variable)
                and fits(u, term.body, inner, any_variable=any_variable)
            )
        case Call(f) if isinstance(term, Call) and f is not term.definition:
            return False
        case Pair() | If() | Zero() | Scale() | Add() | Call():
            pass
        case _:
            assert_never(pattern)
    if pattern.form != term.form:
        return False
    for a, b in zip(pattern.amplitudes, term.amplitudes, strict=True):
        if ANY_AMPLITUDE not in a.symbols and not a.equals(b):
            return False
    for part, child in zip(pattern.children, term.children, strict=True):
        if not fits(part, child, names, any_variable=any_variable):
            return False
    return True
