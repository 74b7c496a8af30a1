"""Signs, roots and quotients of polynomials in symbols."""

from collections import Counter

import pytest
import sympy

from qmlprove.amplitudes import nonzero_at, signs
from qmlprove.amplitudes.encoding import decode, encode
from qmlprove.amplitudes.print.text import show
from qmlprove.errors import Problem, Undecided
from tests.amplitudes.reader import NUMERICS, SYMBOLS, close, exact, numeric
from tests.support.generate import samples

THETA = SYMBOLS["θ"]
GRID = [NUMERICS.mpf(n) / 4 for n in (*range(-18, 19), -400, 400)]


def random_polynomial(rng, variable):
    """Mostly a sum of even powers of shifted terms, which is near the edge of being positive."""
    inner = f"({rng.choice([1, 2, -1])}*{variable} + ({rng.randint(-3, 3)}))"
    powers = rng.sample([0, 0, 2, 2, 4, 6, 1, 3], rng.randint(1, 3))
    return " + ".join(f"({rng.choice([1, 1, 1, 2, 3, -1])})*{inner}^{n}" for n in powers)


def test_claims_about_signs_agree_with_the_real_roots():
    x, claims = sympy.Symbol("x"), Counter()
    for rng in samples(150):
        text = random_polynomial(rng, "θ")
        amplitude = exact(text)
        values = [(n, exact(text.replace("θ", f"({n})")).as_fraction()) for n in range(7)]
        polynomial = sympy.Poly(sympy.interpolate([(n, int(y)) for n, y in values], x), x)
        roots = Counter(sympy.real_roots(polynomial)) if amplitude else {0: 2}
        if amplitude and signs.never_vanishes(amplitude):
            claims["never zero"] += 1
            assert not roots, text
        if signs.is_nonnegative(amplitude):
            claims["not negative"] += 1
            assert polynomial.LC() >= 0 and all(n % 2 == 0 for n in roots.values()), text
    assert min(claims["never zero"], claims["not negative"]) > 5


def test_claims_about_quadratic_forms_agree_with_their_minors():
    for rng in samples(100):
        a, b, c, d, e, f = (rng.randint(*bounds) for bounds in [(1, 3)] * 3 + [(-2, 2)] * 3)
        form = exact(f"{a}*θ^2 + {b}*φ^2 + {c} + 2*(({d})*θ*φ + ({e})*θ + ({f})*φ)")
        matrix = sympy.Matrix([[a, d, e], [d, b, f], [e, f, c]])
        assert signs.is_nonnegative(form) == matrix.is_positive_semidefinite, matrix
        if a * b > d * d:
            assert signs.never_vanishes(form) == matrix.is_positive_definite, matrix


def test_verdicts_on_roots_of_real_symbols_agree_with_numerics():
    verdicts = Counter()
    for rng in samples(100):
        p, q = (f"({random_polynomial(rng, 'θ')})" for _ in "pq")
        left, right = rng.choice(
            [
                (f"√({p}^2)", p),
                (f"√({p}^2)", f"-{p}"),
                (f"({p}^3)^(1/3)", p),
                (f"√({p}*{q})", f"√{p}*√{q}"),
                (f"√(1/{p})", f"1/√{p}"),
            ]
        )
        try:
            witness = nonzero_at(exact(left) - exact(right))
        except Problem:
            continue
        verdicts[witness is None] += 1
        points = GRID if witness is None else [numeric(show(witness.get(THETA, exact("0"))))]
        for point in points:
            same = close(numeric(left, {"θ": point}), numeric(right, {"θ": point}))
            assert same == (witness is None), f"{left} = {right}"
    assert min(verdicts[True], verdicts[False]) > 5


@pytest.mark.parametrize(
    ("equation", "holds"),
    [
        ("√(θ^4) = θ^2", True),
        ("√((θ + 1)^4) = (θ + 1)^2", True),
        ("(θ^6)^(1/3) = θ^2", True),
        ("(θ^6)^(2/3) = θ^4", True),
        ("√(θ^2)*√(φ^2) = √(θ^2*φ^2)", True),
        ("√(1/(1 + θ^2)) = 1/√(1 + θ^2)", True),
        ("i*√(θ^4) = i*θ^2", True),
        ("√(θ^4) = -θ^2", False),
        ("√(θ^4) = 2*θ^2", False),
        ("√(θ^6) = θ^3", False),
        ("√((θ + 10^9)^2) = θ + 10^9", False),
        ("√((θ - 10^9)^2) = 10^9 - θ", False),
        ("√((θ + φ + 500)^2) = θ + φ + 500", False),
        ("√((θ - 70)^2*(θ - 71)^2) = (θ - 70)*(θ - 71)", False),
    ],
)
def test_roots_of_real_symbols(equation, holds):
    left, right = map(exact, equation.split("="))
    assert left.equals(right) == holds


@pytest.mark.parametrize("divisor", ["1 + θ^2", "√(1 + θ^2)", "1 + 4*θ^2 + θ^4", "2 + cos(θ)"])
@pytest.mark.parametrize("value", ["φ + 1", "3*θ - φ + 2", "θ^2 + θ", "κ + conj(κ) + 1", "-θ/2"])
def test_a_divisor_stays_one_when_its_symbol_is_replaced(divisor, value):
    quotient = exact(f"1/({divisor})").substitute({THETA: exact(value)})
    assert (quotient * exact(divisor.replace("θ", f"({value})"))).equals(exact("1"))
    if "^2 + θ" not in value or "θ^4" not in divisor:
        assert decode(encode(quotient)).equals(quotient)
        assert exact(show(quotient)).equals(quotient)


@pytest.mark.parametrize("divisor", ["θ^2 + 2*θ + 1", "θ^4 - θ^2", "1 + κ^2", "1 + θ^2 - θ*φ"])
def test_a_divisor_with_a_root_is_refused(divisor):
    with pytest.raises(Problem, match="may be zero") as refusal:
        exact(f"1/({divisor})")
    assert not isinstance(refusal.value, Undecided)


def test_only_a_symbol_times_its_conjugate_is_a_square():
    assert not signs.is_nonnegative(exact("κ^2 + conj(κ)^2"))
    assert not signs.is_nonnegative(exact("κ^2*conj(κ) + κ*conj(κ)^2"))
    assert signs._is_square(next(iter(exact("κ*conj(κ)").terms)))
    assert not any(signs._is_square(next(iter(exact(z).terms))) for z in ("κ", "conj(κ)"))


@pytest.mark.parametrize("text", ["φ + 1", "θ^2 + θ*cos(θ)", "θ^2 + i*θ", "θ^2 + κ*θ", "θ^99 + 1"])
def test_only_a_real_polynomial_of_low_degree_has_a_centre(text):
    assert signs.centre(exact(text), THETA) is None
    assert signs.centre(exact("2*θ - 6"), THETA) is exact("3")


def test_a_root_cancels_only_against_its_own_power():
    root = "(θ^6)^(1/3)"
    assert exact(f"({root})^2 - θ^4").is_zero()
    assert not exact(f"({root})^2 + {root} - θ^4").is_zero()


def test_a_root_whose_sign_is_undecided_does_not_cancel():
    def doubting(_):
        raise Undecided("too hard")

    amplitude = exact("(θ^2 + 7)^(1/2) - 5")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(signs, "is_nonnegative", doubting)
        assert not amplitude.is_zero()
