"""`exp(κ A)`, for an operator whose square is a multiple of I, or that is diagonal."""

from qmlprove.amplitudes import ONE, ZERO, Amplitude, exp, sqrt
from qmlprove.errors import Problem
from qmlprove.kernel.terms import UNKNOWN, Call, Scale, Term
from qmlprove.operators import algebra, combinators
from qmlprove.operators.combinators import Kind, kind_of
from qmlprove.syntax.scope import Scope

SCALARS_PASS = (Kind.APPLY, Kind.TENSOR, Kind.WIRES)


def exponential(exponent: Term, scope: Scope) -> Term:
    if not algebra.is_closed(exponent) or scope.judge is None:
        raise Problem("an operator under `exp` must be known, with no variables in it")
    type_, (factor, operator) = exponent.type, _factored(exponent)
    given, is_unknown = algebra.identity(type_), operator.traits & UNKNOWN
    square = None if is_unknown else scope.judge.multiple(algebra.power(operator, 2))
    if (is_unknown or scope.hypotheses) and scope.judge.is_involution(operator, scope.hypotheses):
        square = ONE
    if square and not square.symbols:
        size = sqrt(square)
        operator = operator if size is ONE else Scale(ONE / size, operator)
        return Call(combinators.exponential(type_), [factor * size], given, True, [operator])
    if not is_unknown and (entries := scope.judge.diagonal(exponent)):
        places = range(len(entries))
        table = [
            exp(entries[row]) if row == column else ZERO for row in places for column in places
        ]
        return Call(combinators.matrix(type_, type_), table, given)
    fix = "write it as a product of such exponentials, or as a matrix"
    raise Problem("`exp` takes κ A where A² = I, or a diagonal operator", fix=fix)


def _factored(term: Term) -> tuple[Amplitude, Term]:
    """The amplitudes that multiply the whole operator, and what is left without them."""
    if isinstance(term, Scale):
        factor, rest = _factored(term.body)
        return term.amplitude * factor, rest
    if not (isinstance(term, Call) and term.argument):
        return ONE, term
    factor, children = ONE, list(term.children)
    for index in range(len(children) if kind_of(term) in SCALARS_PASS else 1):
        inner, children[index] = _factored(children[index])
        factor *= inner
    return factor, term.rebuild(children)
