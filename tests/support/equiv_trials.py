"""One random run of `qmlprove equiv`, with random flags. numpy judges all that it prints."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from qmlprove.cli import main
from tests.support import dense
from tests.support.circuit_trials import NOISE, circuits

VERDICTS = {0: "equal", 1: "different", 3: "undecided"}


class Case:
    def __init__(self, rng):
        self.is_rounded = rng.random() < 0.4
        self.first, self.second, self.layout, self.total = circuits(rng, is_rounded=self.is_rounded)
        self.width = len(self.layout.initial)
        self.ours = rng.sample(range(self.width), rng.randint(1, self.width))
        self.theirs = [self.layout.final[qubit] for qubit in self.ours]
        if rng.random() < 0.2:
            rng.shuffle(self.theirs)
        # Each qubit is a register, and the second file names its own after those that they hold.
        order = dict.fromkeys([*self.layout.initial, *range(self.total)])
        self.names = {place: f"r{number}" for number, place in enumerate(order)}

    def run(self, flags):
        """`flags` maps each flag to its value, or to None."""
        texts = (
            _named(dense.qasm(self.first, self.width, self.ours), sorted(self.names.values())),
            _named(dense.qasm(self.second, self.total, self.theirs), self.names),
        )
        words = [word for pair in flags.items() for word in pair if word]
        with TemporaryDirectory() as folder, redirect_stdout(output := io.StringIO()):
            for name, text in zip("AB", texts, strict=True):
                Path(folder, name).write_text(text)
            paths = [str(Path(folder, name)) for name in "AB"]
            with redirect_stderr(io.StringIO()):
                status = main(["equiv", *paths, "--exact-decimals", "--budget", "400000", *words])
        return status, output.getvalue()

    def distance(self, flags):
        """A range that holds it, and whether the files are wired and sized as the flags need."""
        if "--measured" in flags:
            ours = dense.chances(dense.unitary(self.first, self.width), self.ours)
            theirs = dense.chances(dense.unitary(self.second, self.total), self.theirs)
            gap = abs(ours - theirs).sum() / 2
            return gap, gap, True
        plain = dense.Layout.fixed(range(self.width))
        if "--layout" not in flags and self.total != self.width:
            return 0, 2, False
        layout = _layout(flags["--layout"]) if "--layout" in flags else plain
        total = max(self.total, *(place + 1 for places in layout for place in places))
        least, whole = dense.distances(
            dense.unitary(self.first, total, plain), dense.unitary(self.second, total, layout)
        )
        fits = "--gates-only" in flags or self.theirs == [layout.final[q] for q in self.ours]
        if "--up-to-phase" in flags:
            return least / (2 if total > self.width else 1), least, fits
        return whole, whole, fits

    def judged(self, flags):
        status, output = self.run(flags)
        if flags.get("--layout") == "auto":
            assert status != 1 or "--measured" in flags
            found = re.search(r"the layout (?:is )?([0-9,]+:[0-9,]*[0-9])", output)
            flags = flags | {"--layout": found[1] if found else str(self.layout)}
        ranges = [self.distance(flags)]
        if "--by-name" in flags and self.total == self.width and "--layout" not in flags:
            named = self.distance(
                flags | {"--layout": str(dense.Layout.fixed(self.layout.initial))}
            )
            ranges.insert(0 if "qubits are matched by name\n" in output else 1, named)
        lower, upper, fits = ranges[0]
        limit = float(flags.get("--within", 0))
        if status == 0:
            assert fits and lower <= limit + NOISE
        if status == 1:
            is_faint = self.is_rounded or any("1e-" in "".join(gate[1]) for gate in self.second)
            least = limit + (-NOISE if limit > NOISE or is_faint else NOISE)
            assert all(most > least for _, most, is_wired in ranges if is_wired)
        for bound in re.findall(r"(?:is at most|between \S+ and) (\S+)", output):
            assert lower <= float(bound) + NOISE
        for bound in re.findall(r"(?:is at least|is between) (\S+)", output):
            assert float(bound) <= upper + NOISE
        return status, output


def _named(text, names):
    def declared(found):
        return "".join(f"qreg {names[qubit]}[1];" for qubit in range(int(found[1])))

    text = re.sub(r"qreg q\[(\d+)\];", declared, text)
    return re.sub(r"\bq\[(\d+)\]", lambda found: names[int(found[1])], text)


def _layout(text):
    return dense.Layout(*(tuple(map(int, half.split(","))) for half in text.split(":")))


def flags_trial(seed):
    case = Case(rng := Random(seed))
    shares = {"--up-to-phase": 0.6, "--measured": 0.25, "--gates-only": 0.2}
    flags = {flag: None for flag, share in shares.items() if rng.random() < share}
    if rng.random() < 0.75:
        flags["--layout"] = str(case.layout)
    elif rng.random() < 0.7:
        flags["--by-name"] = None
    if rng.random() < 0.6:
        near = case.distance(flags)[1] * rng.choice([0.5, 0.95, 1.05, 2])
        flags["--within"] = f"{rng.choice([near, near, 1e-30, 1e-9, 1e-3]):.6e}"
    if rng.random() < 0.15:
        flags["--layout"] = "auto"
    status, output = case.judged(flags)
    if hint := re.search(r"^hint: (?:.*, and )?(--.*) accepts th(?:is|at)$", output, re.MULTILINE):
        more = {flag: value or None for flag, value in re.findall(r"(--\S+) ?([0-9]\S*)?", hint[1])}
        if "--layout" in more:
            flags.pop("--by-name", None)
        assert case.judged(flags | more)[0] == 0, "the hint does not work"
    return VERDICTS[status] + " by a bound" * ("the limit" in output)
