"""Random circuits, what a compiler might make of them, and their matrices by numpy.

A circuit is a list of (name, angles, qubits), with each angle as OpenQASM text.
"""

import cmath
import math
from itertools import combinations

import numpy as np

from qmlprove.equivalence.pairing import Layout, Pair
from qmlprove.limits import ORACLE_WORK, Budget
from tests.support.qasm import V2, read

X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])


def rotation(pauli):
    return lambda t: math.cos(t / 2) * np.eye(len(pauli)) - 1j * math.sin(t / 2) * pauli


def phase(t):
    return np.diag([1, cmath.exp(1j * t)])


def controlled(matrix):
    whole = np.eye(2 * len(matrix), dtype=complex)
    whole[len(matrix) :, len(matrix) :] = matrix
    return whole


FIXED = {"x": X, "y": Y, "z": Z, "h": (X + Z) / math.sqrt(2), "swap": np.eye(4)[[0, 2, 1, 3]]}
FIXED |= {name: phase(math.pi / n) for name, n in {"s": 2, "sdg": -2, "t": 4, "tdg": -4}.items()}
FIXED["sx"] = FIXED["h"] @ FIXED["s"] @ FIXED["h"]
FIXED |= {f"c{name}": controlled(FIXED[name]) for name in ("x", "y", "z", "h", "swap")}
FIXED["ccx"] = controlled(FIXED["cx"])
TURNED = {"p": phase, "rx": rotation(X), "ry": rotation(Y), "rz": rotation(Z)}
TURNED |= {"rzz": rotation(np.kron(Z, Z)), "cp": lambda t: controlled(phase(t))}
TURNED["cry"] = lambda t: controlled(rotation(Y)(t))
SPELLINGS = {
    "h": "s 0, sx 0, s 0",
    "x": "h 0, z 0, h 0",
    "y": "z 0, x 0",
    "s": "t 0, t 0",
    "t": "x 0, tdg 0, x 0",
    "cx": "h 0, h 1, cx 1 0, h 0, h 1",
    "cz": "h 0, cx 1 0, h 0",
    "swap": "cx 0 1, cx 1 0, cx 0 1",
    "cswap": "cx 2 1, ccx 0 1 2, cx 2 1",
    "ccx": "h 2, cx 1 2, tdg 2, cx 0 2, t 2, cx 1 2, tdg 2, cx 0 2, t 1, t 2, h 2, cx 0 1, t 0, "
    "tdg 1, cx 0 1",
}


def value(angle):
    top, _, bottom = angle.partition("*pi/")
    return float(top) * math.pi / float(bottom) if bottom else float(top)


def matrix_of(name, angles):
    if name == "u3":
        theta, phi, lambda_ = map(value, angles)
        return phase(phi) @ rotation(Y)(theta) @ phase(lambda_)
    return FIXED[name] if name in FIXED else TURNED[name](value(angles[0]))


def applied(table, matrix, qubits):
    """`table` has an axis for each qubit, and perhaps more."""
    count = len(qubits)
    moved = np.tensordot(matrix.reshape([2] * 2 * count), table, (range(count, 2 * count), qubits))
    return np.moveaxis(moved, range(count), qubits)


def unitary(circuit, width, layout=None):
    """With a layout, only its qubits are inputs, and they come first among the outputs."""
    initial, final = layout or (range(width), range(width))
    order = [[*ends, *(q for q in range(width) if q not in ends)] for ends in (initial, final)]
    table = np.eye(2**width, dtype=complex)[:, :: 2 ** (width - len(initial))]
    table = np.moveaxis(table.reshape([2] * width + [-1]), range(width), order[0])
    for name, angles, qubits in circuit:
        table = applied(table, matrix_of(name, angles), qubits)
    return np.moveaxis(table, order[1], range(width)).reshape(2**width, -1)


def chances(matrix, read):
    """Of the qubits that are read, from all qubits at 0, with an axis for each."""
    table = (abs(matrix[:, 0]) ** 2).reshape([2] * (len(matrix).bit_length() - 1))
    return np.einsum(table, range(table.ndim), read)


def distances(first, second):
    """Up to a phase, and with it. For isometries the first is only an upper bound."""
    whole = np.linalg.norm(first - second, 2)
    product = second.conj().T @ first
    angles = np.sort(np.angle(np.linalg.eigvals(product)))
    gaps = np.diff([*angles, angles[0] + 2 * math.pi])
    best = -cmath.exp(1j * (angles[gaps.argmax()] + gaps.max() / 2))
    return np.linalg.norm(first - best * second, 2), whole


def random_gate(rng, width, kinds="exact"):
    while True:
        name = rng.choice([*FIXED, "cx", "cx", "h", "t", *(TURNED if kinds != "fixed" else ())])
        angle = f"{rng.randint(-9, 9)}*pi/{rng.choice([3, 4, 8])}"
        angle = f"{rng.uniform(-4, 4):.3f}" if rng.random() < 0.4 else angle
        angles = (angle,) * (name in TURNED)
        if (count := len(matrix_of(name, angles)).bit_length() - 1) <= width:
            return name, angles, tuple(rng.sample(range(width), count))


def random_circuit(rng, width, size, kinds="exact"):
    return [random_gate(rng, width, kinds) for _ in range(size)]


def respelt(rng, circuit):
    """The same up to a phase, in other gates and another order."""
    result = []
    for name, angles, qubits in circuit:
        if name in SPELLINGS and rng.random() < 0.7:
            steps = (step.split() for step in SPELLINGS[name].split(","))
            result += [(gate, (), tuple(qubits[int(n)] for n in on)) for gate, *on in steps]
        elif name == "rzz":
            result += [("cx", (), qubits), ("p", angles, qubits[1:]), ("cx", (), qubits)]
        else:
            result.append((name, angles, qubits))
    for _ in range(3 * len(result)):
        n = rng.randrange(len(result))
        if n and not set(result[n - 1][2]) & set(result[n][2]):
            result[n - 1], result[n] = result[n], result[n - 1]
    return result


def rounded(circuit, digits):
    """Each run of gates on one qubit as one u3, with its angles cut to so many digits."""
    result, runs = [], {}

    def flush(qubit):
        (a, _), (c, _) = runs[qubit] / cmath.sqrt(np.linalg.det(runs.pop(qubit)))
        p, q = cmath.phase(a), cmath.phase(c)
        angles = 2 * math.atan2(abs(c), abs(a)), q - p, -q - p
        result.append(("u3", tuple(f"{each:.{digits}f}" for each in angles), (qubit,)))

    for name, angles, qubits in circuit:
        if len(qubits) == 1:
            runs[qubits[0]] = matrix_of(name, angles) @ runs.get(qubits[0], np.eye(2))
            continue
        for qubit in runs.keys() & qubits:
            flush(qubit)
        result.append((name, angles, qubits))
    for qubit in list(runs):
        flush(qubit)
    return result


def routed(rng, circuit, width, spare, swapping=0.15):
    places = rng.sample(range(width + spare), width + spare)
    initial, result = tuple(places[:width]), []
    for name, angles, qubits in circuit:
        if len(places) > 1 and rng.random() < swapping:
            m, n = rng.sample(range(len(places)), 2)
            result += respelt(rng, [("swap", (), (places[m], places[n]))])
            places[m], places[n] = places[n], places[m]
        result.append((name, angles, tuple(places[q] for q in qubits)))
    return result, Layout(initial, tuple(places[:width]))


def hidden_identity(rng, width):
    """T on each of the 15 parities of four qubits. It does nothing, yet no two gates cancel."""
    circuit, qubits = [], rng.sample(range(width), 4)
    for *others, last in (each for size in range(1, 5) for each in combinations(qubits, size)):
        parity = [("cx", (), (other, last)) for other in others]
        circuit += [*parity, ("t", (), (last,)), *parity]
    return circuit


def with_gate(rng, circuit, gate):
    place = rng.randint(0, len(circuit))
    return [*circuit[:place], gate, *circuit[place:]]


def qasm(circuit, width, measured=()):
    lines = [
        f"{name}({', '.join(angles)}) {', '.join(f'q[{q}]' for q in qubits)};"
        for name, angles, qubits in circuit
    ]
    lines += [f"measure q[{qubit}] -> c[{bit}];" for bit, qubit in enumerate(measured)]
    return f"{V2}qreg q[{width}]; creg c[{width}];\n" + "\n".join(lines)


def pair_of(first, second, layout=None, work=ORACLE_WORK):
    programs = [read(first, snap=False), read(second, snap=False)]
    layout = layout or Layout.fixed(range(len(programs[0].labels)))
    return Pair(programs, layout, Budget("a test", work))
