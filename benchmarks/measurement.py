"""Deciding ≈, beside Qiskit if it is installed. QMLPROVE_MEASUREMENT names a script to check."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from benchmarks.measuring import QMLPROVE, ROOT, Figure, process_seconds, seconds
from qmlprove.script.check import check
from qmlprove.syntax.source import Source

SHOR = """import gates
symbol θ : real
def triple x = CNOT[1,2] CNOT[1,3] |x, 0, 0>
def majority (r : Q2^3) = let (x, _) = Toffoli[3,2,1] CNOT[1,3] CNOT[1,2] r in x
def encode = triple^⊗3 H^⊗3 triple
def decode = majority H^⊗3 majority^⊗3
"""
ERRORS = ["Y[5]", "Ry(θ)[9]", "measure[1]"]


def proved(script: str) -> None:
    assert [result.status for result in check(Source(script, "")).results] == ["proved"]


def in_a_row(count: int) -> str:
    return f"import gates\ngoal {'measure T H ' * count}≈ {{1/2: I, 1/2: X}} measure\nnbe\nqed"


def figures() -> Iterator[Figure]:
    script = Path(os.environ.get("QMLPROVE_MEASUREMENT", ROOT / "sessions/teleportation.qmlp"))
    status = subprocess.run([*QMLPROVE, "check", script], capture_output=True, check=False)
    importing = process_seconds(sys.executable, "-c", "import sympy", repeats=3)
    checking = process_seconds(*QMLPROVE, "check", script, status=status.returncode, repeats=3)
    yield Figure(f"check {script.name}, over sympy's import", checking / importing, "times", 2)
    for error in ERRORS:
        run = partial(proved, f"{SHOR}goal decode {error} encode ≈ I\nnbe\nqed")
        yield Figure(f"Shor's code corrects {error}", seconds(run, 1), "s", 2)
    short, long = (seconds(partial(proved, in_a_row(count)), 3) for count in (100, 1_000))
    yield Figure("100 measurements in a row", 1000 * short, "ms")
    yield Figure("1,000 of them, over 100", long / short, "times", 12)
    if find_spec("qiskit"):
        yield from _qiskit()


def _qiskit() -> Iterator[Figure]:
    """The same channels in floating point. Shor's code is run on four inputs that span a qubit."""
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import DensityMatrix, Kraus, SuperOp, partial_trace

    measure = Kraus([[[1, 0], [0, 0]], [[0, 0], [0, 1]]]).to_instruction()
    row, code = QuantumCircuit(1), QuantumCircuit(9)
    for _ in range(100):
        row.h(0)
        row.t(0)
        row.append(measure, [0])
    yield Figure(
        "Qiskit's SuperOp of the 100 measurements", 1000 * seconds(lambda: SuperOp(row)), "ms"
    )
    code.cx(0, [3, 6])
    for block in (0, 3, 6):
        code.h(block)
        code.cx(block, [block + 1, block + 2])
    code.y(4)
    for block in (0, 3, 6):
        code.cx(block, [block + 1, block + 2])
        code.ccx(block + 1, block + 2, block)
        code.h(block)
    code.cx(0, [3, 6])
    code.ccx(3, 6, 0)

    def shor() -> None:
        for label in "01+r":
            state = DensityMatrix.from_label("0" * 8 + label).evolve(code)
            assert partial_trace(state, range(1, 9)) == DensityMatrix.from_label(label)

    yield Figure("Qiskit's DensityMatrix of Shor's code with Y[5]", seconds(shor, 1), "s")
