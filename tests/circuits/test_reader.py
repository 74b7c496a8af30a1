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
    text = f"{V3}qubit[2] q; /* two\nqubits */ h q;\n{ending}"
    [notice] = read(text).set_aside(Source(text, ""))
    assert read(text).is_unitary
    assert (notice.message, notice.position[0]) == ("2 final measurements set aside", 4)


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("if (c > 1) x q;", 7, "a condition compares bits"),
        ("if (c[0]) { qubit r; }", 13, "inside a block"),
        ("if (c[0]) { x q;", 17, "the file ends"),
        ("opaque g a;", 1, "opaque"),
        ("while (c[0]) { x q; }", 1, "outside the part"),
        ("for int i in [0:2] { x q[i]; }", 24, "out of range"),
        ("for int i in [0:0:1] x q;", 1, "cannot be 0"),
        ("for int i in [0:1] x q; x q[i];", 29, "not a parameter or a constant"),
        ("const int[2] n = 2;", 1, "does not fit"),
        ("const angle[2] a = pi/4;", 1, "would be rounded"),
        ("const int n = 1.5;", 15, "not a whole number"),
        ("let r = q ++ q[0];", 1, "overlap"),
        ("x q[-3];", 3, "out of range"),
        ("x q[1:0];", 3, "is empty"),
        ("gate g(t) a { rz(pi/t) a; } g(0) q;", 18, "division by zero"),
        ("c = 1;", 1, "assignment"),
        ('include "other.inc";', 1, "only qelib1.inc and stdgates.inc"),
        ("hh q;", 1, "no gate `hh`"),
        ("gate g a { g a; }", 12, "no gate `g`"),
        ("gate g a { x q; }", 14, "one of this gate's qubits"),
        ("gate g a { x a;", 16, "the file ends"),
        ("gate g(a) a { }", 1, "same name"),
        ("gate g a { } gate g a { }", 14, "defined already"),
        ("pow(pi) @ x q;", 1, "rational constant"),
        ("x q[2];", 3, "out of range"),
        ("x c;", 3, "not a declared qubit"),
        ("x $0;", 3, "cannot be mixed"),
        ("cx q[0], q;", 1, "same qubit twice"),
        ("cx q[0], q[1]; cx q[1], q[1];", 16, "same qubit twice"),
        ("x q[0]; x q[0], q[1];", 9, "takes 1 qubit"),
        ("x q[0]; x q[2];", 11, "out of range"),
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


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("const uint n = 3; const float a = pi/2; rx(a*n) q[n - 1];", "rx(3*pi/2) q[2];"),
        ("const angle a = -pi/2; rz(a) q[7/2]; x q[7 % 3];", "rz(3*pi/2) q[3]; x q[1];"),
        ("for uint i in [0:2] { cx q[i], q[i+1]; }", "cx q[0],q[1]; cx q[1],q[2]; cx q[2],q[3];"),
        ("for int i in [3:-2:0] p(pi/i) q[0];", "p(pi/3) q[0]; p(pi) q[0];"),
        ("for float a in {0.5, pi} p(a) q[0];", "p(0.5) q[0]; p(pi) q[0];"),
        ("for int i in [1:0] { x q; } for i in [0:1] for j in [i:0] h q[j];", "h q[0];"),
        ("x q[-1]; cx q[0:1], q[-2:];", "x q[3]; cx q[0], q[2]; cx q[1], q[3];"),
        ("h q[{2, 0}]; x q[:-2:];", "h q[2]; h q[0]; x q[3]; x q[1];"),
        ("let r = q[2:3] ++ q[0]; let a = r[-1]; cx a, r[0];", "cx q[0], q[2];"),
        ("x q[0x1]; x q[0b1_0]; x q[0o3]; p(1_000.0 + 1_0) q[00];", "x q[1:3]; p(1010) q[0];"),
        ("#pragma don't {\npragma x\n@a.b c;\nx q[0];", "x q[0];"),
        ("ccz q[0], q[1], q[2]; sxdg q[0];", "ctrl(2) @ z q[0], q[1], q[2]; inv @ sx q[0];"),
    ],
)
def test_what_is_known_beforehand_is_written_out(text, plain):
    first, second = (read(f"{V3}qubit[4] q;\n{each}").body.operations for each in (text, plain))
    assert first == second


def test_a_gate_may_divide_by_its_parameter():
    own = "gate g(t) a { rz(pi/t) a; } gate f(t) a { pow(t) @ h a; g(2*t) a; } qubit q;"
    later = "gate rz(t) a { } f(1) q; inv @ g(-4) q;"
    assert matrix(V3 + own + later) == pytest.approx(matrix(f"{V3} qubit q; h q; rz(3*pi/4) q;"))


def test_a_gate_may_loop():
    looping = "gate g(t) a { for int i in [1:3] { rz(t*i) a; @note\n } } qubit q; g(0.1) q;"
    assert matrix(V3 + looping) == pytest.approx(matrix(f"{V3} qubit q; rz(0.6) q;"))


def test_a_comment_does_not_choose_the_version():
    text = '// not include "qelib1.inc"\ninclude "stdgates.inc"; qubit q; rz(2^2) q;'
    with pytest.raises(Problem, match="not a power"):
        read(text)
    assert read(text.replace("// not ", "").replace("\n", ";"))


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
        pytest.param("{" * 300, "blocks inside", id="blocks"),
        pytest.param("for int i in [0:10^12] x $0;", "the operations", id="loop"),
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
        "inv @ g ( pi ** 2 ) q [ 0 ] , q [ 1 ] ; pow ( 2 ) @ t q ; c = measure q ; "
        "const int n = 1 ; let r = q [ 0 : n ] ; for int i in [ 0 : n ] { x r [ - i ] ; } "
        "gate f ( t ) a { rz ( pi / t ) a ; } if ( c == 1 ) f ( 2 ) q ; else reset q ;"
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
