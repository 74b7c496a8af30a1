"""Terms with holes, as `focus` and `search` take them: `_` is any term or any amplitude."""

from qmlprove.amplitudes import Symbol
from qmlprove.kernel.terms import Let, Term, Var, Zero
from qmlprove.syntax.elaborate.inference import TypeVariable, settle
from qmlprove.syntax.elaborate.terms import Draft, Elaborator
from qmlprove.syntax.parse.expressions import Expr
from qmlprove.syntax.scope import Scope
from qmlprove.tactics.matching.theorems import TermMatch

ANY_AMPLITUDE = Symbol("_", real=True)


class Hole(Zero):
    """Like `zero` it has every type in every context, so a pattern can be typed as a term."""

    __slots__ = ()


class _PatternElaborator(Elaborator):
    def term(self, expr: Expr) -> Draft:
        if expr.form != "name" or expr.text != "_":
            return super().term(expr)
        shape = TypeVariable()
        return Draft(shape, expr.span, lambda: Hole(settle(shape)))

    def is_amplitude(self, expr: Expr) -> bool:
        return expr.text != "_" and super().is_amplitude(expr)


def pattern_of(expr: Expr, scope: Scope) -> Term:
    scope = scope._replace(symbols={**scope.symbols, "_": ANY_AMPLITUDE})
    return _PatternElaborator(scope, open=True).term(expr).build()


class _PatternMatch(TermMatch):
    """Types are not compared, since holes leave them open."""

    def __init__(self, any_variable: bool) -> None:
        super().__init__()
        self.any_variable = any_variable

    def fits(self, pattern: Term, term: Term) -> bool:
        return isinstance(pattern, Hole) or self._has_shape(pattern, term)

    def _fits_variable(self, name: str, term: Term) -> bool:
        return self.any_variable or (isinstance(term, Var) and term.name == name)

    def _fits_let(self, pattern: Let, term: Let) -> bool:
        if pattern.pattern == ("_0",):  # `let _ =`, which stands for a pair pattern too
            return self.fits(pattern.bound, term.bound) and self.fits(pattern.body, term.body)
        return super()._fits_let(pattern, term)


def fits(pattern: Term, term: Term, *, any_variable: bool = False) -> bool:
    """A free variable of the pattern stands for itself, or with `any_variable`, for any term."""
    match = _PatternMatch(any_variable)
    return match.fits(pattern, term) and all(
        ANY_AMPLITUDE in ours.symbols or ours.equals(theirs) for ours, theirs in match.wanted
    )
