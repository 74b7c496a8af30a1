"""The paper's laws. Both the oracle and the naive evaluator must bear out each one."""

import pytest

from qmlprove.amplitudes import ONE, ZERO
from qmlprove.kernel.bases import basis_state
from qmlprove.kernel.terms import UNIT, Add, Let, Pair, Scale, Var
from qmlprove.kernel.types import Q2, tensor
from qmlprove.kernel.usage import IllTyped
from qmlprove.oracle.category import as_type, compose, delta_hat, identity, joined, let_star
from qmlprove.oracle.compare import compare
from qmlprove.oracle.evaluator import Evaluator, accumulate, input_number, qubits
from qmlprove.oracle.isometry import inner_product
from qmlprove.oracle.quote import bind, number_of, quote_flat, quote_tree
from tests.support import naive
from tests.support.derivations import show
from tests.support.generate import (
    budget,
    random_context,
    random_judgement,
    random_term,
    random_type,
    random_value,
    samples,
)
from tests.support.numbers import NUMBERS

both_quotes = pytest.mark.parametrize("quote", [quote_flat, quote_tree])


def assert_equal(lhs, rhs, context={}):
    story = f"{context} ⊢ {show(lhs)} ≡ {show(rhs)}"
    assert naive.has_type(context, lhs, rhs.type) and naive.has_type(context, rhs, lhs.type), story
    assert compare(context, lhs, rhs, budget()) is None, story
    assert naive.same_meaning(context, lhs, rhs), story


def arrow(rng, source, target):
    return random_term(rng, source, as_type(target), 3, symbolic=True)


def random_vector(rng, type_):
    return {v: a for v in range(1 << type_.qubits) if (a := rng.choice([*NUMBERS, ZERO]))}


def test_identities_are_neutral_and_composition_is_associative():
    for rng in samples(40):
        a, b, c, d = (random_context(rng, 2) for _ in range(4))
        f, g, h = arrow(rng, a, b), arrow(rng, b, c), arrow(rng, c, d)
        assert_equal(compose(identity(b), b, f), f, a)
        assert_equal(compose(f, a, identity(a)), f, a)
        assert_equal(compose(h, c, compose(g, b, f)), compose(compose(h, c, g), b, f), a)


def test_composition_through_the_empty_context_keeps_a_phase():
    assert_equal(compose(UNIT, {}, Scale(-ONE, UNIT)), Scale(-ONE, UNIT))


def test_let_star_captures_nothing_else():
    rest = Var("rest", Q2)
    body = Pair(rest, Var("x", Q2))
    assert_equal(let_star({"x": Q2}, Pair(UNIT, rest), body), Pair(rest, rest), {"rest": Q2})


def test_arrows_that_do_not_meet_are_refused():
    with pytest.raises(IllTyped, match="does not give `y`"):
        compose(Var("y", Q2), {}, UNIT)
    with pytest.raises(IllTyped, match="needs a Q1"):
        compose(Var("y", Q2), {"y": Q2}, UNIT)


@both_quotes
def test_delta_hat_commutes_with_quote(quote):
    for rng in samples(30):
        whole = random_context(rng, 3)
        left, right = ({x: whole[x] for x in whole if rng.random() < 0.7} for _ in "lr")
        right = dict(rng.sample(list(right.items()), len(right)))
        context, shared = joined(left, right), {}
        vector = random_vector(rng, as_type(context))
        for number, amplitude in vector.items():
            given, image = input_number(context, number), 0
            for name, type_ in [*left.items(), *right.items()]:
                image = image << type_.qubits | given[name]
            shared[image] = amplitude
        assert_equal(
            compose(delta_hat(left, right), context, quote(vector, as_type(context))),
            quote(shared, tensor(as_type(left), as_type(right))),
        )


@both_quotes
def test_quote_is_adequate(quote):
    for rng in samples(25):
        context, term = random_judgement(rng, size=3, max_qubits=2)
        vector, result = random_vector(rng, as_type(context)), {}
        for number in range(1 << qubits(context)):
            column = Evaluator(budget()).vector(term, input_number(context, number))
            accumulate(result, vector.get(number, ZERO), column)
        given = quote(vector, as_type(context))
        assert_equal(let_star(context, given, term), quote(result, term.type))


def test_bind_obeys_the_kleisli_laws():
    def function(rng, source, target):
        values = [quote_tree(random_vector(rng, target), target) for _ in naive.basis(source)]
        return lambda value: values[number_of(value)]

    for rng in samples(25):
        a, b, c = (random_type(rng) for _ in range(3))
        f, g = function(rng, a, b), function(rng, b, c)
        value, v = random_value(rng, a), quote_flat(random_vector(rng, a), a)
        assert_equal(bind(value, f, b), f(value))
        assert_equal(bind(v, lambda x: x, a), v)
        assert_equal(
            bind(bind(v, f, b), g, c), bind(v, lambda x, f=f, g=g, c=c: bind(f(x), g, c), c)
        )
        assert_equal(
            bind(v, lambda x: Pair(x, x), tensor(a, a)), Let(("x",), v, Pair(*[Var("x", a)] * 2))
        )


@both_quotes
def test_quote_is_linear_and_isometric_and_preserves_tensors(quote):
    for rng in samples(25):
        a, b, factor = random_type(rng), random_type(rng, 1), rng.choice(NUMBERS)
        v, w, u = random_vector(rng, a), random_vector(rng, a), random_vector(rng, b)
        total = {x: v.get(x, ZERO) + w.get(x, ZERO) for x in {*v, *w}}
        product = {x << b.qubits | y: v[x] * u[y] for x in v for y in u}
        assert_equal(quote({x: factor * v[x] for x in v}, a), Scale(factor, quote(v, a)))
        assert_equal(quote(total, a), Add(quote(v, a), quote(w, a)))
        assert_equal(quote(product, tensor(a, b)), Pair(quote(v, a), quote(u, b)))
        inner = sum((v[x].conjugate() * w.get(x, ZERO) for x in v), ZERO)
        assert inner_product({}, quote(v, a), quote(w, a), budget()).equals(inner)
        (left,), (right,) = (naive.columns({}, quote(vector, a)) for vector in (v, w))
        assert naive.close(naive.inner(left, right), inner.approximate())
        for x in v:
            assert_equal(quote({x: ONE}, a), basis_state(x, a))
