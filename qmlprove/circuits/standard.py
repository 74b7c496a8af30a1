"""OpenQASM's names for the standard gates."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from qmlprove.amplitudes import PI, Amplitude, rational
from qmlprove.circuits.gates import Composite, QasmGate


class Signature(NamedTuple):
    """How many angles and qubits a name is written with, and the gate that it then means."""

    angles: int
    qubits: int
    gate: Callable[[tuple[Amplitude, ...]], QasmGate]


def signature(
    base: str | Composite, *, angles: int = 0, targets: int = 1, controls: int = 0
) -> Signature:
    values = (True,) * controls
    return Signature(angles, controls + targets, lambda given: QasmGate(base, given, values))


BUILT_IN = {
    "U": signature("U3", angles=3),
    "CX": signature("X", controls=1),
    "gphase": signature("GPhase", angles=1, targets=0),
}
SPECIFIED_U = Signature(3, 1, lambda given: QasmGate("U4", (*given, given[0] / rational(2))))
"""Version 3's specification gives `U` a factor e^(iθ/2), which Qiskit leaves out."""
_IN_BOTH = {
    "id": signature("I"),
    **{name.lower(): signature(name) for name in ("X", "Y", "Z", "H", "SX")},
    **{name.lower(): signature(name) for name in ("S", "Sdg", "T", "Tdg")},
    **{name.lower(): signature(name, angles=1) for name in ("P", "Rx", "Ry", "Rz")},
    **{f"c{name.lower()}": signature(name, controls=1) for name in ("X", "Y", "Z", "H")},
    **{f"c{n.lower()}": signature(n, angles=1, controls=1) for n in ("P", "Rx", "Ry", "Rz")},
    "u1": signature("P", angles=1),
    "u2": Signature(2, 1, lambda given: QasmGate("U3", (PI / rational(2), *given))),
    "u3": signature("U3", angles=3),
    "cu": signature("U4", angles=4, controls=1),
    "swap": signature("SWAP", targets=2),
    "cswap": signature("SWAP", targets=2, controls=1),
    "ccx": signature("X", controls=2),
    # Neither file defines all of these, and yet compilers write them.
    "ccz": signature("Z", controls=2),
    "sxdg": signature("SXdg"),
}
INCLUDES: Mapping[str, Mapping[str, Signature]] = {
    "qelib1.inc": {
        **_IN_BOTH,
        "u": _IN_BOTH["u3"],
        "u0": Signature(1, 1, lambda _duration: QasmGate("I")),
        "csx": signature("SX", controls=1),
        "cu1": _IN_BOTH["cp"],
        "cu3": signature("U3", angles=3, controls=1),
        "rxx": signature("Rxx", angles=1, targets=2),
        "rzz": signature("Rzz", angles=1, targets=2),
        "rccx": signature("RCCX", targets=3),
        "rc3x": signature("RC3X", targets=4),
        "c3x": signature("X", controls=3),
        "c3sqrtx": signature("SX", controls=3),
        "c4x": signature("X", controls=4),
    },
    "stdgates.inc": {**_IN_BOTH, "phase": _IN_BOTH["p"], "cphase": _IN_BOTH["cp"]},
}
# The QML definition that adds one control to another.
WITH_CONTROL = {
    **{name: f"C{name}" for name in ("Y", "Z", "H", "SX", "P", "Rx", "Ry", "Rz", "U3", "U4")},
    "X": "CNOT",
    "CNOT": "Toffoli",
    "Toffoli": "C3X",
    "C3X": "C4X",
    "CSX": "C2SX",
    "C2SX": "C3SX",
    "SWAP": "Fredkin",
}
