"""A second opinion on meaning and typing: slow, and sharing no code with the oracle.

A classical value is `()`, a bool, or a pair of values. Numbers are floats, which suffices to
catch a wrong step among the small amplitudes that the tests use.
"""

from functools import cache, lru_cache
from itertools import product

from qmlprove.kernel.terms import Add, Call, Constant, If, Inner, Let, Pair, Scale, Var, Zero
from qmlprove.kernel.types import Q1, Q2, tensor
from tests.support.numbers import SAMPLE_POINT

TOLERANCE = 1e-7
CONSTANTS = {"()": (), "false": False, "true": True}


@cache
def basis(type_):
    """The values of a type, in basis order."""
    if type_.factors:
        return list(product(*map(basis, type_.factors)))
    return [()] if type_ is Q1 else [False, True]


def assignments(context):
    return [dict(zip(context, row, strict=True)) for row in product(*map(basis, context.values()))]


@cache
def _number(amplitude):
    return amplitude.approximate()


def _bound(pattern, value):
    return dict(zip(pattern, value if len(pattern) == 2 else [value], strict=True))


def evaluate(term, given, *arguments, **options):
    """One number for each value of the term's type."""
    return dict.fromkeys(basis(term.type), 0j) | output(term, given, *arguments, **options)


def output(term, given, point=SAMPLE_POINT, read=_number):
    """The number of each value that some path reaches.

    `point` gives the symbols their values, and `read` says how an amplitude acts.
    """

    def at(term, given, symbols):
        """`symbols` also gives each operator parameter, as a function on values."""

        def mix(weighted):
            total = {}
            for weight, vector in weighted:
                for value, number in vector.items():
                    total[value] = total.get(value, 0j) + weight * number
            return total

        def bind(first, then):
            return mix((n, then(value)) for value, n in at(first, given, symbols).items() if n)

        match term:
            case Var(name):
                return {given[name]: 1}
            case Constant(name):
                return {CONSTANTS[name]: 1}
            case Zero():
                return {}
            case Pair(t, u):
                seconds = at(u, given, symbols).items()
                return {(a, b): m * n for a, m in at(t, given, symbols).items() for b, n in seconds}
            case Let(pattern, t, u):
                return bind(t, lambda value: at(u, given | _bound(pattern, value), symbols))
            case If(condition, t, u):
                return bind(condition, lambda value: at(t if value else u, given, symbols))
            case Scale(amplitude, t):
                return mix([(read(amplitude.substitute(symbols)), at(t, given, symbols))])
            case Add(t, u):
                return mix([(1, at(t, given, symbols)), (1, at(u, given, symbols))])
            case Inner(t, u):
                kets = at(u, given, symbols)
                return mix(
                    (m.conjugate(), {(): kets.get(v, 0)}) for v, m in at(t, given, symbols).items()
                )
            case Call(f, _, argument) if f in symbols:
                return bind(argument, symbols[f]) if argument else symbols[f](None)
            case Call(f, amplitudes, argument):
                passed = [amplitude.substitute(symbols) for amplitude in amplitudes]
                inner = point | dict(zip(f.parameters, passed, strict=True))
                for unknown, operand in zip(f.operators, term.operands, strict=True):
                    inner[unknown] = lambda value, operand=operand: at(
                        operand, {"□": value}, symbols
                    )
                if argument is None:
                    return at(f.body, {}, inner)
                return bind(argument, lambda value: at(f.body, _bound(f.pattern, value), inner))
        raise NotImplementedError(term.form)

    return at(term, given, point)


def columns(context, term, **options):
    """The output at each input, both in basis order."""
    return [list(evaluate(term, given, **options).values()) for given in assignments(context)]


@lru_cache(4)
def _columns_again(context, term):
    """One term is often compared with many."""
    return columns(dict(context), term)


def close(first, second):
    return abs(first - second) <= TOLERANCE * max(1, abs(first), abs(second))


def same_meaning(context, t, u, **options):
    first = columns(context, t, **options) if options else _columns_again(tuple(context.items()), t)
    pairs = zip(first, columns(context, u, **options), strict=True)
    return all(close(a, b) for left, right in pairs for a, b in zip(left, right, strict=True))


def same_output(first, second, factor=1):
    return all(close(first.get(v, 0), factor * second.get(v, 0)) for v in {*first, *second})


def value_numbered(number, type_):
    """As `basis(type_)[number]`, for types of any width."""
    if not type_.factors:
        return () if type_ is Q1 else bool(number)
    first, second = type_.factors
    high, low = divmod(number, 2**second.qubits)
    return value_numbered(high, first), value_numbered(low, second)


def inner(first, second):
    return sum(a.conjugate() * b for a, b in zip(first, second, strict=True))


def is_isometry(context, term):
    outputs = list(enumerate(columns(context, term)))
    return all(close(inner(a, b), j == k) for j, a in outputs for k, b in outputs)


def has_type(context, term, type_):
    """`context ⊢ term : type_` in the strict system, up to bound names."""
    scope = list(context.items())
    found, usages = _judge(scope, term)
    return found is type_ and _informative(scope) in usages


def _is_operand(unknown, operand):
    return has_type({"□": unknown.domain}, operand, unknown.result)


def _informative(scope):
    return frozenset(level for level, (_, type_) in enumerate(scope) if type_ is not Q1)


def _judge(scope, term):
    """The term's type, and every set of informative variables under which it has that type.

    A variable is its position in `scope`, so that a `zero` can stand for a shadowed one too.
    """

    def both(first, second):
        return {a | b for a in first for b in second}

    untyped = None, set()
    match term:
        case Var(name) if name in dict(scope):
            level = max(level for level, (bound, _) in enumerate(scope) if bound == name)
            return scope[level][1], {_informative(scope) & {level}}
        case Constant(name):
            return Q1 if name == "()" else Q2, {frozenset()}
        case Zero():
            usages = {frozenset()}
            for level in _informative(scope):
                usages = both(usages, [frozenset(), frozenset([level])])
            return term.type, usages
        case Scale(_, t):
            return _judge(scope, t)
        case Call(f) if not all(map(_is_operand, f.operators, getattr(term, "operands", ()))):
            return untyped
        case Call(f, _, None):
            return f.result, {frozenset()}
        case Call(f, _, t):
            given, usages = _judge(scope, t)
            return (f.result, usages) if given is f.domain else untyped
        case Pair(t, u):
            (first, left), (second, right) = _judge(scope, t), _judge(scope, u)
            return (tensor(first, second), both(left, right)) if first and second else untyped
        case Inner(t, u):
            (first, left), (second, right) = _judge(scope, t), _judge(scope, u)
            return (Q1, both(left, right)) if first and first is second else untyped
        case Add(t, u):
            (first, left), (second, right) = _judge(scope, t), _judge(scope, u)
            return (first, left & right) if first is second else untyped
        case If(condition, t, u):
            tested, test = _judge(scope, condition)
            (first, left), (second, right) = _judge(scope, t), _judge(scope, u)
            fits = tested is Q2 and first is second
            return (first, both(test, left & right)) if fits else untyped
        case Let(pattern, t, u):
            named, outer = _judge(scope, t)
            if named is None or len(pattern) not in (1, len(named.factors)):
                return untyped
            inner = [*scope, *zip(pattern, named.factors if pattern[1:] else [named], strict=True)]
            result, usages = _judge(inner, u)
            needed = _informative(inner) - _informative(scope)
            return result, both(outer, {used - needed for used in usages if needed <= used})
    return untyped
