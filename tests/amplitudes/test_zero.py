from unittest.mock import patch

import pytest

from qmlprove.amplitudes import intervals, nonzero_at
from qmlprove.amplitudes.print.text import show
from qmlprove.amplitudes.zero import _ZeroTest, is_canonical, is_small_prime
from qmlprove.errors import LimitReached, Undecided
from tests.amplitudes.reader import SYMBOLS, exact

GOLDEN = "(2 + √5)^(1/3)"
EQUAL = [
    "exp(i*pi/4) = (1 + i)/sqrt(2)",
    "exp(2*i*pi/3) = (-1 + i*sqrt(3))/2",
    "sqrt(2)*sqrt(3) = sqrt(6)",
    "cos(pi/5) = (1 + sqrt(5))/4",
    "cos(pi/8) = sqrt(2 + sqrt(2))/2",
    "cos(pi/32) = √(2 + √(2 + √(2 + √2)))/2",
    "0.6 = 3/5",
    "exp(0.3*i)*exp(0.2*i) = exp(0.5*i)",
    "cos(θ)^2 + sin(θ)^2 = 1",
    "sin(θ + φ) = sin(θ)*cos(φ) + cos(θ)*sin(φ)",
    "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) = 1/2",
    "sin(2*pi/7) + sin(4*pi/7) + sin(8*pi/7) = √7/2",
    "cos(pi/9)*cos(2*pi/9)*cos(4*pi/9) = 1/8",
    "cos(2*pi/25) + cos(12*pi/25) + cos(22*pi/25) + cos(32*pi/25) + cos(42*pi/25) = 0",
    "√(5 + 2*√6) = √2 + √3",
    "√(3 - 2*√2) = √2 - 1",
    "(2 + √5)^(1/3) = (1 + √5)/2",
    "(2^(1/3) - 1)^(1/3) = (1/9)^(1/3) - (2/9)^(1/3) + (4/9)^(1/3)",
    "2^(1/4)*2^(1/4) = √2",
    "√(1000003*1000033)*√1000003 = 1000003*√1000033",
    "√(-4) = 2*i",
    "√(-3 - 4*i) = 1 - 2*i",
    "√(1 - √2) = i*√(√2 - 1)",
    "(-8)^(1/3) = 1 + i*√3",
    "√(exp(4*i)) = -exp(2*i)",
    "√(cos(pi/5) - (1 + √5)/4) = 0",
    "√(pi^2 + 2*pi + 1) = pi + 1",
    "exp(i*√5) = exp(i*(4*cos(pi/5) - 1))",
    "exp(i*θ*√5) = exp(i*θ*(4*cos(pi/5) - 1))",
    "(3 + exp(i*pi/1000003))*(1/(3 + exp(i*pi/1000003))) = 1",
    "1/(2 + cos(θ)) + 1/(2 - cos(θ)) = 4/(4 - cos(θ)^2)",
    "(1/√(1 + θ^2))^2 + (θ/√(1 + θ^2))^2 = 1",
    "√κ*√κ = κ",
    "√(4*κ) = 2*√κ",
    "(-1)^θ = exp(i*pi*θ)",
    "i^θ = exp(i*pi*θ/2)",
    "i^(10^100 + 1) = i",
    "0^0 = 1",
    "i*(1 + exp(2*i*pi/5) + exp(4*i*pi/5) + exp(6*i*pi/5) + exp(8*i*pi/5)) = 0",
    "√θ*cos(pi/5) = √θ*(1 + √5)/4",
    "exp(4*cos(pi/5) - 1 - √5) = 1",
    "√5*√θ*exp(θ*(4*cos(pi/5) - 1 - √5)) = (4*cos(pi/5) - 1)*√θ",
    "√(1009^2*1013) = 1009*√1013",
    "√(1009*1013) = √1009*√1013",
    "2^(1/3)*3^(1/3) = 6^(1/3)",
    "exp(√(3 + 2*√2)) = exp(1 + √2)",
    "exp(exp(i*pi/5) + exp(-i*pi/5)) = exp((1 + √5)/2)",
    "θ*exp(√(3 + 2*√2)*θ) + φ*exp(√(3 + 2*√2)*θ) = (θ + φ)*exp((1 + √2)*θ)",
    "pi*cos(pi/5) + e*cos(pi/5) = (pi + e)*(1 + √5)/4",
    "√3*pi*exp(i*pi/5)*(cos(pi/5) - cos(2*pi/5)) = √3*pi*exp(i*pi/5)/2",
    "1 + exp(2*i*pi/5) + exp(4*i*pi/5) + exp(6*i*pi/5) + exp(8*i*pi/5) = 0",
    "θ/(1 + pi) + θ*pi/(1 + pi) = θ",
]
UNEQUAL = [
    "0.7071 = 1/sqrt(2)",
    "0.70710678118654752440084436210484903928 = 1/sqrt(2)",
    "exp(i*pi/2^60) = 1",
    "exp(i*pi/1000003) = 1",
    "exp(i/10^2000) = 1",
    "cos(pi/5) = (1 - √5)/4",
    "cos(pi/5) = (1 + √5)/4 + 1/10^1400",
    "cos(pi/7) + cos(2*pi/7) + cos(3*pi/7) = 1/2",
    "√(3 - 2*√2) = 1 - √2",
    "√(3 - 2*√2)/10^50 + cos(pi/5) = (1 - √2)/10^50 + (1 + √5)/4",
    "pi*exp(i/10^100) = pi",
    "√(-1)*√(-1) = √((-1)*(-1))",
    "conj(κ) = κ",
    "√(κ^2) = κ",
    "√(θ^2) = θ",
    "conj(√κ) = √(conj(κ))",
    "√κ*√ι = √(κ*ι)",
    "(e^(i*θ))^(1/2) = e^(i*θ/2)",
    "√(exp(κ)) = exp(κ/2)",
    "θ = φ",
    "1 + i*exp(2*i*pi/5) + exp(4*i*pi/5) + exp(6*i*pi/5) + exp(8*i*pi/5) = 0",
    "1 + exp(2*i*pi/5) + exp(4*i*pi/5) + exp(6*i*pi/5) + exp(2*i*pi/25) = 0",
    "pi*(cos(pi/5) - cos(2*pi/5) - 1/2 + (√3 - 1)/10^1400) = 0",
    "2^(2/3)*(cos(pi/5) - cos(2*pi/5) - 1/2) + 2^(1/3)/10^50 = 0",
    f"({GOLDEN} - (1 + √5)/2 - 1/10^50)*({GOLDEN} - (1 + √5)/2*exp(-2*i*pi/3)) = 0",
    "1 + exp(2*i*pi/5) + exp(4*i*pi/5) + exp(6*i*pi/5) = 0",
    "1 + exp(2*i*pi/5) + exp(4*i*pi/5) + exp(6*i*pi/5) + 2*exp(8*i*pi/5) = 0",
    "1 + exp(2*i*pi/7) + exp(4*i*pi/7) + exp(6*i*pi/7) + exp(8*i*pi/7) = 0",
    "cos(pi/5) - cos(2*pi/5) + exp(i*pi/25) = 1/2",
    "θ*√φ = √φ",
    "exp(θ*cos(pi/5)) = exp(θ*cos(pi/7))",
    "θ*cos(pi/5) + φ = θ*(1 + √5)/4",
    "1/(2 + cos(θ)) = 1/2",
    "pi*(cos(pi/5) - cos(2*pi/5) - 1/2) + e/10^1400 = 0",
    "pi*(cos(pi/5) - cos(2*pi/5) - 1/2) + pi/10^1400 = 0",
    "exp(1/10^1400) = 1",
    "exp(pi/10^100) = 1",
    "exp(θ + 1/10^1400) = exp(θ)",
    "√(3 + 2*√2) = 1 + √2 + 1/10^1400",
    "2^(1/3)*(cos(pi/5) - cos(2*pi/5) - 1/2 + 1/10^1400) = 0",
    "(2 + √5)^(1/3)*exp(2*i*pi/3)/10^50 + cos(pi/5) = (1 + √5)/2/10^50 + (1 + √5)/4",
    "sin(4*θ)*sin(pi*θ) = 0",
]


@pytest.mark.parametrize("equation", EQUAL)
def test_equal(equation):
    left, right = map(exact, equation.split("="))
    assert left.equals(right)
    assert nonzero_at(left - right) is None


@pytest.mark.parametrize("equation", UNEQUAL)
def test_unequal(equation):
    left, right = map(exact, equation.split("="))
    assert not left.equals(right)
    point = nonzero_at(left - right)
    assert point.keys() == (left - right).symbols
    assert not left.substitute(point).equals(right.substitute(point))


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("conj(κ) - κ", {"κ": "i"}),
        ("exp(i*θ) - 1", {"θ": "π"}),
        ("sin(θ)", {"θ": "π/2"}),
        ("κ*ι + 1", {"κ": "0", "ι": "0"}),
        ("√(θ^2) - θ", {"θ": "-1"}),
        ("θ", {"θ": "1"}),
        ("θ + 1", {"θ": "0"}),
        ("θ*exp(φ)", {"θ": "1", "φ": "0"}),
        ("θ + exp(θ)", {"θ": "0"}),
        ("θ*exp(θ) + θ", {"θ": "π"}),
        ("θ^3 - θ", {"θ": "2"}),
        ("sin(2*θ)", {"θ": "π/4"}),
        ("κ", {"κ": "1"}),
        ("κ*(κ - 1)*(κ - i)", {"κ": "-1"}),
        ("κ*(κ^2 - 1)*(κ - i)", {"κ": "2"}),
        ("κ*(κ^2 - 1)*(κ - i)*(κ - 2)", {"κ": "-i"}),
        ("κ*(κ^4 - 1)*(κ - 2)", {"κ": "1 + i"}),
    ],
)
def test_witnesses_are_simple(text, point):
    assert {each.name: show(value) for each, value in nonzero_at(exact(text)).items()} == point


@pytest.mark.parametrize(
    "equation",
    [
        "exp(pi/10^1400) = 1",
        "θ*exp(pi/10^1400) = θ",
        "√κ*conj(√κ) = √(κ*conj(κ))",
        "pi*exp(1/10^1400) = pi",
        "exp(exp(1/10^1400)) = e",
    ],
)
def test_what_neither_theory_nor_intervals_settle_is_undecided(equation):
    left, right = map(exact, equation.split("="))
    with pytest.raises(Undecided):
        left.equals(right)


def test_roots_that_intervals_cannot_tell_apart_meet_a_limit():
    zero = exact(f"({GOLDEN} - (1 + √5)/2)*({GOLDEN} - (1 + √5)/2*exp(2*i*pi/3) - 1/10^50)")
    with patch.object(intervals, "PRECISIONS", (64,)), pytest.raises(LimitReached):
        _ZeroTest().decide(zero)


@pytest.mark.parametrize(
    ("text", "work"),
    [
        ("pi + θ", 0),
        ("exp(1) - √5", 0),
        ("2^(1/3) - 5/4", 14),
        ("2^(1/3) - 5/4 + (√(3 + 2*√2) - 1 - √2)*10^40", 88),
        ("√(3 + 2*√2) - 1 - √2", 46),
        ("√3*exp(cos(pi/5)) - √3*exp((1 + √5)/4)", 89),
        ("1/(3 + 1/(2 + θ^2)) - (2 + θ^2)/(7 + 3*θ^2)", 37),
        ("θ/(1 + pi) + θ*pi/(1 + pi) - θ", 49),
        ("((2 + √5)^(1/3) - (1 + √5)/2)*(1 + 5^(1/3))", 206),
    ],
)
def test_work_is_the_same_in_every_run(text, work):
    """Whether a comparison meets its limit must not depend on the machine or on what came first."""
    test = _ZeroTest()
    test.decide(exact(text))
    assert test.budget.spent == work


def test_an_undecided_point_is_no_witness():
    assert not _ZeroTest().refutes(exact("exp(θ*pi/10^1400) - 1"), {SYMBOLS["θ"]: exact("1")})


def test_canonical_forms():
    assert is_canonical(exact("√5*pi*conj(κ)*exp(i*θ + i*pi/9)"))
    assert not any(is_canonical(exact(t)) for t in ("e", "2^(1/3)", "exp(i*pi/5)", "exp(exp(θ))"))


def test_small_primes():
    assert [n for n in range(12) if is_small_prime(n)] == [2, 3, 5, 7, 11]
    assert [is_small_prime(n) for n in (999_983, 997**2, 1_000_003)] == [True, False, False]


def test_agreeing_at_every_sample_proves_nothing():
    with pytest.raises(Undecided):
        exact("√((θ + 10^9)^2*(θ + 10^9 + 1)^2*(θ^2 + 1)^2)").equals(
            exact("(θ + 10^9)*(θ + 10^9 + 1)*(θ^2 + 1)")
        )


@pytest.mark.parametrize(
    ("text", "real"),
    [
        ("cos(θ)", True),
        ("κ*conj(κ)", True),
        ("√(1 + θ^2)", True),
        ("√(1 + i) + √(1 - i)", True),
        ("κ", False),
        ("√θ", False),
        ("exp(i*θ)", False),
        ("√(1 - √2)", False),
    ],
)
def test_is_real(text, real):
    assert exact(text).is_real() is real
