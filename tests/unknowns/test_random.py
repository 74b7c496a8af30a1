"""Verdicts on unknowns, against matrices of floats."""

from collections import Counter

import pytest

from qmlprove.kernel.binding import plug
from qmlprove.kernel.terms import UNKNOWN
from qmlprove.kernel.types import Q2, power, tensor
from qmlprove.operators.unknowns import SORTS, Sorted
from qmlprove.oracle.unknowns.samples import GATES, gate, generic_value, simple_values
from qmlprove.script.context import SAMPLE_GATES
from tests.support import naive
from tests.support.generate import samples
from tests.support.scripts import run
from tests.support.unknowns import judge_a_theorem


@pytest.mark.parametrize("tactic", ["nbe", "derive"])
def test_proofs_hold_at_random_instances_and_refutations_at_their_own(tactic):
    statuses = Counter(judge_a_theorem(rng, tactic) for rng in samples(30))
    assert min(statuses["proved"], statuses["false"]) >= 5 > statuses["undecided"]


@pytest.mark.parametrize("sort", SORTS)
@pytest.mark.parametrize("type_", [Q2, power(Q2, 2), tensor(power(Q2, 2), Q2)], ids=str)
def test_every_sample_is_of_its_sort(sort, type_):
    domain = None if sort in ("state", "vector") else type_
    unknown = Sorted("A", sort, domain, Q2 if sort == "boolean" else type_)
    values = [*simple_values(unknown)[:24], *filter(None, [generic_value(unknown, 1)])]
    assert len(values) >= 4
    for value in values:
        assert value.type is unknown.result and not value.traits & UNKNOWN
        for given in unknown.hypotheses:
            sides = [plug(side, {unknown: value}) for side in (given.lhs, given.rhs)]
            assert naive.same_meaning(given.context, *sides)


def test_a_sample_gate_is_the_librarys_gate_of_that_name():
    assert GATES.keys() == set(SAMPLE_GATES)
    for name in GATES:
        (result,) = run(f"import gates\ngoal {name} = {name}\nqed").results
        assert naive.same_meaning(result.statement.context, result.statement.lhs, gate(name))
