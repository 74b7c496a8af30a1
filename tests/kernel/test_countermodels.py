"""Why the axioms differ from the paper's: two laws are independent, and one was too strong."""

import pytest

from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.zipper import Zipper
from qmlprove.syntax.rulebook import rule_file
from qmlprove.tactics.derived_rules import by_rule
from qmlprove.tactics.matching.instances import NOTHING
from qmlprove.tactics.positions import places
from tests.support import naive
from tests.support.derivations import show
from tests.support.generate import random_judgement, samples
from tests.support.scripts import parse

PAPER = [entry for entry in rule_file("axioms").values() if entry.group in ("classical", "quantum")]


def instances():
    examples = [parse(entry.example) for entry in PAPER]
    randoms = [random_judgement(rng, calls=False)[1] for rng in samples(40)]
    for term in examples + randoms:
        for place in places(Zipper(term)):
            for entry in PAPER:
                try:
                    equation = by_rule(entry, place.focus, False, NOTHING)
                except Refused:
                    continue
                if equation:
                    yield entry.name, equation.lhs, equation.rhs


@pytest.mark.parametrize(
    ("read", "lhs", "rhs"),
    [
        (lambda amplitude: 0, "1*true", "true"),
        (lambda amplitude: amplitude.approximate().real, "i*(i*true)", "-true"),
    ],
    ids=["amplitudes act as 0", "amplitudes act as their real part"],
)
def test_the_first_seventeen_axioms_hold_where_a_scalar_law_fails(read, lhs, rhs):
    held = set()
    for name, left, right in instances():
        assert naive.same_meaning(left.free, left, right, read=read), f"{name}: {show(left)}"
        held.add(name)
    assert len(held) == 17
    assert naive.same_meaning({}, parse(lhs), parse(rhs))
    assert not naive.same_meaning({}, parse(lhs), parse(rhs), read=read)


def test_unrestricted_eta_unit_would_make_true_its_own_negative():
    phased, plain = (parse(f"let u = {unit} in true") for unit in ("-()", "()"))
    assert naive.same_meaning({}, phased, parse("-true"))
    assert naive.same_meaning({}, plain, parse("true"))
    with pytest.raises(Refused, match="classical"):
        by_rule(rule_file("axioms")["eta_unit"], phased.bound, False, NOTHING)
