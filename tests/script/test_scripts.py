"""Each script beside this file has its exact output in a `.out` file.

After a deliberate change, `QMLPROVE_UPDATE=1 pytest tests/script` rewrites them for review.
"""

import io
import os
from contextlib import chdir, redirect_stdout
from pathlib import Path

import pytest

from qmlprove.cli import main

FOLDER = Path(__file__).parent / "scripts"


@pytest.mark.parametrize("script", sorted(FOLDER.glob("*/*.qmlp")), ids=lambda path: path.stem)
def test_output_is_exactly_as_expected(script):
    with chdir(script.parent), redirect_stdout(io.StringIO()) as screen:
        status = main(["check", script.name])
    output = f"{screen.getvalue()}exit {status}\n"
    expected = script.with_suffix(".out")
    if os.environ.get("QMLPROVE_UPDATE"):
        expected.write_text(output, encoding="utf-8")
    assert output == expected.read_text(encoding="utf-8")
