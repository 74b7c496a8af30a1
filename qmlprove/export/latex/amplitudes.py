"""Amplitudes in TeX's mathematics, with fractions and roots."""

from fractions import Fraction

from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.amplitudes.monomials import Pi
from qmlprove.amplitudes.print.arrangement import layout
from qmlprove.amplitudes.print.notation import Application, Factor, Power, Product, Sum
from qmlprove.export.latex.glyphs import name_math


def amplitude_math(amplitude: Amplitude) -> str:
    return _sum(layout(amplitude), small=False)


def factor_math(amplitude: Amplitude) -> str:
    """The amplitude, bracketed so that it can stand to the left of `*`."""
    math = amplitude_math(amplitude)
    if len(layout(amplitude)) > 1:
        return _bracketed(math)
    return f"{{-}}{math[1:]}" if math[0] == "-" else math


def _bracketed(math: str) -> str:
    return rf"\left({math}\right)"


def _sum(products: Sum, small: bool) -> str:
    """In an exponent, which is `small`, a fraction is written with a stroke."""
    first, *rest = [_product(product, small) for product in products] or ["0"]
    return first + "".join(math if math[0] == "-" else f"+{math}" for math in rest)


def _product(product: Product, small: bool) -> str:
    coefficient, imaginary, surd, factors = product
    numerator, denominator = abs(coefficient.numerator), coefficient.denominator
    above = [str(numerator)] * (numerator != 1) + ["i"] * imaginary
    below = [str(denominator)] * (denominator != 1)
    if surd != 1 and surd == denominator:
        below = [rf"\sqrt{{{surd}}}"]
    elif surd != 1:
        above.append(rf"\sqrt{{{surd}}}")
    beside = []
    for factor in factors:
        if isinstance(factor, Power) and factor.exponent < 0:
            below.append(_factor(Power(factor.base, -factor.exponent), small))
        elif isinstance(factor, Application) and not small:
            beside.append(_factor(factor, small))
        else:
            above.append(_factor(factor, small))
    math = " ".join(above)
    if below and small:
        math = f"{math or 1}/{below[0] if len(below) == 1 else _bracketed(' '.join(below))}"
    elif below:
        match factors:
            case [Power(base, 1)] if len(above) == 1:
                math = _sum(base, small)
        math = rf"\tfrac{{{math or 1}}}{{{' '.join(below)}}}"
    return "-" * (coefficient < 0) + (" ".join([math, *beside]).strip() or "1")


def _factor(factor: Factor, small: bool) -> str:
    match factor:
        case Symbol(name):
            return name_math(name) if len(name) == 1 else rf"\,{name_math(name)}\,"
        case Pi():
            return r"\pi "
        case Application("exp", argument):
            # Upright, so that it differs from a symbol that is called e.
            return rf"\mathrm{{e}}^{{{_sum(argument, small=True)}}}"
        case Application("conj", argument):
            return rf"\overline{{{_sum(argument, small)}}}"
        case Application(function, argument):
            return f"\\{function}{_bracketed(_sum(argument, small))}"
        case Power(base, exponent):
            math = _sum(base, small)
            if exponent == Fraction(1, 2):
                return rf"\sqrt{{{math}}}"
            match base:
                case [Product(1, False, 1, [Symbol() | Pi() | Application("conj")])]:
                    math = f"{{{math}}}"
                case _:
                    math = _bracketed(math)
            return math if exponent == 1 else f"{math}^{{{exponent}}}"
