"""The oracle on wide terms, and the two checks that it runs on itself."""

from collections import Counter

import pytest

from qmlprove.amplitudes import MINUS_ONE, ONE, PI, ZERO
from qmlprove.errors import InternalError
from qmlprove.limits import Budget
from qmlprove.oracle.compare import comparison
from qmlprove.oracle.crosscheck import verdicts
from qmlprove.oracle.crosscheck.network import Networks, scope_of
from qmlprove.oracle.crosscheck.numbers import Exact
from qmlprove.oracle.difference import EQUAL, Apart, Multiple, Overlap
from qmlprove.oracle.evaluator import inputs, qubits
from qmlprove.oracle.isometry import classify
from qmlprove.oracle.wide import audit, compiler, methods, racing
from qmlprove.oracle.wide.builder import Builder
from qmlprove.oracle.wide.circuit import NOT, Circuit, Gate
from tests.support import naive, shuffles, wide
from tests.support.derivations import show
from tests.support.generate import budget, random_judgement, random_term, samples
from tests.support.numbers import SAMPLE_POINT, THETA

CYCLE = "if c then (true, y, z, x, r) else (false, x, y, z, (r : Q2^5))"
SWAP = "if c then (true, y, x, z, r) else (false, x, y, z, r)"
LADDER = [f"CNOT q{n} q{n + 1}" for n in range(11)]


def test_wide_verdicts_agree_with_the_naive_evaluator():
    kinds = Counter(map(shuffles.equation_trial, samples(120)))
    assert min(kinds["equal"], kinds["different"]) > 5 and kinds["a multiple"]
    assert kinds["undecided"] < kinds.total() / 4


def test_wide_isometry_verdicts_agree_with_the_naive_evaluator():
    kinds = Counter(map(shuffles.isometry_trial, samples(80)))
    assert min(kinds["an isometry"], kinds["no isometry"]) > 5


def test_a_network_has_the_meaning_of_its_term():
    for rng in samples(150):
        context, term = random_judgement(rng, symbolic=True)
        networks = Networks(Exact(SAMPLE_POINT, budget()), budget())
        for number, expected in enumerate(naive.columns(context, term)):
            bits = [number >> place & 1 for place in reversed(range(qubits(context)))]
            found = [0j] * len(expected)
            for output, amplitude in networks.vector(term, scope_of(context, bits), {}):
                found[int("".join(map(str, (0, *output))), 2)] += amplitude.approximate()
            assert all(map(naive.close, found, expected)), show(term)


def confirms(check, *arguments):
    try:
        assert check(*arguments, budget())
    except InternalError:
        return False
    return True


def test_the_cross_check_confirms_just_what_is_true():
    seen = Counter()
    for rng in samples(150):
        context, lhs = random_judgement(rng, size=4, symbolic=rng.random() < 0.3)
        rhs = lhs if rng.random() < 0.3 else random_term(rng, context, lhs.type, 2)
        told = f"{show(lhs)}  against  {show(rhs)}"
        same = naive.same_meaning(context, lhs, rhs)
        assert confirms(verdicts.confirms_multiple, context, lhs, rhs, ONE) == same, told
        is_isometry = naive.is_isometry(context, lhs)
        assert confirms(verdicts.confirms_isometry, context, lhs) == is_isometry, told
        place = rng.randrange(1 << qubits(context))
        given = list(inputs(context))[place]
        left, right = (naive.columns(context, side)[place] for side in (lhs, rhs))
        differs = not all(map(naive.close, left, right))
        at_witness = (context, lhs, rhs, given, SAMPLE_POINT)
        assert confirms(verdicts.confirms_difference, *at_witness) == differs, told
        is_unit = naive.close(naive.inner(left, left), 1)
        twice = (context, lhs, given, given, SAMPLE_POINT)
        assert confirms(verdicts.confirms_overlap, *twice) != is_unit, told
        seen.update([("same", same), ("isometry", is_isometry), ("differs", differs)])
    assert len(seen) == 6


def test_the_cross_check_agrees_with_the_oracle_on_random_circuits():
    for rng in samples(40):
        context, lhs, rhs = wide.random_pair(rng)
        same = naive.same_meaning(context, lhs, rhs)
        assert confirms(verdicts.confirms_multiple, context, lhs, rhs, ONE) == same


@pytest.mark.parametrize(
    ("lhs", "rhs", "values", "is_apart"),
    [
        ("Z x", "x", [0, 1], True),
        ("Z x", "x", [1], False),
        ("i*H x", "H x", [0, 1], False),
        ("H x", "Z (H x)", [0], True),
        ("0*x", "x", [0], True),
        ("x", "0*x", [0], True),
        ("0*x", "0*X x", [0, 1], False),
        ("if x then 0*x else H x", "if x then 0*x else Z (H x)", [0, 1], True),
    ],
)
def test_no_factor_is_confirmed_only_where_there_is_none(lhs, rhs, values, is_apart):
    given = [{"x": value} for value in values]
    assert confirms(verdicts.confirms_no_factor, *wide.terms(lhs, rhs), given, {}) == is_apart


def test_a_witness_gives_the_symbols_their_values_and_the_rest_are_zero():
    at = (*wide.terms("P θ x", "x"), {"x": 1})
    assert confirms(verdicts.confirms_difference, *at, {THETA: PI})
    assert not confirms(verdicts.confirms_difference, *at, {})


def test_amplitudes_without_residues_are_checked_exactly():
    sides = wide.terms("√(2 + √2) * (π * H x)", "π * H (√(2 + √2) * x)")
    assert confirms(verdicts.confirms_multiple, *sides, ONE)
    assert not confirms(verdicts.confirms_multiple, *sides, MINUS_ONE)


def test_a_product_state_finds_a_difference_on_one_input_of_many():
    marked = "x0"
    for n in range(1, 9):
        others = ", ".join(f"x{m}" for m in reversed(range(n)))
        marked = f"(if x{n} then (true, {others}) else (false, {marked if n > 1 else 'Z x0'}))"
    plain = f"({', '.join(f'x{m}' for m in reversed(range(9)))})"
    assert not confirms(verdicts.confirms_multiple, *wide.terms(marked, plain), ONE)


def test_without_work_nothing_is_confirmed():
    context, lhs, rhs = wide.terms("H x", "X x")
    for check, *arguments in [
        (verdicts.confirms_multiple, rhs, ONE),
        (verdicts.confirms_difference, rhs, {"x": 0}, {}),
        (verdicts.confirms_no_factor, rhs, [{"x": 0}], {}),
        (verdicts.confirms_isometry,),
        (verdicts.confirms_overlap, {"x": 0}, {"x": 1}, {}),
    ]:
        assert check(context, lhs, *arguments, Budget("work", 1)) is False


def _move_with_a_stale_entry(self, wires, goals):
    wires = list(wires)
    for index, goal in enumerate(goals):
        if (wire := wires[index]) != goal:
            self.gates.append(outer := Gate((goal,), (), wire, NOT))
            self.emit(goal, NOT, ones=(wire,))
            self.gates.append(outer)
            if goal in wires:
                wires[wires.index(goal)] = wire


@pytest.mark.parametrize(("audits", "alarm"), [(True, "differs from its term"), (False, "cross")])
def test_each_check_alone_catches_a_faulty_compiler(audits, alarm):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Builder, "_move", _move_with_a_stale_entry)
        if not audits:
            patch.setattr(audit.Auditor, "wants", lambda *_: False)
        with pytest.raises(InternalError, match=alarm):
            comparison(*wide.terms(CYCLE, SWAP), budget())
        with pytest.raises(InternalError, match=alarm):
            classify(*wide.terms(f"1/2*({CYCLE}) + 1/2*({SWAP})"), budget())


def test_the_circuit_of_a_definition_is_checked():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiler, "synthesise", lambda _, n: Circuit(n, [], list(range(n))))
        with pytest.raises(InternalError, match="differs from its term"):
            comparison(*wide.sides([*LADDER, "Table q0 q1"], LADDER, 12), budget())


@pytest.mark.parametrize(
    ("extra", "wrong", "up_to_phase"),
    [
        (["T q3"], EQUAL, False),
        (["X q3", "Z q3", "X q3", "Z q3"], Multiple(ZERO, 0, {}), False),
        (["X q3", "Z q3", "X q3", "Z q3"], Apart(0, 1, {}), True),
        (["H q3", "H q3"], Apart(0, 0, {}), False),
    ],
)
def test_a_wrong_verdict_of_any_method_is_an_internal_error(extra, wrong, up_to_phase):
    sides = wide.sides([*LADDER, *extra], LADDER, 12)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(InternalError, match="cross-check"):
        patch.setattr(methods, "race", lambda *_: wrong)
        patch.setattr("qmlprove.oracle.confirming.LISTING_WORK", 0)
        comparison(*sides, budget(), up_to_phase=up_to_phase)


def test_a_wrong_overlap_is_an_internal_error():
    context, term, _ = wide.sides([*LADDER, "Own q0 q1"], [], 12)
    given = dict.fromkeys(context, 0)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(InternalError, match="cross-check"):
        patch.setattr(racing, "race", lambda *_: Overlap(given, given, ZERO, {}))
        classify(context, term, budget())


def test_a_verdict_says_so_when_no_second_route_finishes():
    layer = [f"H q{n}" for n in range(24)] + [f"CZ q{n} q{(n + 7) % 24}" for n in range(24)]
    scramble = [*layer, *(f"T q{n}" for n in range(24)), *layer, *layer]
    sides = wide.sides([*scramble, "H q0", "H q0"], scramble, 24)
    assert comparison(*sides, budget()) == (None, True)
    different = comparison(*wide.sides(["T q0", *scramble], scramble, 24), budget())
    assert different.difference and different.unconfirmed
    context, term, _ = wide.sides([*scramble, "Own q0 q1"], [], 24)
    assert classify(context, term, budget()) == "unconfirmed"
    assert comparison(*wide.sides([*LADDER, "H q0", "H q0"], LADDER, 12), budget()) == (None, False)
