import json
from functools import reduce
from unittest.mock import patch

import pytest

from qmlprove import limits
from qmlprove.amplitudes import encoding
from qmlprove.amplitudes.encoding import decode, encode
from qmlprove.errors import LimitReached, Problem
from tests.amplitudes.reader import exact


def test_the_format_is_stable():
    stored = """["sum", ["product", ["rational", "-3/5"], "i"],
        ["product", ["exp", ["product", ["rational", "1/4"], "i", "pi"]],
            ["conj", ["symbol", "κ", "complex"]],
            ["power", ["rational", "5"], ["rational", "1/2"]]]]"""
    amplitude = exact("-3/5*i + e^(iπ/4)*conj(κ)*√5")
    assert encode(amplitude) == json.loads(stored)
    assert decode(json.loads(stored)) == amplitude


@pytest.mark.parametrize(
    "tree",
    [
        None,
        True,
        1,
        0.5,
        {},
        [],
        "e",
        ["rational", 1],
        ["rational", "1/0"],
        ["rational", "1e999999999"],
        ["rational", "٣"],
        ["rational", "9" * 5000],
        ["symbol", "", "real"],
        ["symbol", "\x1b", "real"],
        ["symbol", "x", True],
        ["exp"],
        ["exp", "i", "i"],
        ["sum", None],
        ["inverse", ["sum"]],
        ["inverse", ["symbol", "x", "real"]],
    ],
)
def test_malformed_trees_are_refused(tree):
    with pytest.raises(Problem):
        decode(tree)


def test_deep_and_wide_trees_meet_a_limit():
    deep = "i"
    for _ in range(5000):
        deep = ["conj", deep]
    for tree in (deep, ["sum", *["i"] * 2000]):
        with patch.object(limits, "DECODING_WORK", 1000), pytest.raises(LimitReached):
            decode(tree)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("0", ["rational", "0"]),
        ("1", ["rational", "1"]),
        ("pi^2", ["power", "pi", ["rational", "2"]]),
        ("exp(θ)", ["exp", ["symbol", "θ", "real"]]),
        ("1/(1 + pi)", ["inverse", ["sum", ["rational", "1"], "pi"]]),
        ("conj(√θ)", ["conj", ["power", ["symbol", "θ", "real"], ["rational", "1/2"]]]),
    ],
)
def test_each_kind_of_node(text, tree):
    assert encode(exact(text)) == tree
    assert decode(tree) == exact(text)


def test_a_mirrored_root_reads_back():
    assert decode(encode(exact("conj(√κ)"))) == exact("conj(√κ)")


def test_the_longest_number_and_the_deepest_tree():
    longest = "0" * encoding._MAX_DIGITS
    assert decode(["rational", longest]) == exact("0")
    with pytest.raises(LimitReached, match="bits"):
        decode(["rational", f"{longest}0/1"])
    deepest = reduce(lambda tree, _: ["sum", tree], range(encoding._MAX_DEPTH), "i")
    assert decode(deepest) == exact("i")
    with pytest.raises(LimitReached, match="nesting"):
        decode(["sum", deepest])


def test_work_counts_nodes_and_products():
    tree = ["product", *[["sum", "i", "pi"]] * 2]
    with patch.object(limits, "DECODING_WORK", 7 + 2 + 4):
        assert decode(tree) == exact("(i + pi)^2")
    with patch.object(limits, "DECODING_WORK", 12), pytest.raises(LimitReached, match="work"):
        decode(tree)
