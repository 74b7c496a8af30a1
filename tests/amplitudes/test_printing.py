import pytest

from qmlprove.amplitudes import I, Symbol, exp, symbol
from qmlprove.amplitudes.print.text import looks_negative, show, show_factor
from tests.amplitudes.reader import exact


@pytest.mark.parametrize(
    "text",
    [
        "0",
        "-1",
        "1/√2",
        "-i",
        "3/5",
        "e^(iπ/4)",
        "-e^(iπ/4)",
        "e^(3iπ/4)",
        "e^(2iπ/3)",
        "e^(iπ/5)",
        "(1 + i)/2",
        "√3/2",
        "1/√3",
        "cos(θ/2)",
        "-i*sin(θ/2)",
        "e^(i*θ)",
        "cos(π/8)",
        "-i*sin(π/16)",
        "cos(π/5)",
        "conj(κ)",
        "√(2 + √2)/2",
        "(1 - e^(iπ/4))/2",
        "θ + π/2",
        "2π",
        "κ - ι",
        "1/(2 + cos(θ))",
        "1/√(1 + θ^2)",
        "conj(√κ)",
        "2^(1/3)",
        "sin(θ/2)*e^(i*φ)",
        "(ι + κ)/√2",
    ],
)
def test_amplitudes_print_as_people_write_them(text):
    assert show(exact(text)) == text


def test_styles():
    amplitude = exact("e^(iπ/8)/√3")
    assert show(amplitude, ascii=True) == "exp(i*pi/8)/sqrt(3)"
    assert show(amplitude, exp_call=True) == "exp(iπ/8)/√3"
    assert show(exp(I * symbol(Symbol("e", real=True)))) == "exp(i*e)"


def test_a_long_sum_reads_back():
    amplitude = exact("(1 + κ*√5 + exp(i*θ)/3 - exp(i*pi/7)*conj(ι))^5")
    assert exact(show(amplitude)) == amplitude


@pytest.mark.parametrize(
    ("text", "factor", "negative"),
    [
        ("1 + i", "(1 + i)", False),
        ("(1 + i)/2", "(1 + i)/2", False),
        ("-1/√2", "-1/√2", True),
        ("i - 1", "(-1 + i)", False),
        ("-(1 + i)/2", "-(1 + i)/2", True),
        ("0", "0", False),
    ],
)
def test_help_for_the_term_printer(text, factor, negative):
    assert show_factor(exact(text)) == factor
    assert looks_negative(exact(text)) is negative
