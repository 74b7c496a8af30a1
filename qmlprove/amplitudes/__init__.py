"""Exact complex numbers, which may mention symbols.

`form` stores them and does ring arithmetic; `functions` adds division, roots and exponentials;
`zero` decides equality by value. Intervals only ever show that a number is not zero.

These modules are trusted. They call one another, since a root needs a sign and a sign needs a
conjugate, but they never import `print`, `solving`, `ideals` or `encoding`.
"""

from qmlprove.amplitudes.form import MINUS_ONE, ONE, PI, ZERO, Amplitude, I, rational, symbol
from qmlprove.amplitudes.functions import cos, exp, sin, sqrt
from qmlprove.amplitudes.monomials import Symbol
from qmlprove.amplitudes.zero import nonzero_at

__all__ = [
    "MINUS_ONE",
    "ONE",
    "PI",
    "ZERO",
    "Amplitude",
    "I",
    "Symbol",
    "cos",
    "exp",
    "nonzero_at",
    "rational",
    "sin",
    "sqrt",
    "symbol",
]
