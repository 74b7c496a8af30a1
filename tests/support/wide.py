"""Circuits of any width as terms, over gates written in the many ways that users write them."""

from functools import cache

from qmlprove import limits
from qmlprove.syntax.elaborate.declarations import open_terms
from tests.support.scripts import errors, expression, run

GATES = """
import gates
symbol θ : real
def Own c x = if x then (c, X c) else (c, c)
def Keep c x = (c, if c then X x else x)
def Flip c x = if c then X x else x
def Lent c x = (c, Flip c x)
def Table x y = if x then (if y then i*|00> else |11>) else (if y then -|10> else |01>)
def CH c x = if c then (true, H x) else (false, x)
def CRy (a : real) c x = if c then (true, Ry a x) else (false, x)
def Unless c x y = if c then (true, x, y) else (false, let x = H x in CNOT y x)
def Summed x = 1/√2 * X x + 1/√2 * Z x
def Loud x = if x then false - true else false + true
def Tilt x = if x then -0.8*false + 0.6*true else 0.6*false + 0.8*true
def Leak x = if x then |+> else false
def XX (a : real) x y = cos(a)*(x, y) + i*sin(a)*(X x, X y)
def Scratch c x = let (c, a) = CNOT c false in let (a, x) = CZ a x in
  let (c, a) = CNOT c a in if a then zero else (c, x)
"""

# Each line lists circuits that are equal, at least up to a factor. Digits stand for qubits.
ALIKE = """
H 0 | Summed 0 | Loud 0 | S 0, SX 0, S 0 | Z 0, Ry (pi/2) 0
T 0 | P (pi/4) 0 | Rz (pi/4) 0 | S 0, Tdg 0
Y 0 | Z 0, X 0
CNOT 0 1 | Own 0 1 | Keep 0 1 | Lent 0 1 | H 1, CZ 1 0, H 1
CZ 0 1 | Scratch 0 1 | CP pi 1 0
SWAP 0 1 | CNOT 0 1, CNOT 1 0, CNOT 0 1
Toffoli 0 1 2 | H 2, CP (pi/2) 1 2, CNOT 0 1, CP (-pi/2) 1 2, CNOT 0 1, CP (pi/2) 0 2, H 2
Fredkin 0 1 2 | CNOT 2 1, Toffoli 0 1 2, CNOT 2 1
CH 0 1 | Ry (pi/4) 1, CNOT 0 1, Ry (-pi/4) 1
CRy (pi/3) 0 1 | Ry (pi/6) 1, CNOT 0 1, Ry (-pi/6) 1, CNOT 0 1
Rx θ 0 | H 0, Rz θ 0, H 0
Rz 0.3 0 | Rz 0.1 0, P 0.2 0
P (2*pi/5) 0 | X 0, P (-2*pi/5) 0, X 0
Table 0 1 | X 0, X 0, Table 0 1
Unless 0 1 2 | Z 0, Unless 0 1 2, Z 0
"""
RARE = """
Tilt 0 | X 0, Z 0, Tilt 0, Z 0, X 0
XX (pi/8) 0 1 | H 0, H 1, CNOT 0 1, Rz (-pi/4) 1, CNOT 0 1, H 0, H 1
Leak 0 | H 0, H 0, Leak 0
"""


@cache
def _scope():
    report = run(GATES)
    assert not errors(report), errors(report)
    return report.state.scope


def names(width):
    return ", ".join(f"q{n}" for n in range(width))


def terms(*texts):
    with limits.deep_recursion():
        context, found, _ = open_terms([expression(text, _scope()) for text in texts], _scope())
    return context, *found


def sides(lhs, rhs, width, start=""):
    """The context and the terms of two lists of gates such as `CNOT q0 q1`."""

    def text(gates):
        wires = [", ".join(word for word in gate.split() if word[0] == "q") for gate in gates]
        lets = "".join(
            f"let ({each}) = {gate} in " for each, gate in zip(wires, gates, strict=True)
        )
        return f"{start}{lets}({names(width)})"

    return terms(text(lhs), text(rhs))


def _placed(way, qubits):
    return [
        " ".join(f"q{qubits[int(word)]}" if word.isdigit() else word for word in gate.split())
        for gate in way.split(",")
    ]


def random_pair(rng):
    """Two circuits on three qubits that are equal, proportional or one mistake apart."""
    lines = (ALIKE + RARE * (rng.random() < 0.2)).split("\n")
    groups, lhs, rhs = [line.split("|") for line in lines if line], [], []
    for ways in rng.choices(groups, k=rng.randint(1, 5)):
        qubits = rng.sample(range(3), 3)
        lhs += _placed(rng.choice(ways), qubits)
        rhs += _placed(rng.choice(ways), qubits)
    if rng.random() < 0.4:
        place = rng.randrange(len(rhs))
        rhs[place:place] = _placed(rng.choice(groups)[0], rng.sample(range(3), 3))
    start = rng.choice(
        ["", "", "", "let q2 = false in ", "let q1 = q0 in ", "let (q0, q2) = Bell in "]
    )
    return sides(lhs, rhs, 3, start)
