import subprocess
import sys
from pathlib import Path

import pytest

from qmlprove.cli import main
from tests.support.qasm import V2, V3


@pytest.fixture
def equiv(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def equiv(first, second, *flags, registers="qreg a[1]; qreg b[1];\n"):
        for name, text in (("A", first), ("B", second)):
            data = text if isinstance(text, bytes) else (V2 + registers + text).encode()
            Path(name).write_bytes(data)
        status = main(["equiv", "A", "B", *flags])
        return status, "".join(capsys.readouterr())

    return equiv


def test_equal(equiv):
    assert equiv("cx a, b;", "h b; cz a, b; h b;") == (0, "equal, global phase included\n")


def test_a_global_phase_counts_unless_it_is_waived(equiv):
    for flags, expected in (((), 1), (("--up-to-phase",), 0)):
        status, output = equiv("x a; t a; x a; t a;", "", *flags)
        assert status == expected
        assert "A = e^(iπ/4) * B" in output


def test_a_tiny_angle_is_a_difference_on_a_named_input(equiv):
    status, output = equiv("cu1(pi/2^30) a, b;", "")
    assert status == 1
    assert output.startswith("different on the input a[0] = 1, b[0] = 1\n")
    assert "e^(iπ/1073741824) in A" in output


def test_a_relative_phase_is_not_waived(equiv):
    status, output = equiv("cz a, b;", "", "--up-to-phase")
    assert status == 1
    assert "even up to a global phase" in output
    assert "a[0] = 1, b[0] = 1" in output


def test_decimals(equiv):
    status, output = equiv("p(0.7853981633974483) a;", "t a;")
    assert status == 0
    assert "A:3:3: note: 0.7853981633974483 is read as π/4" in output
    assert equiv("p(0.7853981633974483) a;", "t a;", "--exact-decimals")[0] == 1


def test_different_widths(equiv):
    assert equiv("", "qreg c[1]; cx a, c;") == (1, "different: A has 2 qubits, and B has 3\n")


def test_registers_in_another_order_are_pointed_out(equiv):
    _, output = equiv("qreg a[1]; qreg b[1]; x a;", "qreg b[1]; qreg a[1]; x a;", registers="")
    assert "not by name" in output


def test_past_the_budget(equiv):
    status, output = equiv("h a; cx a, b; t b; h a;", "h b; cx b, a;", "--budget", "1")
    assert status == 3
    assert "--budget" in output


def test_unusable_files(equiv):
    status, output = equiv("opaque g a;", "qreg c[9999999];")
    assert status == 2
    assert "A:3:1: error: an opaque" in output
    assert "B:3:1: error: the limit on the qubits" in output
    assert equiv(b"%PDF-1.7", "")[0] == equiv(b"", "")[0] == main(["equiv", "none", "B"]) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_people_save_them(equiv, encoding):
    text = "OPENQASM 2.0; // é\r\ninclude “qelib1.inc”;\rqreg\xa0q[2];\tp(–2×pi/4) q[0];"
    assert equiv(text.encode(encoding), "sdg a;")[0] == 0


def test_it_starts_without_the_kernel_or_the_repl(equiv):
    equiv("h a;", "h a;")
    program = "import sys, qmlprove.cli as c; c.main(['equiv', 'A', 'B']); print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert output.startswith("equal")
    heavy = {"qmlprove.kernel", "qmlprove.script", "prompt_toolkit", "mpmath"}
    assert heavy.isdisjoint(output.split())


THREE = "qreg q[3]; creg c[3];"
CHAIN = "ry(pi/3) q[0]; cx q[0], q[1]; t q[1]; cx q[1], q[2];"
READ = "measure q -> c;"


@pytest.mark.parametrize(
    ("second", "flags"),
    [
        (THREE + CHAIN.replace("pi/3", "1.0471975512") + READ, "--within 1e-9"),
        (THREE + CHAIN.replace("t q", "rz(0.7853982) q"), "--within 1e-6 --up-to-phase"),
        (THREE + CHAIN + "swap q[0], q[2];", "--layout 0,1,2:2,1,0"),
        ("qreg q[5];" + CHAIN.replace("[0]", "[4]") + "swap q[2], q[3];", "--layout 4,1,2:4,1,3"),
        (THREE + CHAIN.replace("t q[1];", "") + READ, "--measured"),
        (THREE + CHAIN + "measure q[{1, 0, 2}] -> c;", "--gates-only"),
    ],
)
def test_a_difference_names_the_flag_under_which_the_circuits_agree(equiv, second, flags):
    status, output = equiv(THREE + CHAIN + READ, second, registers="")
    assert status == 1 and f"and {flags} accepts that" in output
    assert equiv(THREE + CHAIN + READ, second, *flags.split(), registers="")[0] == 0


def test_registers_are_matched_by_name_if_that_helps(equiv):
    first, second = "qreg a[1]; qreg b[1]; cx a, b;", "qreg b[1]; qreg a[1]; cx %s;"
    assert "--by-name accepts" in equiv(first, second % "a, b", registers="")[1]
    for operands in "a, b", "b, a":
        assert equiv(first, second % operands, "--by-name", registers="")[0] == 0


def test_what_is_undecided_by_name_is_not_called_different(equiv):
    first, second = "qreg a[1]; qreg b[1]; rx(1e-4) a; cx a, b;", "qreg b[1]; qreg a[1]; cx a, b;"
    assert equiv(first, second, "--by-name", "--within", "5e-5", registers="")[0] == 3


@pytest.mark.parametrize(
    ("limit", "status", "bound"),
    [("1e-3", 0, "at most 0.0000501"), ("4e-5", 1, "at least 0.0000499"), ("5e-5", 3, "between")],
)
def test_a_distance_is_bounded_from_the_side_that_matters(equiv, limit, status, bound):
    found, output = equiv("h a; rx(1e-4) a; cx a, b;", "h a; cx a, b;", "--within", limit)
    assert found == status and bound in output


def test_a_limit_near_2_does_not_round_the_product_away(equiv):
    phase = "cp(-5*pi/4) b, c;"
    second = f"h a; cx b, a; h a; ccx d, e, c; x a; {phase} h b; h a; cx b, a; h b;"
    registers = "".join(f"qreg {name}[1];" for name in "adefbc")
    for limit in "1.94", "1.99":
        status, output = equiv(f"cx a, b; {phase}", second, "--within", limit, registers=registers)
        assert status in (1, 3) and "the distance is" in output


def test_irrational_angles_and_the_smallest_limits(equiv):
    assert equiv("rz(sqrt(2)) a;", "rz(1.41421356237) a;", "--within", "1e-9")[0] == 0
    assert equiv("rz(sqrt(2)) a;", "rz(sqrt(8)/2) a;")[0] == 0
    for limit in "0", "1e-99":
        assert equiv("s a;", "t a; t a;", "--within", limit)[0] == 0
    assert equiv("p(1e-30) a;", "", "--within", "0")[0] == 1
    assert equiv("rz(1e-20) a;", "p(1e-20) a;", "--within", "1e-30")[0] == 3
    assert equiv("p(1e-30) a;", "", "--within", "1e-31")[0] == 3


def test_spare_qubits_start_at_zero_and_must_end_there(equiv):
    first, second = "qreg q[2]; cz q[0], q[1];", "qreg q[3]; ccx q[2], q[1], q[0]; z q[0];"
    undone = second + "ccx q[2], q[1], q[0];"
    assert equiv(first, undone, "--layout", "[2, 1, 0]", registers="")[0] == 0
    status, output = equiv(first, second, "--layout", "2,1:2,1", registers="")
    assert status == 1 and "the spare q[0] = 0" in output


def test_the_plain_layout_is_tried_under_a_wide_limit(equiv):
    status, output = equiv("rx(0.1) a; cx a, b;", "cx a, b;", "--layout", "auto", "--within", "0.1")
    assert status == 0 and "the layout is 0,1:0,1" in output


def test_a_layout_is_found_and_printed_or_else_nothing_is_claimed(equiv):
    moved = "qreg q[4];" + CHAIN.replace("[0]", "[3]")
    status, output = equiv(THREE + CHAIN, moved, "--layout", "auto", registers="")
    assert status == 0 and "the layout is 3,1,2:3,1,2" in output
    assert equiv(THREE + CHAIN, moved + "h q[1];", "--layout", "auto", registers="")[0] == 3


@pytest.mark.parametrize(
    "flags",
    [
        *["--within x", "--within=-1", "--within 1e999", "--layout 0", "--layout 0,0"],
        *["--layout a:b", "--layout 0,99999", "--layout 0,1 --by-name", "--measured"],
    ],
)
def test_flags_that_make_no_sense(equiv, flags):
    status, output = equiv("", "", *flags.split())
    assert status == 2 and output.startswith("qmlprove: ")


def test_bits_are_matched_by_name_and_else_by_order(equiv):
    first = "creg c[2]; measure a -> c[0]; measure b -> c[1];"
    cirq = "creg m_c_1[1]; creg m_c_0[1]; measure b -> m_c_1; measure a -> m_c_0;"
    renamed = "creg d[2]; measure a -> d[%d]; measure b -> d[%d];"
    assert [equiv(first, each)[0] for each in (cirq, renamed % (0, 1), "")] == [0, 0, 0]
    status, output = equiv(first, renamed % (1, 0))
    assert status == 1 and "c[0] reads a[0] in A, and b[0] in B" in output


def test_measured_distributions(equiv):
    first = "creg c[1]; ry(pi/3) a; measure a -> c;"
    assert equiv(first, "creg c[1]; rx(-pi/3) b; cx b, a; measure b -> c;", "--measured")[0] == 0
    status, output = equiv(
        first, "creg c[1]; h a; measure a -> c;", "--measured", "--within", "0.2"
    )
    assert status == 1 and "at least 0.249" in output and "about 0.5 in B" in output
    status, output = equiv(first, first + "z b;", "--measured", "--within", "1e-30")
    assert status == 0 and "at most 0\n" in output


def test_a_measurement_can_be_deferred_but_not_left_out(equiv):
    first = "creg c[1]; measure a -> c; if (c == 1) x b;"
    assert equiv(first, "creg c[1]; cx a, b; measure a -> c;")[0] == 0
    status, output = equiv("measure a; h a;", "h a;")
    assert status == 1 and "has probability" in output


def test_the_two_readings_of_u(equiv):
    own = f"{V3} qubit[2] q; ctrl @ U(pi, 0, pi) q[0], q[1]; sdg q[0];".encode()
    cnot = f"{V3} qubit[2] q; cx q[0], q[1];".encode()
    status, output = equiv(own, cnot)
    assert status == 1 and "with --spec-u it is equal" in output
    assert equiv(own, cnot, "--spec-u")[0] == 0
    assert "--spec-u" not in equiv(own, own)[1]
