from fractions import Fraction
from random import Random

import pytest

from qmlprove import limits
from qmlprove.amplitudes import PI, rational
from qmlprove.errors import LimitReached, Problem
from qmlprove.syntax.source import Source
from tests.support.qasm import V2, V3, build, matrix, read


def angle_of(text, header=V2, **options):
    return read(f"{header}qreg q[1]; rz({text}) q;", **options).body.operations[0].gate.angles[0]


def test_registers_are_numbered_in_order_and_broadcast():
    circuit = read(V2 + "qreg a[2]; creg c[2]; qreg b[2]; cx a, b; barrier a, b[0]; cz b[1], a;")
    assert circuit.labels == ["a[0]", "a[1]", "b[0]", "b[1]"]
    assert [qubits for _, qubits in circuit.body.operations] == [(0, 2), (1, 3), (3, 0), (3, 1)]


def test_physical_qubits():
    circuit = read(V3 + "cx $2, $0;")
    assert (circuit.labels, circuit.body.operations[0].qubits) == (["$0", "$1", "$2"], (2, 0))


def test_a_gate_of_the_file_hides_a_standard_one():
    assert matrix(V2 + "qreg q[1]; id q[0]; gate id a { x a; } id q[0];") == [0, 1, 1, 0]


def test_a_repeated_gate_is_read_like_its_first_use():
    lines = "qreg q[3];" + "cp(1.5707963267948966) q[0],q[2]; h q; cx q[1], q[0]; h q[1];" * 3
    repeated, spaced = read(V2 + lines), read(V2 + lines.replace(";", "\n;"))
    assert repeated.body.operations == spaced.body.operations
    assert repeated.notices[0].message.endswith("and 2 more decimals likewise")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", rational(-4)),
        ("2^3^2 - 1 - 1", rational(510)),
        ("2^-1/2/2", rational(Fraction(1, 8))),
        ("pi/2^30", PI / rational(2**30)),
        ("−3∗π + τ", -PI),
        ("1.5e-1 + .5 + 1.", rational(Fraction(33, 20))),
        ("sqrt(4)*cos(pi) + tan(pi/4) + exp(0) + sin(0)", rational(0)),
        ("-1.5707963267948966", -PI / rational(2)),
    ],
)
def test_angles_are_exact(text, value):
    assert angle_of(text).equals(value)


def test_snapping_can_be_turned_off():
    assert angle_of("3.141592653589793", snap=False) == rational(Fraction("3.141592653589793"))


@pytest.mark.parametrize(
    "ending",
    [
        "bit[2] c; measure q -> c;",
        "bit[2] c; c = measure q; barrier q;",
        "bit[2] c = measure q;",
        "bit b; b = measure q[0]; x q[1]; measure q[1];",
    ],
)
def test_final_measurements_are_set_aside(ending):
    [notice] = read(f"{V3}qubit[2] q; /* two\nqubits */ h q;\n{ending}").notices
    assert (notice.message, notice.position[0]) == ("2 final measurements set aside", 4)


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("reset q;", 1, "a reset"),
        ("if (c == 1) x q;", 1, "a classical condition"),
        ("h q; measure q[0] -> c[0];\nx q;", 6, "line 4 applies a gate to q[0]"),
        ("opaque g a;", 1, "opaque"),
        ("for int i in [0:1] { x q; }", 1, "gate-only"),
        ("c = 1;", 1, "assignment"),
        ('include "other.inc";', 1, "only qelib1.inc and stdgates.inc"),
        ("hh q;", 1, "no gate `hh`"),
        ("gate g a { g a; }", 12, "no gate `g`"),
        ("gate g a { x q; }", 14, "one of this gate's qubits"),
        ("gate g a { x a;", 16, "the file ends"),
        ("gate g(a) a { }", 1, "same name"),
        ("gate g a { } gate g a { }", 14, "defined already"),
        ("gate g(k) a { pow(k) @ x a; }", 15, "rational constant"),
        ("x q[2];", 3, "out of range"),
        ("x c;", 3, "not a declared qubit"),
        ("x $0;", 3, "cannot be mixed"),
        ("cx q[0], q;", 1, "same qubit twice"),
        ("cx q[0], q[1]; cx q[1], q[1];", 16, "same qubit twice"),
        ("x q[0]; x q[0], q[1];", 9, "takes 1 qubit"),
        ("x q[0]; x q[2];", 11, "out of range"),
        ("x q[0]; measure q; x q[0];", 9, "mid-circuit"),
        ("cx q[0] q[1];", 9, "expected `,`"),
        ("qubit[3] r; cx q, r;", 13, "differ in size"),
        ("qubit q;", 1, "declared twice"),
        ("h q\nx q;", 4, "`;` is missing"),
        ("rz q;", 1, "takes 1 angle"),
        ("rz(0,5) q;", 1, "takes 1 angle, and is given 2"),
        ("ctrl @ x q[0];", 1, "takes 2 qubits"),
        ("rz(pi/0) q;", 4, "division by zero"),
        ("rz(1/2) q;", 4, "division of integers"),
        ("rz(2^2) q;", 5, "not a power"),
        ("rz(sqrt(-1)) q;", 4, "not real"),
        ("rz(ln(2)) q;", 4, "no exact value"),
        ("pow(0.5) @ h q;", 1, "fractional power"),
        ("pow(0.5) @ p(3*pi/2) q;", 1, "ambiguous"),
        ("/* x q;", 1, "never closed"),
    ],
)
def test_refusals_are_placed(line, column, cause):
    text = f"{V3}qubit[2] q; bit[2] c;\n{line}"
    with pytest.raises(Problem) as refusal:
        read(text)
    assert cause in refusal.value.cause
    assert Source(text, "").position(refusal.value.span.start) == (3, column)


def chain(length, body):
    links = (f"gate g{n + 1} a {{ {body.format(n)} }}" for n in range(length))
    return f"gate g0 a {{ }} {' '.join(links)} qreg q[1]; g{length} q;"


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        pytest.param("qreg q[1000000000000];", "the qubits in a circuit", id="qubits"),
        pytest.param("x $1000000000000;", "the qubits in a circuit", id="physical"),
        pytest.param(f"creg c[{10**30}];", "the bits in a register", id="bits"),
        pytest.param(chain(60, "g{0} a; g{0} a;"), "written out", id="doubling"),
        pytest.param(chain(300, "g{0} a;"), "in terms of one another", id="nested"),
        pytest.param(f"rz({'(' * 200_000}", "nesting in an angle", id="brackets"),
        pytest.param("rz(1e999999999) $0;", "digits", id="exponent"),
        pytest.param("rz(10^10^10^10) $0;", "bits in a number", id="tower"),
        pytest.param("pow(10^9) @ u2(1, 1) $0;", "the operations", id="power"),
        pytest.param("ctrl(1000000000) @ x $0;", "modifiers", id="controls"),
    ],
)
def test_limits_are_named(text, limit):
    with pytest.raises(LimitReached, match=limit):
        read(V2 + text)


@pytest.mark.parametrize(
    ("limit", "name"), [("CIRCUIT_TOKENS", "tokens"), ("CIRCUIT_SIZE", "size")]
)
def test_limits_on_length(monkeypatch, limit, name):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(LimitReached, match=name):
        build(V2 + "qreg q[2];" + "h q;" * 50)


def test_ten_thousand_gates_do_not_overflow_the_stack():
    assert build(V2 + "qreg q[100];" + "h q;" * 100).body.depth > 10_000


def test_a_damaged_file_is_read_or_refused():
    words = (
        "gate g ( a ) r , s { ctrl @ rz ( a / 2.0 ) r , s ; } qubit [ 2 ] q ; bit [ 2 ] c ; "
        "inv @ g ( pi ** 2 ) q [ 0 ] , q [ 1 ] ; pow ( 2 ) @ t q ; c = measure q ;"
    )
    rng, refused = Random(0), 0
    for _ in range(500):
        damaged = words.split()
        at = rng.randrange(len(damaged))
        damaged[at : at + rng.choice([0, 1, 1, 99])] = rng.sample(damaged, rng.randrange(2))
        try:
            build(V3 + " ".join(damaged))
        except Problem as problem:
            assert problem.span
            refused += 1
    assert 0 < refused < 500
