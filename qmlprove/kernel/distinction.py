"""A proof that two terms differ: at one input they give different vectors, or ensembles."""

from collections.abc import Mapping

from qmlprove.amplitudes import MINUS_ONE, Amplitude, Symbol
from qmlprove.kernel.binding import alpha_equal, substitute
from qmlprove.kernel.equations import Equation
from qmlprove.kernel.mixtures import Atoms, coordinates, table_gap
from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import Add, Let, Scale, Term, require_fits


def at_input(stated: Statement, values: Mapping[str, Term]) -> tuple[Term, Term]:
    """For `≉` the input may be any closed term, since a phase shows only in a superposition."""
    exact, lhs, rhs = stated.relation.is_exact, stated.lhs, stated.rhs
    closed = all(not value.free and (value.is_value or not exact) for value in values.values())
    if not closed or {name: value.type for name, value in values.items()} != stated.context:
        raise Refused(f"a witness gives a closed {'classical ' * exact}value to each variable")
    if exact:
        return substitute(lhs, values), substitute(rhs, values)
    for name in sorted(values, reverse=True):
        lhs, rhs = Let((name,), values[name], lhs), Let((name,), values[name], rhs)
    return lhs, rhs


def check_distinction(
    stated: Statement,
    values: Mapping[str, Term],
    symbols: Mapping[Symbol, Amplitude],
    left: Equation,
    right: Equation,
) -> None:
    """`left` and `right` must take the sides, at the witness, to sums of values that differ."""
    (lhs, rhs), exact = at_input(stated, values), stated.relation.is_exact
    same = alpha_equal(lhs, left.lhs) and alpha_equal(rhs, right.lhs)
    if stated.relation.is_equation or not same or (exact and not (left.exact and right.exact)):
        raise Refused("what was proved is not what was stated")
    for symbol, amplitude in symbols.items():
        require_fits(symbol, amplitude)
    atoms = Atoms()
    if exact:
        gap = list(coordinates(Add(left.rhs, Scale(MINUS_ONE, right.rhs)), atoms).values())
    else:
        gap = table_gap(left.rhs, right.rhs, atoms)
    if not all(atom.is_value and not atom.free for atom in atoms.terms):
        raise Refused("a side does not end in a sum of classical values")
    if all(entry.substitute(symbols).is_zero() for entry in gap):
        raise Refused("the two sides have the same value at the witness")
