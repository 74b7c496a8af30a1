"""Pairs of OpenQASM circuits with a known relation: made here, or found in a folder."""

import csv
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

Step = tuple[str, tuple[int, ...]]
EQUAL, PHASE, DIFFERENT = "equal", "phase", "different"


class Pair(NamedTuple):
    """Any of the verdicts in `expected` is right."""

    name: str
    first: Path
    second: Path
    expected: tuple[str, ...]
    flags: tuple[str, ...] = ()


def step(gate: str, *qubits: int) -> Step:
    return gate, qubits


def ghz(width: int, _: Random) -> tuple[list[Step], list[Step]]:
    """A ladder of CNOTs, and the same with each one turned over between Hadamards."""
    plain, turned = [step("h", 0)], [step("h", 0)]
    for low in range(width - 1):
        both = [step("h", low), step("h", low + 1)]
        plain.append(step("cx", low, low + 1))
        turned += [*both, step("cx", low + 1, low), *both]
    return plain, turned


def toffoli_in_t(a: int, b: int, c: int) -> list[Step]:
    """4abc = a + b + c - (a⊕b) - (a⊕c) - (b⊕c) + (a⊕b⊕c), between Hadamards."""
    steps = [step("h", c), step("t", a), step("t", b), step("t", c)]
    steps += [step("cx", a, b), step("tdg", b), step("cx", a, b)]
    for control, gate in ((a, "tdg"), (b, "t"), (a, "tdg")):
        steps += [step("cx", control, c), step(gate, c)]
    return [*steps, step("cx", b, c), step("h", c)]


def adder(width: int, _: Random) -> tuple[list[Step], list[Step]]:
    """A ripple-carry adder with Toffoli gates, and in Clifford+T."""
    up, down = list[Step](), list[Step]()
    for carry in range(0, width - 2, 2):
        total, addend = carry + 1, carry + 2
        toffoli, unload = step("ccx", carry, total, addend), step("cx", addend, carry)
        up += [step("cx", addend, total), unload, toffoli]
        down[:0] = [toffoli, unload, step("cx", carry, total)]
    plain = [*up, step("cx", width - 2, width - 1), *down]
    parts = (toffoli_in_t(*on) if gate == "ccx" else [(gate, on)] for gate, on in plain)
    return plain, [each for part in parts for each in part]


def fourier(width: int, rng: Random) -> tuple[list[Step], list[Step]]:
    """With controlled phases, and with CNOTs and single phases in another order."""
    plain, lowered = list[Step](), list[Step]()
    for low in range(width):
        later = range(low + 1, width)
        plain += [step("h", low), *(step(f"cu1(pi/{2 ** (n - low)})", n, low) for n in later)]
        lowered.append(step("h", low))
        for high in rng.sample(later, len(later)):
            half, flip = f"pi/{2 ** (high - low + 1)}", step("cx", low, high)
            lowered += [flip, step(f"u1(-{half})", high), flip]
            lowered += [step(f"u1({half})", low), step(f"u1({half})", high)]
    for low in range(width // 2):
        high = width - 1 - low
        plain.append(step("swap", low, high))
        lowered += [step("cx", high, low), step("cx", low, high), step("cx", high, low)]
    return plain, lowered


def respelt(gate: str, on: tuple[int, ...]) -> list[Step]:
    """Other gates with exactly the same matrix."""
    a, b = on[0], on[-1]
    if gate == "cx":
        return [step("h", b), step("cz", b, a), step("h", b)]
    if gate == "cz":
        return [step("h", a), step("cx", b, a), step("h", a)]
    words = {"h": "z h x", "x": "h s s h", "z": "h x h", "s": "t t", "t": "tdg s", "tdg": "t s z"}
    return [step(word, a) for word in words[gate].split()]


def clifford_t(width: int, rng: Random) -> tuple[list[Step], list[Step]]:
    """Random gates, and the same after rounds of respelling and of passing unrelated gates."""
    gates = rng.choices(
        ["h", "t", "tdg", "s", "x", "cx", "cz"], [3, 2, 1, 1, 1, 4, 1], k=10 * width
    )
    plain = [step(gate, *rng.sample(range(width), 1 + (gate[0] == "c"))) for gate in gates]
    other = plain
    for _ in range(3):
        parts = (respelt(*each) if rng.random() < 0.25 else [each] for each in other)
        other = [each for part in parts for each in part]
        for at in rng.choices(range(len(other) - 1), k=10 * len(other)):
            if set(other[at][1]).isdisjoint(other[at + 1][1]):
                other[at], other[at + 1] = other[at + 1], other[at]
    return plain, other


FAMILIES = {
    ghz: (4, 16, 64, 128),
    adder: (4, 8, 16, 32, 64),
    fourier: (3, 5, 8, 12, 16, 24),
    clifford_t: (3, 5, 8, 12, 16),
}


def spoiled(steps: list[Step], rng: Random) -> list[Step]:
    """One more T gate, which no global phase can make up for."""
    at = rng.randrange(len(steps))
    return [*steps[:at], step("t", steps[at][1][-1]), *steps[at:]]


def write_pairs(folder: Path, seed: int = 0) -> None:
    for family, widths in FAMILIES.items():
        for width in widths:
            name = f"{family.__name__}_{width}"
            rng = Random(f"{name} {seed}")
            first, second = family(width, rng)
            for ending, steps in (("a", first), ("b", second), ("bad", spoiled(second, rng))):
                lines = [f"{gate} {', '.join(f'q[{n}]' for n in on)};\n" for gate, on in steps]
                header = f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{width}];\n'
                (folder / f"{name}.{ending}.qasm").write_text(header + "".join(lines))


# The endings of the two files, what is added to the pair's name, and the right verdicts.
SCHEMES = [
    (".a.qasm", ".b.qasm", "", (EQUAL,)),
    (".a.qasm", ".bad.qasm", " spoiled", (DIFFERENT,)),
    ("_before.qasm", "_after*.qasm", "", (EQUAL,)),
    (".qasm", "_transpiled.qasm", "", (EQUAL, PHASE)),
]


def pairs_in(folder: Path) -> Iterator[Pair]:
    def by_family_and_size(path: Path) -> tuple[str, int, str]:
        return path.name.partition("_")[0], len(path.name), path.name

    labels = _labels(folder)
    for first_ending, second_ending, remark, expected in SCHEMES:
        for first in sorted(folder.glob(f"*{first_ending}"), key=by_family_and_size):
            stem = first.name.removesuffix(first_ending)
            for second in sorted(folder.glob(stem + second_ending)):
                pair = Pair(stem + remark, first, second, expected)
                yield _as_labelled(pair, labels[stem]) if stem in labels else pair


def _labels(folder: Path) -> dict[str, dict[str, str]]:
    if not (index := folder / "index.tsv").exists():
        return {}
    with index.open(encoding="utf-8") as rows:
        return {row["pair"]: row for row in csv.DictReader(rows, delimiter="\t")}


def _as_labelled(pair: Pair, label: dict[str, str]) -> Pair:
    """The flags under which the pair's true relation shows."""
    truth, flags = label["truth"], ("--up-to-phase",)
    if "before the final measurements" in label["note"]:
        return pair._replace(expected=(EQUAL, PHASE), flags=("--measured", "--within", "1e-9"))
    if truth.startswith("equal-within-"):
        flags += ("--within", truth.removeprefix("equal-within-"))
    if truth == "equal-up-to-layout":
        flags += ("--layout", "auto", "--within", "1e-9")
    return pair._replace(
        expected=(DIFFERENT,) if truth == "different" else (EQUAL, PHASE), flags=flags
    )
