"""The OpenQASM reader: its speed, and each gate's matrix against Qiskit's own `Operator`.

QMLPROVE_PEERS names a Python that has Qiskit; without one the matrices are not compared.
"""

import json
import subprocess
from collections.abc import Iterator
from random import Random

from benchmarks.circuits import peers_python
from benchmarks.measuring import Figure, seconds
from qmlprove.circuits.building import definitions
from qmlprove.circuits.library import Library
from qmlprove.circuits.reader import read_circuit
from qmlprove.circuits.standard import BUILT_IN, INCLUDES
from qmlprove.kernel.terms import Definition
from qmlprove.limits import ORACLE_WORK, Budget
from qmlprove.oracle.evaluator import Evaluator
from qmlprove.syntax.scope import Scope
from qmlprove.syntax.source import Source

LIBRARY = Library()
ANGLES = ("1", "0.7", "-1.9", "2.3")
FRACTIONAL = {"id", "x", "z", "s", "sdg", "t", "tdg", "sx", "sxdg", "p", "rx", "ry", "rz", "rzz"}
# What Qiskit's reader of OpenQASM 2 calls the gates that only stdgates.inc has.
IN_VERSION_2 = {"phase": "p", "cphase": "cp"}
QISKIT = """
import json, sys
from qiskit import qasm2
from qiskit.quantum_info import Operator

MODIFIERS = {
    "": lambda gate: gate,
    "inv @": lambda gate: gate.inverse(),
    "pow(-3) @": lambda gate: gate.power(-3, annotated=True),
    "pow(0.25) @": lambda gate: gate.power(0.25),
    "ctrl @": lambda gate: gate.control(1, annotated=True),
    "negctrl @": lambda gate: gate.control(1, ctrl_state=0, annotated=True),
}
for modifier, text in json.load(sys.stdin):
    circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    matrix = Operator(MODIFIERS[modifier](circuit.data[0].operation)).reverse_qargs().data
    print(json.dumps([[z.real, z.imag] for z in matrix.T.flat]))
"""


def figures() -> Iterator[Figure]:
    rng = Random(0)
    gates = [("cx", 2), ("cx", 2), ("h", 1), ("t", 1), ("rz(pi/8)", 1), ("ccx", 3)]
    lines = (
        f"{gate} {', '.join(f'q[{n}]' for n in rng.sample(range(128), width))};\n"
        for gate, width in rng.choices(gates, k=10_000)
    )
    text = f'OPENQASM 2.0; include "qelib1.inc"; qreg q[128];\n{"".join(lines)}'
    yield Figure("reading 10,000 gates on 128 qubits", seconds(lambda: _read(text), 3), "s", 1)
    if python := peers_python("qiskit"):
        yield from _against_qiskit(python)


def _read(text: str) -> Definition:
    circuit = read_circuit(Source(text, "benchmark"), snap=False, to_be_exact="")
    return definitions(circuit.body, "f", LIBRARY, Scope())[-1]


def _program(gate: str, angles: int, qubits: int) -> str:
    includes = 'include "qelib1.inc";' + 'include "stdgates.inc";' * gate.endswith("phase")
    operands = ", ".join(f"q[{number}]" for number in range(qubits))
    arguments = f"({', '.join(ANGLES[:angles])})" if angles else ""
    return f"OPENQASM 2.0; {includes} qreg q[{qubits}]; {gate}{arguments} {operands};"


def _against_qiskit(python: str) -> Iterator[Figure]:
    known = {**BUILT_IN, **INCLUDES["qelib1.inc"], **INCLUDES["stdgates.inc"]}
    del known["gphase"], known["ccz"]  # no instructions of OpenQASM 2
    cases = [
        (modifier, name, angles, qubits)
        for name, (angles, qubits, _) in known.items()
        for modifier in ["", "inv @", "pow(-3) @", "ctrl @", "negctrl @"]
        + ["pow(0.25) @"] * (name in FRACTIONAL)
    ]
    asked = [(m, _program(IN_VERSION_2.get(name, name), a, q)) for m, name, a, q in cases]
    answers = subprocess.run(
        [python, "-c", QISKIT], input=json.dumps(asked), text=True, capture_output=True, check=True
    ).stdout.splitlines()
    unlike = 0
    for (modifier, name, angles, qubits), answer in zip(cases, answers, strict=True):
        qubits += "ctrl" in modifier
        definition = _read(_program(f"{modifier} {name}", angles, qubits))
        evaluator, size = Evaluator(Budget("work", ORACLE_WORK)), 2**qubits
        columns = [evaluator.call(definition, (), value) for value in range(size)]
        ours = [c[row].approximate() if row in c else 0 for c in columns for row in range(size)]
        theirs = [complex(*entry) for entry in json.loads(answer)]
        if max(abs(a - b) for a, b in zip(ours, theirs, strict=True)) > 1e-9:
            print(f"unlike Qiskit's: {modifier} {name}")
            unlike += 1
    yield Figure(f"matrices unlike Qiskit's, of {len(cases)}", unlike, "gates", 0)
