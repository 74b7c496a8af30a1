"""Every gate and modifier against literal matrices."""

from cmath import cos, exp, pi, sin, sqrt

import pytest

from qmlprove.circuits.standard import BUILT_IN, INCLUDES
from tests.support.qasm import V3, matrix

ANGLES = θ, φ, λ, γ = 0.3, 0.7, -1.9, 2.3
C, S, R = cos(θ / 2), sin(θ / 2), 1 / sqrt(2)


def blocks(*parts):
    """Square matrices, or numbers, along the diagonal."""
    parts = [part if isinstance(part, list) else [[part]] for part in parts]
    size, rows = sum(map(len, parts)), []
    for part in parts:
        rows += [[0] * len(rows) + row + [0] * (size - len(rows) - len(row)) for row in part]
    return rows


def control(rows, count=1):
    return blocks(*[1] * (len(rows) * (2**count - 1)), rows)


def scaled(factor, rows):
    return [[factor * entry for entry in row] for row in rows]


def adjoint(rows):
    return [[complex(entry).conjugate() for entry in column] for column in zip(*rows, strict=True)]


def product(a, b):
    columns = list(zip(*b, strict=True))
    return [[sum(x * y for x, y in zip(r, c, strict=True)) for c in columns] for r in a]


def flat(rows):
    return pytest.approx([entry for row in rows for entry in row])


X, Y, Z = [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], blocks(1, -1)
SX = [[0.5 + 0.5j, 0.5 - 0.5j], [0.5 - 0.5j, 0.5 + 0.5j]]
U = [[C, -exp(1j * λ) * S], [exp(1j * φ) * S, exp(1j * (φ + λ)) * C]]
MATRICES = {
    **dict.fromkeys(["id", "u0"], blocks(1, 1)),
    **dict.fromkeys(["U", "u", "u3"], U),
    **dict.fromkeys(["p", "u1", "phase"], blocks(1, exp(1j * θ))),
    "u2": [[R, -R * exp(1j * φ)], [R * exp(1j * θ), R * exp(1j * (θ + φ))]],
    "x": X,
    "y": Y,
    "z": Z,
    "h": [[R, R], [R, -R]],
    "s": blocks(1, 1j),
    "sdg": blocks(1, -1j),
    "t": blocks(1, R + R * 1j),
    "tdg": blocks(1, R - R * 1j),
    "sx": SX,
    "sxdg": adjoint(SX),
    "rx": [[C, -1j * S], [-1j * S, C]],
    "ry": [[C, -S], [S, C]],
    "rz": blocks(C - 1j * S, C + 1j * S),
    "swap": blocks(1, X, 1),
    "rxx": [[C, 0, 0, -1j * S], [0, C, -1j * S, 0], [0, -1j * S, C, 0], [-1j * S, 0, 0, C]],
    "rzz": blocks(C - 1j * S, C + 1j * S, C + 1j * S, C - 1j * S),
    "CX": control(X),
    "cu": control(scaled(exp(1j * γ), U)),
    "ccx": control(X, 2),
    "ccz": control(Z, 2),
    "c3x": control(X, 3),
    "c4x": control(X, 4),
    "c3sqrtx": control(SX, 3),
    "rccx": blocks(1, 1, 1, 1, Z, Y),
    "rc3x": blocks(*[1] * 12, 1j, -1j, [[0, 1], [-1, 0]]),
}
for target in ["x", "y", "z", "h", "sx", "p", "phase", "u1", "u3", "rx", "ry", "rz", "swap"]:
    MATRICES[f"c{target}"] = control(MATRICES[target])
SIGNATURES = {**BUILT_IN, **INCLUDES["qelib1.inc"], **INCLUDES["stdgates.inc"]}


def applied(gate, qubits, prelude=""):
    operands = ", ".join(f"q[{number}]" for number in range(qubits))
    return matrix(f'{V3} include "qelib1.inc"; {prelude} qubit[{qubits}] q; {gate} {operands};')


@pytest.mark.parametrize("name", sorted(SIGNATURES.keys() - {"gphase"}))
def test_each_standard_gate_and_its_inverse(name):
    angles, qubits, _ = SIGNATURES[name]
    gate = f"{name}({', '.join(map(str, ANGLES[:angles]))})"
    assert applied(gate, qubits) == flat(MATRICES[name])
    assert applied(f"inv @ {gate}", qubits) == flat(adjoint(MATRICES[name]))


OWN = "gate inner(a) r { ry(a) r; s r; } gate own(b) r { gphase(2*b); inner(b) r; t r; }"
G = scaled(exp(2j * θ), product(MATRICES["t"], product(MATRICES["s"], MATRICES["ry"])))


@pytest.mark.parametrize(
    ("gate", "expected"),
    [
        ("own(0.3)", G),
        ("inv @ own(0.3)", adjoint(G)),
        ("pow(-2) @ own(0.3)", adjoint(product(G, G))),
        ("pow(0) @ own(0.3)", blocks(1, 1)),
        ("ctrl @ inv @ own(0.3)", control(adjoint(G))),
        ("negctrl @ ctrl @ own(0.3)", blocks(1, 1, G, 1, 1, 1, 1)),
        ("ctrl @ negctrl @ x", blocks(1, 1, 1, 1, X, 1, 1)),
        ("negctrl @ cx", blocks(1, 1, X, 1, 1, 1, 1)),
        ("ctrl(2) @ rz(0.3)", control(MATRICES["rz"], 2)),
        ("pow(2) @ u3(0.3, 0.7, -1.9)", product(U, U)),
        ("pow(10**30 + 1) @ y", Y),
        ("pow(0.5) @ pow(2) @ x", blocks(1, 1)),
        ("pow(0.5) @ inv @ z", MATRICES["s"]),
        ("pow(0.5) @ cx", control(SX)),
        ("pow(2) @ pow(0.25) @ x", SX),
        ("pow(1.0/3) @ s", blocks(1, exp(1j * pi / 6))),
        ("pow(0.1) @ rx(3)", MATRICES["rx"]),
        ("ctrl(2) @ gphase(pi/2)", blocks(1, 1, 1, 1j)),
        ("ctrl @ negctrl @ gphase(pi/2)", blocks(1, 1, 1j, 1)),
    ],
)
def test_modifiers(gate, expected):
    assert applied(gate, len(expected).bit_length() - 1, OWN) == flat(expected)
