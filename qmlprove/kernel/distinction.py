"""A proof that two terms differ: at one input they are equal to two different vectors."""

from collections.abc import Mapping
from typing import assert_never

from qmlprove.amplitudes import ONE, ZERO, Amplitude, Symbol
from qmlprove.kernel import terms
from qmlprove.kernel.binding import alpha_equal, substitute
from qmlprove.kernel.equations import Equation
from qmlprove.kernel.relations import Relation
from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import Add, Call, Constant, If, Inner, Let, Pair, Scale, Term, Var, Zero


def at_input(stated: Statement, values: Mapping[str, Term]) -> tuple[Term, Term]:
    closed = all(value.is_value and not value.free for value in values.values())
    if not closed or values.keys() != stated.context.keys():
        raise Refused("a witness gives a closed classical value to each variable")
    return substitute(stated.lhs, values), substitute(stated.rhs, values)


def check_distinction(
    stated: Statement,
    values: Mapping[str, Term],
    symbols: Mapping[Symbol, Amplitude],
    left: Equation,
    right: Equation,
) -> None:
    """`left` and `right` must take the sides, at the witness, to sums of values that differ."""
    lhs, rhs = at_input(stated, values)
    same = alpha_equal(lhs, left.lhs) and alpha_equal(rhs, right.lhs)
    if not (stated.relation is Relation.DIFFERENT and same):
        raise Refused("what was proved is not what was stated")
    for symbol, amplitude in symbols.items():
        terms.require_fits(symbol, amplitude)
    gap: dict[tuple[str, ...], Amplitude] = {}
    pending = [(ONE, left.rhs), (-ONE, right.rhs)]
    while pending:
        weight, term = pending.pop()
        match term:
            case Add(t, u):
                pending += [(weight, t), (weight, u)]
            case Scale(amplitude, t):
                pending.append((weight * amplitude, t))
            case Zero():
                pass
            case Constant() | Pair() if term.is_value and not term.free:
                basis = tuple(part.name for part in term.subterms() if isinstance(part, Constant))
                gap[basis] = gap.get(basis, ZERO) + weight
            case Var() | Constant() | Pair() | Let() | If() | Inner() | Call():
                raise Refused("a side does not end in a sum of classical values")
            case _:
                assert_never(term)
    if all(entry.substitute(symbols).is_zero() for entry in gap.values()):
        raise Refused("the two sides have the same value at the witness")
