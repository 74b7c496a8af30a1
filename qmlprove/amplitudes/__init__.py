"""Exact complex numbers, which may mention symbols.

`form` stores them and does ring arithmetic; `functions` adds division, roots and exponentials;
`zero` decides equality by value. Intervals only ever show that a number is not zero.
"""

from qmlprove.amplitudes.encoding import decode, encode
from qmlprove.amplitudes.form import MINUS_ONE, ONE, PI, ZERO, Amplitude, I, rational, symbol
from qmlprove.amplitudes.functions import cos, exp, sin, sqrt
from qmlprove.amplitudes.monomials import Symbol
from qmlprove.amplitudes.printing import looks_negative, show, show_factor
from qmlprove.amplitudes.solving import solve, summands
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
    "decode",
    "encode",
    "exp",
    "looks_negative",
    "nonzero_at",
    "rational",
    "show",
    "show_factor",
    "sin",
    "solve",
    "sqrt",
    "summands",
    "symbol",
]
