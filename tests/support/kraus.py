"""A second opinion on mixed terms: every Kraus operator is listed, and summed in floats."""

from itertools import product
from math import prod

from qmlprove.kernel.terms import (
    Add,
    Call,
    Constant,
    Density,
    Ensemble,
    If,
    Inner,
    Let,
    Pair,
    Scale,
    Var,
    Zero,
)
from tests.support.naive import CONSTANTS, assignments, close
from tests.support.numbers import SAMPLE_POINT


def _sum(weighted):
    total = {}
    for weight, vector in weighted:
        for value, number in vector.items():
            total[value] = total.get(value, 0j) + weight * number
    return total


def _bound(pattern, value):
    return dict(zip(pattern, value if len(pattern) == 2 else [value], strict=False))


def kraus(term, symbols=SAMPLE_POINT, point=SAMPLE_POINT):
    """Pairs of a weight and a function from inputs to vectors. `symbols` has the operators too."""

    def each(function, *lists):
        return [
            (
                prod(p for p, _ in chosen),
                lambda g, chosen=chosen: function(g, *(k for _, k in chosen)),
            )
            for chosen in product(*lists)
        ]

    def then(first, second):
        return _sum((n, second(value)) for value, n in first.items())

    numbers = [amplitude.substitute(symbols) for amplitude in term.amplitudes]
    parts = [kraus(child, symbols, point) for child in term.children]
    match term:
        case Var(name):
            return [(1, lambda g: {g[name]: 1})]
        case Constant(name):
            return [(1, lambda g: {CONSTANTS[name]: 1})]
        case Zero():
            return [(1, lambda g: {})]
        case Ensemble():
            return [
                (w.approximate() * p, k)
                for w, part in zip(numbers, parts, strict=True)
                for p, k in part
            ]
        case Scale():
            return each(lambda g, t: _sum([(numbers[0].approximate(), t(g))]), *parts)
        case Add():
            return each(lambda g, t, u: _sum([(1, t(g)), (1, u(g))]), *parts)
        case Pair():
            return each(
                lambda g, t, u: then(t(g), lambda a: {(a, b): n for b, n in u(g).items()}), *parts
            )
        case Let(pattern):
            return each(lambda g, t, u: then(t(g), lambda v: u(g | _bound(pattern, v))), *parts)
        case If():
            return each(lambda g, c, t, u: then(c(g), lambda v: (t if v else u)(g)), *parts)
        case Inner():
            return each(lambda g, t, u: {(): _inner(t(g), u(g))}, *parts)
        case Density():
            return each(
                lambda g, u: _sum((p * _inner(t(g), u(g)), t(g)) for p, t in parts[0]), parts[1]
            )
        case Call(f, _, argument):
            operands = dict(zip(f.operators, parts[bool(argument) :], strict=True))
            inner = point | dict(zip(f.parameters, numbers, strict=True)) | operands
            body = symbols[f] if f in symbols else kraus(f.body, inner, point)
            if argument is None:
                return body
            return each(
                lambda g, t, k: then(t(g), lambda v: k(_bound(f.pattern, v))), parts[0], body
            )
    raise NotImplementedError(term.form)


def _inner(bra, ket):
    return sum(complex(n).conjugate() * ket.get(value, 0) for value, n in bra.items())


def choi(context, term, point=SAMPLE_POINT):
    inputs, total = list(enumerate(assignments(context))), {}
    for weight, operator in kraus(term, point, point):
        entries = [((n, v), x) for n, given in inputs for v, x in operator(given).items() if x]
        for (a, x), (b, y) in product(entries, repeat=2):
            total[a, b] = total.get((a, b), 0) + weight * x * complex(y).conjugate()
    return total


def are_alike(context, t, u):
    left, right = choi(context, t), choi(context, u)
    return all(close(left.get(key, 0), right.get(key, 0)) for key in {*left, *right})


def are_equal(context, t, u):
    """For pure terms, which may have `density` in them."""
    ((_, left),), ((_, right),) = kraus(t), kraus(u)
    gaps = (_sum([(1, left(given)), (-1, right(given))]) for given in assignments(context))
    return all(close(number, 0) for gap in gaps for number in gap.values())
