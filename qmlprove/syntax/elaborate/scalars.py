"""Parsed text to amplitudes."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from qmlprove import amplitudes, limits
from qmlprove.amplitudes import MINUS_ONE, ONE, PI, ZERO, Amplitude, I, Symbol
from qmlprove.amplitudes.form import combination
from qmlprove.errors import Problem
from qmlprove.syntax.parse.expressions import Expr
from qmlprove.syntax.spelling import did_you_mean

FUNCTIONS: dict[str, Callable[[Amplitude], Amplitude]] = {
    "sqrt": amplitudes.sqrt,
    "exp": amplitudes.exp,
    "cos": amplitudes.cos,
    "sin": amplitudes.sin,
    "conj": Amplitude.conjugate,
}


def is_amplitude(expr: Expr, names: Callable[[Expr], bool], terms: dict[int, Expr]) -> bool:
    """Whether `expr` is built from numbers alone; `names` says so of a name or a call.

    `terms` remembers what is not, since each level of a long product asks about the next.
    """
    if id(expr) in terms:
        return False
    match expr.form:
        case "number" | "i" | "pi" | "√" | "^" | "conj":
            return True
        case "name" | "call":
            return names(expr)
        case "*" | "/" | "sum" | "subtracted" | "negative" | "brackets" | "modulus":
            for child in reversed(expr.children):
                if not is_amplitude(child, names, terms):
                    terms[id(expr)] = expr
                    return False
            return True
    return False


def amplitude(expr: Expr, symbols: Mapping[str, Symbol], depth: int = 0) -> Amplitude:
    def part(child: Expr) -> Amplitude:
        return amplitude(child, symbols, depth + 1)

    try:
        if depth > limits.AMPLITUDE_TEXT_NESTING:
            raise limits.exceeded("nesting in an amplitude", limits.AMPLITUDE_TEXT_NESTING)
        match expr.form, expr.children:
            case "number", _:
                if len(expr.text) > limits.NUMBER_DIGITS:
                    raise limits.exceeded("the digits in a number", limits.NUMBER_DIGITS)
                return amplitudes.rational(Fraction(expr.text))
            case "i", _:
                return I
            case "pi", _:
                return PI
            case "name", _:
                return _named(expr.text, symbols)
            case "call", (argument,) if expr.text in FUNCTIONS:
                return FUNCTIONS[expr.text](part(argument))
            case "√", (radicand,):
                return amplitudes.sqrt(part(radicand))
            case "conj", (inner,):
                return part(inner).conjugate()
            case "modulus", (inner,):
                return amplitudes.sqrt(_squared(part(inner)))
            case "^", (Expr("modulus", children=(inner,)), Expr(text="2" | "4" | "6" | "8") as n):
                return _squared(part(inner)) ** amplitudes.rational(int(n.text) // 2)
            case "brackets", (inner,):
                return part(inner)
            case "negative" | "subtracted", (operand,):
                return MINUS_ONE * part(operand)
            case "sum", summands:
                # One at a time, a long sum would be copied for each summand.
                total = ZERO
                for start in range(0, len(summands), 64):
                    batch = [(1, part(summand)) for summand in summands[start : start + 64]]
                    total = combination([(1, total), *batch])
                return total
            case "*", (left, right):
                return part(left) * part(right)
            case "/", (left, right):
                return part(left) / part(right)
            case "^", (Expr(form="name", text="e"), exponent) if "e" not in symbols:
                return amplitudes.exp(part(exponent))
            case "^", (base, exponent):
                return part(base) ** part(exponent)
            case "call", _ if expr.text in symbols:
                raise Problem(f"`{expr.text}` is an amplitude", fix="write * to multiply by it")
        raise Problem("expected an amplitude here, but this is a term")
    except Problem as problem:
        raise problem.at(expr.span) from None


def is_symbolic(name: str, symbols: Mapping[str, Symbol]) -> bool:
    """A symbol, or `i` written against one, as in `iθ`."""
    return name in symbols or (name[0] == "i" and name[1:] in symbols and not name.isascii())


def _named(name: str, symbols: Mapping[str, Symbol]) -> Amplitude:
    if name in symbols:
        return amplitudes.symbol(symbols[name])
    if is_symbolic(name, symbols):
        return I * amplitudes.symbol(symbols[name[1:]])
    if name == "e":
        return amplitudes.exp(ONE)
    fix = did_you_mean(name, symbols) or f"declare it with `symbol {name} : real` or `complex`"
    raise Problem(f"expected an amplitude here, but `{name}` is not a declared symbol", fix=fix)


def has_modulus_one(value: Amplitude) -> bool:
    return _squared(value).equals(ONE)


def _squared(value: Amplitude) -> Amplitude:
    return value * value.conjugate()
