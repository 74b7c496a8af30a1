"""The gate library: its matrices, its lazy loading, and the page that describes it."""

import re
from cmath import cos, exp, pi, sin, sqrt
from pathlib import Path

import pytest

from qmlprove.errors import InternalError
from qmlprove.limits import ORACLE_WORK, Budget
from qmlprove.oracle.evaluator import Evaluator, inputs
from qmlprove.script import engine, library
from qmlprove.script.check import outcomes
from qmlprove.script.context import Options
from qmlprove.syntax.elaborate.declarations import open_terms
from qmlprove.syntax.source import Source
from tests.support.scripts import errors, expression, run, statuses

ROOT = Path(__file__).parents[2]
LIBRARY = (ROOT / "rules/gates.qmlp").read_text("utf-8")
PAGE = (ROOT / "docs/gates.md").read_text("utf-8")
R, COS, SIN = 1 / sqrt(2), cos(0.35), sin(0.35)


def diagonal(*entries):
    return [[entry * (i == j) for j in range(len(entries))] for i, entry in enumerate(entries)]


def permutation(*images):
    return [[int(image == row) for image in images] for row in range(len(images))]


MATRICES = {
    "I x": [[1, 0], [0, 1]],
    "X x": [[0, 1], [1, 0]],
    "Y x": [[0, -1j], [1j, 0]],
    "Z x": [[1, 0], [0, -1]],
    "H x": [[R, R], [R, -R]],
    "S x": diagonal(1, 1j),
    "Sdg x": diagonal(1, -1j),
    "T x": diagonal(1, exp(1j * pi / 4)),
    "Tdg x": diagonal(1, exp(-1j * pi / 4)),
    "SX x": [[0.5 + 0.5j, 0.5 - 0.5j], [0.5 - 0.5j, 0.5 + 0.5j]],
    "SXdg x": [[0.5 - 0.5j, 0.5 + 0.5j], [0.5 + 0.5j, 0.5 - 0.5j]],
    "P 0.7 x": diagonal(1, exp(0.7j)),
    "Rx 0.7 x": [[COS, -1j * SIN], [-1j * SIN, COS]],
    "Ry 0.7 x": [[COS, -SIN], [SIN, COS]],
    "Rz 0.7 x": diagonal(exp(-0.35j), exp(0.35j)),
    "CNOT x y": permutation(0, 1, 3, 2),
    "CZ x y": diagonal(1, 1, 1, -1),
    "CP 0.7 x y": diagonal(1, 1, 1, exp(0.7j)),
    "SWAP x y": permutation(0, 2, 1, 3),
    "Toffoli x y z": permutation(0, 1, 2, 3, 4, 5, 7, 6),
    "Fredkin x y z": permutation(0, 1, 2, 3, 4, 6, 5, 7),
    "Bell": [[R], [0], [0], [R]],
    "GHZ": [[R], [0], [0], [0], [0], [0], [0], [R]],
}


@pytest.fixture(scope="module")
def imported():
    return run("import gates").state


@pytest.mark.parametrize("call", MATRICES)
def test_matrix(call, imported):
    context, (term,), _ = open_terms([expression(call, imported.scope)], imported.scope)
    evaluator = Evaluator(Budget("work", ORACLE_WORK))
    columns = [evaluator.vector(term, given) for given in inputs(context)]
    assert len(MATRICES[call]) == 1 << term.type.qubits
    for row, expected in enumerate(MATRICES[call]):
        found = [column[row].approximate() if row in column else 0 for column in columns]
        assert found == pytest.approx(expected)


def test_the_import_brings_the_gates_and_nothing_else(imported):
    assert list(imported.scope.definitions) == [call.split()[0] for call in MATRICES]
    assert not imported.scope.symbols
    assert not imported.scope.normalise


def test_lazy_loading_agrees_with_checking_the_file(imported):
    report = run(LIBRARY)
    assert not report.diagnostics
    assert list(report.state.scope.definitions) == list(imported.scope.definitions)
    assert [result.name for result in report.results] == list(imported.facts)
    assert len(imported.facts) >= 45
    for name, fact in imported.facts.items():
        assert (fact.result().name, fact.result().status) == (name, "proved")


def test_no_proof_takes_the_oracle_on_trust():
    assert not re.search(r"\b(nbe|sorry)\b", LIBRARY)


def test_a_wrong_library_proof_is_refused_when_it_is_used():
    text = "def N x = -x\ntheorem wrong x : N x == x\n  simp\nqed\n"
    fact = library.load(Source(text, "library"), engine.run).facts["wrong"]
    with pytest.raises(InternalError, match="wrong"):
        fact.result()


def test_angles_do_not_clash_with_the_symbols_of_a_script():
    script = """
        symbol θ : complex
        symbol φ : real
        import gates
        theorem undone x : Rx φ (Rx (-φ) x) == x
          rw Rx_Rx
          rw Rx_zero
        qed
    """
    assert statuses(script) == {"undone": "proved"}


def test_the_page_lists_every_gate(imported):
    table = PAGE.partition("## Gates")[2].partition("\n## ")[0]
    assert re.findall(r"^\| `(\w+)", table, re.MULTILINE) == list(imported.scope.definitions)


def test_the_example_on_the_page_is_proved():
    assert statuses(PAGE.split("```")[1]) == {"example": "proved"}


def test_the_identities_on_the_page_are_those_of_the_library():
    rows = re.findall(r"\| `(\w+)` \| `(.* ≡ .*)` \|", PAGE.replace("\\|", "|"))
    assert rows
    for name, claim in rows:
        assert not errors(run(f"import gates\ngoal {claim}\nrw {name}\nqed")), name


def test_the_searches_on_the_page_find_theorems():
    searches = re.findall(r"`(search .*?)`", PAGE)
    assert searches
    for search in searches:
        *_, outcome = outcomes(Source(f"import gates\n{search}", "page"), Options())
        assert any("≡" in block.text for block in outcome.output), search
