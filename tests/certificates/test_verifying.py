import json
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from qmlprove.certificates import FORMAT
from qmlprove.certificates.verifying import verify
from qmlprove.errors import LimitReached, Problem
from tests.support import naive
from tests.support.certificates import certify, verify_status
from tests.support.generate import samples
from tests.support.numbers import SAMPLE_POINT
from tests.support.scripts import errors, run

STORED = Path(__file__).parents[1] / "compatibility/certificate-1.json"


def stored():
    return json.loads(STORED.read_text(encoding="utf-8"))


def refusal(document, kind=Problem):
    with pytest.raises(kind) as caught:
        verify(json.dumps(document))
    return caught.value.cause


def document(terms, *theorems, definitions=(), amplitudes=(), types=("Q2", "Q1")):
    tables = {"types": types, "amplitudes": amplitudes, "terms": terms, "definitions": definitions}
    return {"format": FORMAT, "version": 1, **tables, "theorems": theorems}


def theorem(lhs, rhs, *steps, name="t", **context):
    sides = {"relation": "==", "lhs": lhs, "rhs": rhs}
    return {"name": name, "context": context, **sides, "steps": steps}


def step(rule, *position, direction="forward", **instance):
    return {"rule": rule, "direction": direction, "position": position, "instance": instance}


def constant(name, body):
    return {"name": name, "slots": [], "pattern": [], "domain": None, "body": body}


@pytest.mark.parametrize(
    "change",
    [
        {"rule": "eta_unit"},
        {"rule": "if_if"},
        {"rule": "sorry"},
        {"direction": "sideways"},
        {"position": [7]},
        {"position": [-1]},
        {"position": [False]},
        {"instance": {}},
        {"trusted": True},
    ],
    ids=str,
)
def test_a_changed_step_is_refused_with_its_number(change):
    for number in (1, 5):
        changed = stored()
        changed["theorems"][0]["steps"][number - 1] |= change
        assert f"theorem 1 (`twice`), step {number}:" in refusal(changed)


def test_a_reversed_moved_or_dropped_step_is_refused():
    for index in range(len(stored()["theorems"][0]["steps"])):
        dropped, moved = stored(), stored()
        del dropped["theorems"][0]["steps"][index]
        assert "theorem 1 (`twice`), step " in refusal(dropped)
        moved["theorems"][0]["steps"][index]["position"] += [0, 0]
        assert f"step {index + 1}:" in refusal(moved)
    reversed_ = stored()
    reversed_["theorems"][4]["steps"][0]["direction"] = "backward"
    assert "(`gathered`), step 1:" in refusal(reversed_)


def test_a_changed_amplitude_instance_or_statement_is_refused():
    amplitude, instance, statement = stored(), stored(), stored()
    given = amplitude["theorems"][4]["steps"][0]["instance"]["amplitudes"]
    given["λ"] = given["κ"]
    assert "(`gathered`), step 1:" in refusal(amplitude)
    instance["theorems"][4]["steps"][0]["instance"]["terms"]["t"] = instance["theorems"][4]["lhs"]
    assert "(`gathered`), step 1:" in refusal(instance)
    statement["theorems"][2]["rhs"] = statement["terms"].index(["true"])
    last = len(statement["theorems"][2]["steps"])
    assert f"step {last}: what was proved is not what was stated" in refusal(statement)


def test_an_extra_axiom_and_a_circular_citation_are_refused():
    assert "`axioms`, which is not part" in refusal(stored() | {"axioms": ["true == false"]})
    circular = document([["true"], ["false"]], theorem(0, 1, step("theorem", theorem=0)))
    assert "step 1: it cites no earlier equation" in refusal(circular)


def test_an_inequality_is_no_rule_and_needs_a_true_witness():
    cited, agreeing = stored(), stored()
    cited["theorems"].append(theorem(0, 0, step("theorem", theorem=5), x=0))
    assert "cites no earlier equation" in refusal(cited)
    sides = agreeing["theorems"][5]
    sides |= {
        "lhs": sides["rhs"],
        "left": sides["right"],
        "witness": {"terms": sides["witness"]["terms"]},
    }
    assert "the same value at the witness" in refusal(agreeing)


def test_an_ill_typed_term_is_refused_at_the_step_that_uses_it():
    terms = [["true"], ["()"], ["add", 0, 1]]
    expand = step("if_true", direction="backward", terms={"t": 0, "u": 2})
    assert "step 1: one summand is a Q2" in refusal(document(terms, theorem(0, 0, expand)))


def test_a_step_deep_inside_cannot_drop_a_variable():
    terms = [["variable", "x", 0], ["()"], ["if", 0, 1, 1], ["true"], ["pair", 3, 2]]
    steps = [step("eta_unit", 1, direction=d, terms={"t": 2}) for d in ("forward", "backward")]
    assert "step 1: `x` is never used" in refusal(document(terms, theorem(4, 4, *steps, x=0)))


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def mutate(rng, changed):
    parent, key = rng.choice(list(places(rng.choice([changed, changed["terms"]]))))
    others = [p[k] for p, k in places(changed) if type(p[k]) is type(parent[key])]
    odd = [None, True, -1, 1.5, 10**30, "", "\ud800\n", [], {}, [[]], {"": []}]
    choice = rng.random()
    if choice < 0.15:
        del parent[key]
    else:
        parent[key] = json.loads(json.dumps(rng.choice(odd if choice < 0.4 else others)))


def holds(stated):
    return naive.same_meaning(stated.context, stated.lhs, stated.rhs) == stated.relation.is_equation


def test_no_mutation_crashes_or_prints_a_false_theorem(tmp_path, capsys):
    outcomes = set()
    for rng in samples(120):
        changed = stored()
        changed["theorems"] = (
            changed["theorems"][: rng.choice([0, 1, 2, 6])] or changed["theorems"][4:]
        )
        mutate(rng, changed)
        outcomes.add(status := verify_status(tmp_path, changed))
        printed = capsys.readouterr().out
        if status:
            assert "\ntheorem" not in printed
            continue
        for found in verify(json.dumps(changed)).theorems:
            symbols = found.statement.flexible | found.statement.fixed
            assert not symbols <= SAMPLE_POINT.keys() or holds(found.statement), printed
    assert {0, 1} <= outcomes <= {0, 1, 2, 3}


def test_what_is_printed_reads_back_as_true_theorems(tmp_path, capsys):
    assert verify_status(tmp_path, stored()) == 0
    *lines, _ = capsys.readouterr().out.replace(" (κ : complex)", "").splitlines()
    proofs = [f"{line}\nnbe\nqed" if line.startswith("theorem") else line for line in lines]
    report = run("\n".join(["symbol κ : complex", *proofs]))
    assert not errors(report)
    assert [holds(result.statement) for result in report.results] == [True] * 6


@pytest.mark.parametrize("name", ["t : true == false --", "t\ntheorem u", "true", "", "a\u202eb"])
def test_a_name_is_only_a_name(name):
    for hostile in (
        document([["true"]], theorem(0, 0, name=name)),
        document([["true"]], definitions=[constant(name, 0)]),
    ):
        assert "is not a name" in (cause := refusal(hostile))
        assert cause.isprintable()


def test_no_name_stands_for_two_things():
    terms = [["true"], ["call", 0, []], ["variable", "c", 0], ["pair", 1, 2], ["let", ["c"], 0, 3]]
    c, fields = constant("c", 0), [["symbol", "a", "real"], ["symbol", "a", "complex"]]
    function = {"name": "f", "slots": [None], "pattern": ["c"], "domain": 0, "body": 3}
    scaled = [["true"], ["scale", 0, 0], ["scale", 1, 0], ["add", 1, 2]]
    for hostile in (
        document(terms, theorem(3, 3, c=0), definitions=[c]),
        document(terms, theorem(4, 4), definitions=[c]),
        document(terms, definitions=[c, function]),
        document(terms, definitions=[c, c]),
        document(terms[:1], theorem(0, 0), theorem(0, 0)),
        document(scaled, theorem(3, 3), amplitudes=fields),
        document(scaled, definitions=[constant("f", 1), constant("g", 2)], amplitudes=fields),
    ):
        assert "stands for two things" in refusal(hostile)
    binary = function | {"slots": [None, None], "body": 0}
    assert "more slots" in refusal(document([["variable", "c", 0]], definitions=[binary]))


def test_names_that_look_alike_are_told_apart(tmp_path, capsys):
    names = ["f\u0430lse", "κ", "kappa"]
    alike = document([["true"]], definitions=[constant(name, 0) for name in names])
    assert verify_status(tmp_path, alike) == 0
    assert "is spelt f\\u0430lse" in capsys.readouterr().out
    assert verify_status(tmp_path, alike, "--ascii") == 0
    assert capsys.readouterr().out.count("def kappa") == 1


def doubling(first, times):
    return [first, *(["add", n, n] for n in range(times))]


def test_terms_that_are_shared_exponentially_meet_a_limit():
    tracemalloc.start()
    huge = document(doubling(["true"], 60), theorem(60, 60))
    assert "size of a term in this certificate" in refusal(huge, LimitReached)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1_000_000
    repeated = document(doubling(["true"], 14), *(theorem(14, 14, name=f"t{n}") for n in range(9)))
    assert "what this certificate states" in refusal(repeated, LimitReached)


def test_steps_cannot_grow_a_term_or_the_work_without_bound(monkeypatch):
    terms = [*doubling(["true"], 14), ["zero", 0]]
    grow = step("scale_zero", direction="backward", terms={"t": 14})
    pad = step("add_zero", direction="backward", terms={"t": 15})
    steps = [s | {"position": [0] * n + p} for n in range(9) for s, p in ((pad, []), (grow, [1]))]
    assert "size of a term" in refusal(document(terms, theorem(15, 15, *steps)), LimitReached)
    monkeypatch.setattr("qmlprove.limits.CERTIFICATE_NODES", 3_000)
    instance = {"terms": {"v": 0, "u": 9}, "binders": {"p": ["x"]}}
    steps = [step("let_val", direction=d, **instance) for d in ("backward", "forward")] * 400
    copying = document(doubling(["variable", "x", 0], 9), theorem(9, 9, *steps, x=0))
    monkeypatch.setattr("qmlprove.limits.CERTIFICATE_WORK", 1)
    assert "the work for this certificate" in refusal(copying, LimitReached)


def test_long_chains_of_rows_neither_overflow_the_stack_nor_flood_the_output(tmp_path, capsys):
    rows = [["true"], *(["if", n, 0, 0] for n in range(2_000))]
    assert verify_status(tmp_path, document(rows, theorem(2_000, 2_000))) == 0
    assert len(capsys.readouterr().out) < 100 * len(rows)
    deep = [["true"], *(["add", 0, n] for n in range(10_000))]
    assert "the depth" in refusal(document(deep, theorem(10_000, 10_000)), LimitReached)
    wide = [["variable", f"x{n}", 1] for n in range(300)]
    wide += [["pair", n, 299 + n] for n in range(299)]
    assert "the variables in a certified term" in refusal(document(wide), LimitReached)


@pytest.mark.parametrize("text", ["", "[" * 100_000, "[]", '{"format": 1}', "9" * 5_000])
def test_other_files_are_no_certificates(text):
    with pytest.raises(Problem, match=r"not a .*certificate"):
        verify(text)


def test_a_verifying_process_loads_no_oracle_tactic_or_engine(tmp_path):
    certify(tmp_path, "goal 1*true == true\nnbe\nqed")
    code = "import sys; from qmlprove.cli import main; print(main(sys.argv[1:]), *sys.modules)"
    command = [sys.executable, "-c", code, "verify", tmp_path / "script.json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60)
    status, *modules = done.stdout.splitlines()[-1].split()
    layers = {name.split(".")[1] for name in modules if name.startswith("qmlprove.")}
    assert status == "0" and "kernel" in layers
    assert layers.isdisjoint(["oracle", "tactics", "script"])
