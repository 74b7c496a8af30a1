"""Every command, with files as people save them and with outputs that fail."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from qmlprove.cli import main
from tests.support.saving import SAVED

SAMPLES = Path(__file__).parents[1] / "compatibility"
SHEET, CIRCUIT = str(SAMPLES / "assignment-1.qmlp"), str(SAMPLES / "circuit-2.qasm")
WRITERS = {
    "certify": ["certify", SHEET, "-o", "out.json"],
    "handout": ["handout", SHEET, "-o", "out.qmlp"],
    "export": ["export", SHEET, "-o", "out.md"],
    "gradescope": ["gradescope", SHEET, "-o", "out.zip"],
    "gradebook": ["grade", SHEET, SHEET, "--csv", "out.csv"],
}
PRINTERS = {
    **WRITERS,
    "check": ["check", SHEET],
    "json": ["check", SHEET, "--json"],
    "replay": ["replay", SHEET],
    "verify": ["verify", str(SAMPLES / "certificate-1.json")],
    "equiv": ["equiv", CIRCUIT, CIRCUIT],
}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full and /proc")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def full_disk(monkeypatch):
    def refuse(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", refuse)


def launched(*arguments, data=b"", environment={}, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    command = [sys.executable, "-m", "qmlprove", *arguments]
    return subprocess.run(command, input=data, env=os.environ | environment, timeout=60, **options)


def typed(text, monkeypatch, *arguments):
    Path("typed").write_bytes(text)
    with Path("typed").open() as keys:
        monkeypatch.setattr(sys, "stdin", keys)
        return main(list(arguments))


@pytest.mark.parametrize("form", ["utf-16 from Notepad", "garbled", "line separators"])
def test_every_command_reads_a_saved_file_as_the_clean_one(form, capsys, monkeypatch):
    def results(data):
        Path("sheet.qmlp").write_bytes(data)
        for command in [*WRITERS.values(), PRINTERS["json"], PRINTERS["replay"]]:
            if command[0] != "gradescope":
                assert main([word.replace(SHEET, "sheet.qmlp") for word in command]) == 0
        assert typed(data, monkeypatch) == 0
        return capsys.readouterr(), {path: path.read_bytes() for path in Path().glob("out.*")}

    text = Path(SHEET).read_text(encoding="utf-8")
    assert results(SAVED[form](text)) == results(text.encode())


@pytest.mark.parametrize(
    "command",
    ["check", "check --json", "replay", "repl", "certify -o c.json", "export -o e.md"],
)
def test_a_file_with_no_theorems_says_so(command, capsys, monkeypatch):
    Path("empty.qmlp").write_text("def f x = x\n")
    assert typed(b"", monkeypatch, *command.split(), "empty.qmlp") == 0
    assert "states no theorems" in capsys.readouterr().out


def test_a_qt_file_is_named_in_a_pipe_and_in_a_class(capsys, monkeypatch):
    assert typed(b"import QtQuick 2.15\nItem {}\n", monkeypatch) == 1
    assert "Qt QML" in capsys.readouterr().out
    Path("typed").rename("main.qml")
    assert main(["grade", SHEET, "main.qml"]) == 2
    assert "Qt QML" in capsys.readouterr().out


@pytest.mark.parametrize(
    "environment",
    [
        {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
        {"PYTHONIOENCODING": "cp1252"},
    ],
)
def test_output_suits_a_legacy_encoding(environment):
    text = "symbol θ : real\nexercise 定理 : e^(i*θ)/√2*|0⟩ ≡ |0⟩\n  sorry\nqed\n"
    Path("a.qmlp").write_text(text, encoding="utf-8")
    shown = launched("a.qmlp", data="nf 1/√2*|0⟩".encode(), environment=environment)
    assert (shown.returncode, shown.stderr) == (1, b"")
    assert "sqrt(2)" in shown.stdout.decode("ascii")
    report = json.loads(launched("check", "a.qmlp", "--json", environment=environment).stdout)
    assert report["files"][0]["theorems"][0]["name"] == "定理"
    marks = json.loads(launched("grade", SHEET, "a.qmlp", "--json", environment=environment).stdout)
    assert "定理" in str(marks)


@on_linux
@pytest.mark.parametrize("command", PRINTERS)
def test_output_to_a_full_disk(command, capsys, monkeypatch):
    with Path("/dev/full").open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert main(PRINTERS[command]) == 2
    assert capsys.readouterr().err.endswith("cannot be written: No space left on device\n")


@on_linux
@pytest.mark.parametrize("arguments", [["replay", SHEET], []])
def test_a_closed_pipe(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    run = launched(*arguments, data=b"nf true", stdout=writing)
    os.close(writing)
    assert run.returncode == 2
    assert run.stderr == b"qmlprove: the output cannot be written: Broken pipe\n"


@on_linux
def test_a_failure_that_cannot_be_reported_is_not_taken_for_a_false_theorem():
    with Path("/dev/full").open("w") as full:
        assert launched("check", SHEET, stdout=full, stderr=full).returncode == 2


def test_closed_streams(capsys, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdin", None)
        assert main(["replay", SHEET, "--step"]) == 0
        patch.setattr(sys, "stdout", None)
        assert main(["check", SHEET]) == 2
    assert capsys.readouterr().err == "qmlprove: the output cannot be written: it is closed\n"


@pytest.mark.parametrize("command", WRITERS)
def test_a_full_disk_leaves_the_old_file(command, full_disk, capsys):
    (old := Path(WRITERS[command][-1])).write_text("old")
    assert main(WRITERS[command]) == 2
    assert f"{old} cannot be written: No space left" in capsys.readouterr().err
    assert (list(Path().iterdir()), old.read_text()) == ([old], "old")


def test_a_full_disk_leaves_no_half_written_page(full_disk, capsys):
    assert main(["grade", SHEET, SHEET, "--html", "pages"]) == 2
    assert "No space left" in capsys.readouterr().err
    assert not list(Path("pages").iterdir())


def test_a_save_to_a_full_disk_loses_nothing(full_disk, capsys, monkeypatch):
    (old := Path("work.qmlp")).write_text("def f = true\n")
    assert typed(b"def g = f\nsave\nnf g", monkeypatch, "work.qmlp") == 1
    assert capsys.readouterr().out.endswith("true\n")
    assert old.read_text() == "def f = true\n"


def test_a_read_only_file_is_not_replaced(capsys, monkeypatch):
    (old := Path("out.qmlp")).write_text("old")
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # root may write to any file
    assert main(WRITERS["handout"]) == 2
    assert "it is read-only" in capsys.readouterr().err
    assert old.read_text() == "old"


@on_linux
def test_a_script_needs_no_home():
    homeless = dict.fromkeys(["HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME"], "/proc")
    run = launched(SHEET, data=b"nf true", environment=homeless)
    assert (run.returncode, run.stderr) == (0, b"")


def test_check_says_what_each_proof_rests_on(tmp_path, capsys):
    path = tmp_path / "two.qmlp"
    path.write_text("theorem a x : 1*x == x\nnbe\nqed\ntheorem b x : 1*x == x\narith\nqed\n")
    for flags, first in ([], "oracle"), (["--kernel"], "kernel"):
        assert main(["check", str(path), "--json", *flags]) == 0
        theorems = json.loads(capsys.readouterr().out)["files"][0]["theorems"]
        assert [theorem["rests_on"] for theorem in theorems] == [first, "kernel"]
    main(["check", str(path)])
    assert capsys.readouterr().out.startswith("proved    a  (by the oracle)\nproved    b\n")
