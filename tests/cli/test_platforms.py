"""What differs on Windows and macOS, by simulation."""

import ctypes
import io
import os
import select
import sys
from types import SimpleNamespace

import pytest

from qmlprove.cli import main
from qmlprove.repl.pipe import _batches
from qmlprove.terminal.console import Console
from tests.support.classes import RIGHT, write
from tests.support.scripts import statuses


def test_a_pipe_is_answered_before_it_ends_with_no_select(monkeypatch):
    monkeypatch.delattr(select, "select")
    reading, writing = os.pipe()
    batches = _batches(reading)
    os.write(writing, b"nf true\n")
    assert next(batches) == (b"nf true\n", False)
    os.close(writing)
    assert next(batches) == (b"", True)


def test_a_pattern_that_the_shell_left_alone_is_expanded(tmp_path, capsys):
    write(tmp_path, {"a[1]/a.qmlp": RIGHT, "a[1]/b.qmlp": RIGHT})
    assert main(["check", str(tmp_path / "a[1]/*.qmlp")]) == 0
    assert capsys.readouterr().out.count("2 proved") == 2
    assert main(["check", str(tmp_path / "*.none")]) == 2


@pytest.mark.parametrize("is_modern", [True, False])
def test_colour_is_sent_only_to_a_console_that_has_agreed_to_it(monkeypatch, is_modern):
    modes = []
    kernel = SimpleNamespace(
        GetConsoleMode=lambda *_: 1, SetConsoleMode=lambda _, mode: modes.append(mode) or is_modern
    )
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    terminal = SimpleNamespace(isatty=lambda: True, fileno=lambda: 1, encoding="utf-8")
    assert (Console(terminal).colour, modes) == (is_modern, [4])


def test_a_legacy_console_gets_text_that_reads_back():
    stream = io.TextIOWrapper(data := io.BytesIO(), "cp1252")
    Console(stream).write("theorem a (α : complex) : α*true ≡ α*true\nqed")
    stream.flush()
    assert rb"\alpha*true ==" in data.getvalue()
    assert statuses(data.getvalue().decode()) == {"a": "proved"}
