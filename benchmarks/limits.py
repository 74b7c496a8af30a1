"""How long it takes to refuse input that goes past each limit, at the limit's real value."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.circuits import run_once
from benchmarks.measuring import QMLPROVE, Figure
from qmlprove import limits
from tests.support.excess import EXCESS


def figures() -> Iterator[Figure]:
    times = {}
    for name, (_, command) in EXCESS.items():
        with tempfile.TemporaryDirectory() as folder:
            arguments = command(getattr(limits, name), Path(folder))
            times[name] = run_once([*QMLPROVE, *arguments], timeout=30)[2]
    for name in sorted(times, key=times.__getitem__, reverse=True)[:8]:
        yield Figure(f"going past {name}, whole process", times[name], "s", 10)
