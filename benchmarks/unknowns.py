"""Theorems with unknowns. QMLPROVE_UNKNOWNS names a script to check."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

from benchmarks.measuring import ROOT, Figure
from qmlprove.script.check import outcomes
from qmlprove.script.context import Options
from qmlprove.syntax.source import open_source


def figures() -> Iterator[Figure]:
    script = Path(os.environ.get("QMLPROVE_UNKNOWNS", ROOT / "sessions/swap_test.qmlp"))
    times, start = {}, perf_counter()
    for outcome in outcomes(open_source(script), Options()):
        for result in outcome.results:
            times[result.name], start = perf_counter() - start, perf_counter()
    slowest = max(times, key=times.__getitem__)
    yield Figure(f"the slowest theorem of {script.name}, {slowest}", times[slowest], "s", 2)
    command = [sys.executable, "-X", "importtime", "-m", "qmlprove", "check", "sessions/paper.qmlp"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT).stderr
    yield Figure(
        "modules of sympy that a script with no unknowns loads", imports.count("sympy"), "", 0
    )
