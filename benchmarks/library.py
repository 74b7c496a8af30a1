"""What `import gates` costs, and how long `derive` takes over the library's identities."""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator

from benchmarks.measuring import ROOT, Figure
from qmlprove.oracle.evaluator import qubits
from qmlprove.script.check import check
from qmlprove.syntax.source import Source, read_source

# The library is loaded once in a process, so each timing needs a new one.
TIMED_CHECK = """
import sys, time
from qmlprove.script.check import check
from qmlprove.syntax.source import Source
start = time.perf_counter()
assert not check(Source(sys.argv[1], "benchmark")).exit
print(time.perf_counter() - start)
"""


def figures() -> Iterator[Figure]:
    yield Figure("import gates", 1000 * _cold_seconds("import gates"), "ms", 50)
    yield Figure("import gates, then search", 1000 * _cold_seconds("import gates\nsearch H"), "ms")
    seconds, name = max(_derivation_times())
    yield Figure(f"slowest library identity by derive ({name})", seconds, "s", 2)


def _cold_seconds(script: str) -> float:
    command = [sys.executable, "-c", TIMED_CHECK, script]
    return statistics.median(float(subprocess.check_output(command, cwd=ROOT)) for _ in range(7))


def _derivation_times() -> Iterator[tuple[float, str]]:
    for result in check(read_source(ROOT / "rules/gates.qmlp")).results:
        assert result.statement, result.name
        if qubits(result.statement.context) <= 3:
            source = Source(f"import gates\n{result.proof.header.text}\nderive\nqed", result.name)
            start = time.perf_counter()
            (derived,) = check(source).results
            seconds = time.perf_counter() - start
            assert derived.status == "proved", result.name
            yield seconds, result.name
