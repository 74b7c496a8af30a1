"""Coverage-guided fuzzing: `python -m checks.fuzz READER [--seconds N]`.

A reader may refuse its input with a `Problem`. Any other exception is a finding, and so is an
input that keeps it busy. A run goes on after a finding, and keeps one input for each kind.
"""

import argparse
import os
import signal
import sys
import tempfile
import traceback
from collections.abc import Callable
from contextlib import chdir, suppress
from pathlib import Path
from random import Random

import atheris

# Tracing the inner loops of these layers would cost ten times the executions.
UNTRACED = [f"qmlprove.{layer}" for layer in ("amplitudes", "kernel", "oracle", "limits")]
with atheris.instrument_imports(include=["qmlprove"], exclude=UNTRACED):
    from checks.readers import READERS
    from qmlprove.errors import Problem

import qmlprove.amplitudes.ideals  # noqa: E402, F401 - or an input would wait for sympy to load

LONGEST_INPUT = 20_000
PATIENCE = 20
"""Seconds for one input. Instrumented code is several times slower than the product."""
BYTE_MUTATIONS = 0.1


class Slow(BaseException):
    """No handler in the product may catch this."""


def _stop(*_: object) -> None:
    raise Slow


class Findings:
    def __init__(self, read: Callable[[bytes], None], folder: Path) -> None:
        self.read, self.folder = read, folder

    def attempt(self, data: bytes) -> None:
        signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
        try:
            with suppress(Problem):
                self.read(data)
        except (Exception, Slow) as error:
            self.keep(error, data)

    def keep(self, error: BaseException, data: bytes) -> None:
        place = traceback.extract_tb(error.__traceback__)[-1]
        path = self.folder / f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
        if not path.exists() or len(data) < path.stat().st_size:
            path.write_bytes(data)
            path.with_suffix(".txt").write_text(
                "".join(traceback.format_exception(error, limit=-30))
            )


def fuzz(name: str, seconds: int, scratch: Path, findings: Path) -> None:
    reader = READERS[name]
    seeds = [seed for seed in reader.seeds() if len(seed) <= LONGEST_INPUT]
    (scratch / "corpus").mkdir()
    for number, seed in enumerate(seeds):
        (scratch / "corpus" / str(number)).write_bytes(seed)
    mutate = reader.mutator(seeds)

    def mutated(data: bytes, longest: int, seed: int) -> bytes:
        random = Random(seed)
        if random.random() < BYTE_MUTATIONS:
            return atheris.Mutate(data, longest)
        return mutate(data, random)[:longest]

    signal.signal(signal.SIGVTALRM, _stop)
    flags = [f"-max_total_time={seconds}", f"-max_len={LONGEST_INPUT}", "-verbosity=0"]
    arguments = [sys.argv[0], "corpus", "-print_final_stats=1", "-report_slow_units=600", *flags]
    with chdir(scratch):
        atheris.Setup(arguments, Findings(reader.read, findings).attempt, custom_mutator=mutated)
        atheris.Fuzz()


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m checks.fuzz", description=__doc__)
    parser.add_argument("reader", choices=READERS)
    parser.add_argument("--seconds", type=int, default=180)
    arguments = parser.parse_args()
    findings = Path(tempfile.mkdtemp(prefix="qmlprove-findings-"))
    with tempfile.TemporaryDirectory() as scratch:
        # libFuzzer ends the process that it runs in.
        if (child := os.fork()) == 0:
            fuzz(arguments.reader, arguments.seconds, Path(scratch), findings)
        _, status = os.waitpid(child, 0)
        for crash in Path(scratch).glob("*-*"):
            crash.replace(findings / crash.name)
    found = sorted(path for path in findings.iterdir() if not path.suffix)
    print(f"{arguments.reader}: {len(found)} findings", *found, sep="\n")
    if not found:
        findings.rmdir()
    return int(bool(found or status))


if __name__ == "__main__":
    sys.exit(main())
