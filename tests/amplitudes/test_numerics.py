"""Exact answers against 100-digit numerics. AMPLITUDE_SAMPLES sets how many of each."""

import os
from random import Random

import pytest

from qmlprove.amplitudes.encoding import decode, encode
from qmlprove.amplitudes.print.text import show
from tests.amplitudes.expressions import CONSTANTS, LAWS, SYMBOLIC, expressions, random_point
from tests.amplitudes.reader import close, exact, numeric

SAMPLES = int(os.environ.get("AMPLITUDE_SAMPLES", "150"))
LEAVES = pytest.mark.parametrize(
    "leaves", [CONSTANTS, CONSTANTS + SYMBOLIC], ids=["constant", "symbolic"]
)


@LEAVES
def test_stored_and_printed_forms_keep_the_value(leaves):
    random = Random(1)
    for text, amplitude in expressions(random, SAMPLES, leaves):
        values, floats = random_point(random)
        expected, instance = numeric(text, floats), amplitude.substitute(values)
        assert close(numeric(show(amplitude), floats), expected), text
        assert close(numeric(show(instance, ascii=True)), expected), text
        assert instance.approximate() == pytest.approx(complex(expected), rel=1e-12), text


@LEAVES
def test_text_and_json_read_back(leaves):
    for text, amplitude in expressions(Random(2), SAMPLES, leaves):
        for options in ({}, {"ascii": True}, {"exp_call": True}):
            assert exact(show(amplitude, **options)).equals(amplitude), text
        assert decode(encode(amplitude)) == amplitude, text


@pytest.mark.parametrize("equation", LAWS)
def test_equality_agrees_with_numerics(equation):
    pool = [text for text, _ in expressions(Random(3), SAMPLES // 2, depth=2)]
    for a, b in zip(pool[::2], pool[1::2], strict=False):
        if not close(numeric(f"{a} + {b}"), 0):
            left, right = equation.replace("A", f"({a})").replace("B", f"({b})").split("=")
            assert exact(left).equals(exact(right)) == close(numeric(left), numeric(right)), left
