import re
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from nbclient import NotebookClient

from qmlprove import QmlError
from qmlprove.api.notebook import Notebook

MANUAL = Path(__file__).parents[2] / "docs/python.md"
FIRST, SECOND = re.findall(r"```ipython\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)


def test_a_notebook_runs_in_a_real_kernel(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    sources = [
        "%load_ext qmlprove",
        FIRST,
        FIRST,
        SECOND,
        "%%qmlprove\nnf T (H false)\ndecide Z x == x",
        "import qmlprove\nqmlprove.check('import gates').term('H x')",
        "%%qmlprove\ngoal true == false",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    NotebookClient(notebook, timeout=60, allow_errors=True).execute()
    loaded, opened, again, proved, asked, term, wrong = (cell.outputs for cell in notebook.cells)
    assert loaded == []
    assert again == opened
    assert r"\equiv" in opened[-1].data["text/latex"]
    assert proved[-1].data["text/plain"].endswith("-- proved")
    assert r"\begin{aligned}" in proved[-1].data["text/latex"]
    assert r"\sqrt" in asked[0].data["text/latex"]
    assert asked[-1].data["text/plain"].startswith("false: the sides differ at x := true")
    assert term[0].data.keys() == {"text/plain", "text/latex"}
    assert wrong[-1].traceback[0].startswith("<cell>:1:6: error: the statement is false")


@pytest.fixture
def run():
    """Runs a cell as a front end that sends ids does, and gives what was displayed."""
    shown = []
    notebook = Notebook(SimpleNamespace(display_pub=SimpleNamespace(publish=shown.append)))

    def run(cell_id, *texts):
        shown.clear()
        notebook.note_cell(SimpleNamespace(cell_id=cell_id))
        for text in texts:
            notebook.run_cell("", text)
        return "\n".join(data["text/plain"] for data in shown)

    return run


def test_a_cell_inside_a_proof_can_be_edited_and_run_again(run):
    run("a", "goal 1*(1*true) == true")
    once = run("b", "rw scale_one")
    assert run("b", "rw scale_one") == once
    assert run("c", "rw scale_one\nqed").endswith("-- proved")
    assert run("b", "arith\nqed").endswith("-- proved")


def test_one_cell_can_call_the_magic_twice_and_be_run_again(run):
    for _ in range(2):
        assert run("a", "def b = true", "goal 1*b == b", "arith\nqed").endswith("-- proved")


def test_without_ids_a_repeated_step_is_a_new_step(run):
    run(None, "goal 1*(1*true) == true")
    run(None, "rw scale_one")
    run(None, "rw scale_one")
    assert run(None, "qed").endswith("-- proved")


def test_an_older_cell_replaces_its_definitions_even_during_a_proof(run):
    run("a", "def b = true")
    run("b", "theorem t : b == true\nunfold b\nqed")
    run("c", "goal b == true")
    assert "withdrawn: t" in run("a", "def b = false")


def test_a_cell_stops_at_a_wrong_step(run):
    with pytest.raises(QmlError, match="<cell>:2:4"):
        run("a", "goal 1*true == true\nrw if_true\nsorry\nqed")
    assert run("b", "arith\nqed").endswith("-- proved")


def test_control_characters_do_not_reach_the_screen(run):
    with pytest.raises(QmlError) as caught:
        run("a", 'import "\x1b[2J.qmlp"')
    assert "\x1b" not in "".join(caught.value._render_traceback_())
