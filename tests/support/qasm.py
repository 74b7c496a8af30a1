"""Circuits from strings, and their matrices by the naive evaluator."""

from qmlprove.circuits.building import definitions
from qmlprove.circuits.library import Library
from qmlprove.circuits.reader import read_circuit
from qmlprove.kernel.terms import Call, Var
from qmlprove.syntax.scope import Scope
from qmlprove.syntax.source import Source
from tests.support import naive

LIBRARY = Library()
V2 = 'OPENQASM 2.0; include "qelib1.inc";\n'
V3 = 'OPENQASM 3.0; include "stdgates.inc";\n'


def read(text, *, snap=True):
    return read_circuit(Source(text, "test.qasm"), snap=snap, to_be_exact="")


def build(text):
    circuit = read(text)
    return definitions(circuit.body, "f", LIBRARY, Scope(), len(circuit.bits))[-1]


def matrix(text):
    """Row after row in one list. The first qubit is the most significant."""
    definition = build(text)
    call, basis = Call(definition, (), Var("x", definition.domain)), naive.basis(definition.domain)
    columns = [naive.evaluate(call, {"x": value}) for value in basis]
    return [column[row] for row in basis for column in columns]
