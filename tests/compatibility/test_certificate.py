from pathlib import Path

from qmlprove.cli import main


def test_a_certificate_of_version_1_still_verifies(capsys):
    assert main(["verify", str(Path(__file__).with_name("certificate-1.json"))]) == 0
    printed = capsys.readouterr().out
    assert "theorem twice (x : Q2) : qnot (qnot x) ≡ x" in printed
    assert "verified 6 theorems" in printed


def test_a_certificate_of_version_2_still_verifies(capsys):
    assert main(["verify", str(Path(__file__).with_name("certificate-2.json"))]) == 0
    assert "verified 4 theorems" in capsys.readouterr().out


def test_its_hypotheses_and_measurements_still_verify(capsys):
    assert main(["verify", str(Path(__file__).with_name("certificate-2-hypotheses.json"))]) == 0
    printed = capsys.readouterr().out
    assert "U ψ ≡ ψ)" in printed and "≈" in printed
