"""Identities between gates, beside sympy. QMLPROVE_OPERATORS names another script to check."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import sympy
from sympy import I, Matrix, cos, exp, eye, kronecker_product, pi, sin, sqrt
from sympy.core.cache import clear_cache

from benchmarks.measuring import QMLPROVE, ROOT, Figure, process_seconds, seconds
from qmlprove.script.check import check, outcomes
from qmlprove.script.context import Options
from qmlprove.syntax.source import Source

THETA = sympy.Symbol("θ", real=True)
X, Y, Z = Matrix([[0, 1], [1, 0]]), Matrix([[0, -I], [I, 0]]), sympy.diag(1, -1)
H, S, T = (X + Z) / sqrt(2), sympy.diag(1, I), sympy.diag(1, exp(I * pi / 4))
CNOT, CZ, ONE = sympy.diag(eye(2), X), sympy.diag(eye(2), Z), eye(2)
ZERO_KET, ONE_KET = Matrix([1, 0]), Matrix([0, 1])


def ry(angle: sympy.Expr) -> Matrix:
    return Matrix([[cos(angle / 2), -sin(angle / 2)], [sin(angle / 2), cos(angle / 2)]])


def both(first: Matrix, second: Matrix) -> Matrix:
    return Matrix(kronecker_product(first, second))


IDENTITIES = {
    "H Z H = X": lambda: H * Z * H - X,
    "[X, Y] = 2i Z": lambda: X * Y - Y * X - 2 * I * Z,
    "T^8 = I": lambda: T**8 - ONE,
    "(H S T)† = T† S† H": lambda: (H * S * T).H - T.H * S.H * H,
    "exp(-i θ/2 Y) = Ry θ": lambda: (-I * THETA / 2 * Y).exp() - ry(THETA),
    "X Ry(θ) X = Ry(-θ)": lambda: X * ry(THETA) * X - ry(-THETA),
    "(H ⊗ H) CZ (H ⊗ H) = (H ⊗ I) CNOT (H ⊗ I)": lambda: (
        both(H, H) * CZ * both(H, H) - both(H, ONE) * CNOT * both(H, ONE)
    ),
    "ctrl (H Z H) = CNOT": lambda: sympy.diag(ONE, H * Z * H) - CNOT,
    "Z = |0><0| - |1><1|": lambda: Z - ZERO_KET * ZERO_KET.H + ONE_KET * ONE_KET.H,
    "<0|H|1> = 1/√2": lambda: ZERO_KET.H * H * ONE_KET - Matrix([1 / sqrt(2)]),
    "tr(X Y Z) = 2i": lambda: Matrix([(X * Y * Z).trace() - 2 * I]),
}


def figures() -> Iterator[Figure]:
    script = Path(os.environ.get("QMLPROVE_OPERATORS", ROOT / "sessions/identities.qmlp"))
    status = subprocess.run([*QMLPROVE, "check", script], capture_output=True, check=False)
    importing = process_seconds(sys.executable, "-c", "import sympy", repeats=5)
    checking = process_seconds(*QMLPROVE, "check", script, status=status.returncode, repeats=5)
    yield Figure(f"check {script.name}, over sympy's import", checking / importing, "times", 1)
    state = check(Source("import gates\nsymbol θ : real", "")).state

    def ours(claim: str) -> None:
        (outcome,) = outcomes(Source(f"decide {claim}", ""), Options(), state)
        assert outcome.output[0].text.startswith("true")

    def theirs(claim: str) -> None:
        clear_cache()
        assert sympy.simplify(IDENTITIES[claim]()).is_zero_matrix

    for claim in IDENTITIES:
        ratio = seconds(partial(ours, claim)) / seconds(partial(theirs, claim))
        yield Figure(f"{claim}, over sympy", ratio, "times", 1)
