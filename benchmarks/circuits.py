"""`equiv` beside MQT QCEC and PyZX, as whole processes, and a wide `nbe`.

    python -m benchmarks.circuits [FOLDER...] [--only REGEX] [--timeout SECONDS]

Without a folder it makes its own pairs. QMLPROVE_PEERS names a Python that has the `bench` extra;
a peer that it lacks is left out.
"""

import compileall
import os
import re
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean
from threading import Timer
from typing import NamedTuple

from benchmarks.circuit_pairs import DIFFERENT, EQUAL, PHASE, Pair, pairs_in, write_pairs
from benchmarks.measuring import QMLPROVE, ROOT, Figure

TIMEOUT = 20.0
REPEATS, WORTH_REPEATING = 3, 2.0
LADDER_QUBITS = 48
PEERS = {
    "QCEC": (
        "mqt.qcec",
        "import sys; from mqt import qcec; print(qcec.verify(*sys.argv[1:]).equivalence.name)",
    ),
    "PyZX": (
        "pyzx",
        "import sys, pyzx; a, b = map(pyzx.Circuit.load, sys.argv[1:]); "
        "print('equivalent' if a.verify_equality(b) else 'no_information')",
    ),
}
# How each tool's answer starts. The first that fits counts.
VERDICTS = {
    "different, but only by a global phase": PHASE,
    "equivalent_up_to_global_phase": PHASE,
    "equal": EQUAL,
    "equivalent": EQUAL,
    "different": DIFFERENT,
    "not_equivalent": DIFFERENT,
    **dict.fromkeys(["undecided", "no_information", "probably"], "undecided"),
}


class Run(NamedTuple):
    verdict: str
    seconds: float
    mebibytes: float


def peers_python(module: str) -> str | None:
    """The peers' interpreter, if there is one and it has `module`."""
    if python := os.environ.get("QMLPROVE_PEERS"):
        trial = subprocess.run([python, "-c", f"import {module}"], capture_output=True, check=False)
        return None if trial.returncode else python
    return None


def run_once(command: Sequence[object], timeout: float) -> tuple[str, int, float, float]:
    """The output, exit status, seconds and peak mebibytes of a process."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL
        )
        timer = Timer(timeout, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        timer.cancel()
        output.seek(0)
        unit = 2**20 if sys.platform == "darwin" else 2**10
        return output.read(), process.returncode, seconds, usage.ru_maxrss / unit


def measure(command: Sequence[object], timeout: float) -> Run:
    """The median of a few runs, or the first if it is slow."""
    runs = []
    while len(runs) < REPEATS and not (runs and runs[0].seconds > WORTH_REPEATING):
        output, _, seconds, mebibytes = run_once(command, timeout)
        verdict = next((v for start, v in VERDICTS.items() if output.startswith(start)), "error")
        runs.append(Run("timeout" if seconds >= timeout else verdict, seconds, mebibytes))
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def cell(run: Run, pair: Pair) -> str:
    remark = "" if (run.verdict,) == pair.expected else f" ({run.verdict})"
    # Only qmlprove is given the flags, so a peer may be answering another question.
    is_wrong = run.verdict in (EQUAL, PHASE, DIFFERENT) and run.verdict not in pair.expected
    is_wrong &= len(pair.flags) < 2
    return f"{1000 * run.seconds:,.0f}{remark}{' WRONG' * is_wrong}"


def side_by_side(pairs: Sequence[Pair], timeout: float) -> Iterator[Figure]:
    tools = {"qmlprove": [*QMLPROVE, "equiv"]}
    for name, (module, program) in PEERS.items():
        if python := peers_python(module):
            tools[name] = [python, "-c", program]
    print(f"| pair | {' | '.join(f'{name}, ms' for name in tools)} | qmlprove, MiB |")
    print(f"|---|{'--:|' * (len(tools) + 1)}")
    rows: list[tuple[Pair, dict[str, Run]]] = []
    for pair in pairs:
        commands = {name: [*tool, pair.first, pair.second] for name, tool in tools.items()}
        commands["qmlprove"] += pair.flags
        runs = {name: measure(command, timeout) for name, command in commands.items()}
        rows.append((pair, runs))
        cells = " | ".join(cell(run, pair) for run in runs.values())
        print(f"| {pair.name} | {cells} | {runs['qmlprove'].mebibytes:,.0f} |", flush=True)
    print()
    ours = [runs["qmlprove"] for _, runs in rows]
    missed = sum(run.verdict not in pair.expected for pair, run in zip(pairs, ours, strict=True))
    yield Figure(f"equiv: pairs without the right verdict, of {len(pairs)}", missed, "pairs", 0)
    yield Figure("equiv: slowest pair", max(run.seconds for run in ours), "s", 10)
    yield Figure("equiv: most memory", max(run.mebibytes for run in ours), "MiB", 1024)
    for kind, wanted in (("equal", EQUAL), ("spoiled", DIFFERENT)):
        chosen = [runs for pair, runs in rows if wanted in pair.expected]
        for name in tools if chosen else ():
            # A crash is quick, and must not count as speed. A timeout counts as its limit.
            if timed := [runs for runs in chosen if runs[name].verdict != "error"]:
                yield from _means(name, timed, kind)


def _means(name: str, timed: Sequence[dict[str, Run]], kind: str) -> Iterator[Figure]:
    mean = geometric_mean(runs[name].seconds for runs in timed)
    yield Figure(f"{name}: geometric mean of {len(timed)} {kind} pairs", 1000 * mean, "ms")
    if name != "qmlprove":
        ratio = geometric_mean(runs["qmlprove"].seconds for runs in timed) / mean
        target = 0.5 if (name, kind) == ("QCEC", "equal") else None
        yield Figure(f"  qmlprove over {name} on those", ratio, "times", target)
        worst = max(runs["qmlprove"].seconds / runs[name].seconds for runs in timed)
        yield Figure("  on the worst of them", worst, "times", 2 if name == "QCEC" else None)


def ladder(folder: Path, timeout: float) -> Iterator[Figure]:
    """A ladder of CNOTs against one of CZs between Hadamards, as a user would write them."""
    qubits = [f"q{number}" for number in range(LADDER_QUBITS)]
    rungs = [(qubits[n], qubits[n + 1]) for n in range(LADDER_QUBITS - 1)]
    plain = "".join(f"let ({a}, {b}) = CNOT {a} {b} in\n" for a, b in rungs)
    other = "".join(f"let ({a}, {b}) = CZ {a} (H {b}) in let {b} = H {b} in\n" for a, b in rungs)
    result, path = f"({', '.join(qubits)})", folder / "ladder.qmlp"
    path.write_text(f"import gates\ngoal ({plain}{result})\n== ({other}{result})\nnbe\nqed\n")
    _, status, seconds, _ = run_once([*QMLPROVE, "check", path], timeout)
    what = f"nbe on a {LADDER_QUBITS}-qubit CNOT ladder, whole process"
    yield Figure(
        what + (" (not proved)" if status else ""), float("inf") if status else seconds, "s", 1
    )


def figures(
    folders: Sequence[Path] = (), only: str = "", timeout: float = TIMEOUT
) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if not folders:
            write_pairs(scratch)
        found = [pair for folder in folders or [scratch] for pair in pairs_in(folder)]
        if not (pairs := [pair for pair in found if re.search(only, pair.name)]):
            raise SystemExit("there are no such pairs")
        yield from side_by_side(pairs, timeout)
        yield from ladder(scratch, timeout)


def main() -> int:
    parser = ArgumentParser(description="Time `equiv` beside MQT QCEC and PyZX.")
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--only", default="", metavar="REGEX", help="of the pairs' names")
    parser.add_argument("--timeout", default=TIMEOUT, type=float, metavar="SECONDS")
    compileall.compile_dir(ROOT / "qmlprove", quiet=1)
    missed = 0
    for figure in figures(**vars(parser.parse_args())):
        print(figure, flush=True)
        missed += not figure.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
