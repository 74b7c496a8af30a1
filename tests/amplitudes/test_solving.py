import pytest

from qmlprove.amplitudes.solving import solve
from tests.amplitudes.reader import SYMBOLS, exact


@pytest.mark.parametrize(
    ("pattern", "unknown", "target", "first"),
    [
        ("κ", "κ", "ι + 1", "ι + 1"),
        ("2*κ + ι", "κ", "ι + i", "i/2"),
        ("i*conj(κ)", "κ", "ι", "i*conj(ι)"),
        ("2*κ + conj(κ)", "κ", "3 + i", "1 + i"),
        ("κ + conj(κ)", "κ", "1", "1/2"),
        ("κ*ι", "κ", "ι*θ", "θ"),
        ("κ*cos(θ)", "κ", "2*cos(θ)", "2"),
        ("exp(i*θ)", "θ", "1", "0"),
        ("exp(-i*θ/2)", "θ", "exp(-i*pi/8)", "pi/4"),
        ("exp(i*(θ + φ))/2", "θ", "i/2", "pi/2 - φ"),
        ("cos(θ/2)", "θ", "1/√2", "pi/2"),
        ("cos(θ/2)", "θ", "0", "pi"),
        ("cos(θ/2)", "θ", "cos(φ + 1)", "2*φ + 2"),
        ("-i*sin(θ/2)", "θ", "-i*sin(φ)", "2*φ"),
        ("sin(θ)", "θ", "1/2", "pi/6"),
        ("sin(θ)", "θ", "sin(0.3)", "0.3"),
        ("cos(θ)", "θ", "cos(pi/2^60)", "pi/2^60"),
    ],
)
def test_the_natural_solution_comes_first(pattern, unknown, target, first):
    assert next(solve(exact(pattern), SYMBOLS[unknown], exact(target))) == exact(first)


def test_other_branches_follow():
    found = set(solve(exact("cos(θ)"), SYMBOLS["θ"], exact("1/2")))
    assert {exact("pi/3"), exact("-pi/3"), exact("5*pi/3")} <= found


@pytest.mark.parametrize(
    ("pattern", "target"),
    [("2*θ", "i"), ("exp(i*θ)", "2"), ("cos(θ)", "10^1000"), ("θ*φ", "1"), ("√θ + θ", "7")],
)
def test_no_solution_is_found(pattern, target):
    assert list(solve(exact(pattern), SYMBOLS["θ"], exact(target))) == []
