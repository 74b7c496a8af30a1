"""Gates as values, and what OpenQASM's modifiers do to them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from qmlprove import limits
from qmlprove.amplitudes import PI, Amplitude, Symbol, rational
from qmlprove.errors import Problem


class QasmGate(NamedTuple):
    """`base` at these `angles`, `times` over, where the first qubits have the values `controls`.

    A standard base goes by the name of its QML definition. Only a `Composite` is ever run
    backwards, by a negative `times`.
    """

    base: str | Composite
    angles: tuple[Amplitude, ...] = ()
    controls: tuple[bool, ...] = ()
    times: int = 1

    @property
    def is_unitary(self) -> bool:
        return self.base not in ("Measure", "Reset")

    @property
    def weight(self) -> int:
        """How many standard gates it stands for."""
        return abs(self.times) * (1 if isinstance(self.base, str) else self.base.weight)


MEASURE, RESET = QasmGate("Measure"), QasmGate("Reset")
"""The two that are not unitary. No modifier reaches them."""


class Operation(NamedTuple):
    gate: QasmGate
    qubits: tuple[int, ...]


class Composite:
    """A gate that a file defines, or a whole circuit."""

    def __init__(
        self, name: str, parameters: Sequence[Symbol], width: int, operations: Sequence[Operation]
    ) -> None:
        self.name, self.parameters, self.width = name, tuple(parameters), width
        self.operations = operations
        self.weight: int = max(1, sum(gate.weight for gate, _ in operations))
        inner = (gate.base.height for gate, _ in operations if isinstance(gate.base, Composite))
        self.height: int = 1 + max(inner, default=0)
        if self.height > limits.GATE_NESTING:
            raise limits.exceeded("gates defined in terms of one another", limits.GATE_NESTING)


SELF_INVERSE = frozenset(["I", "X", "Y", "Z", "H", "SWAP", "RCCX"])
# For each rotation, the multiple of π at which one of its eigenvalues reaches -1.
HALF_TURNS = {
    **dict.fromkeys(["P", "Pminus", "GPhase"], 1),
    **dict.fromkeys(["Rx", "Ry", "Rz", "Rxx", "Rzz"], 2),
}
# The gates that are a rotation by a multiple of π.
AS_ROTATION = {
    "I": ("P", Fraction(0)),
    "Z": ("P", Fraction(1)),
    "S": ("P", Fraction(1, 2)),
    "Sdg": ("P", Fraction(-1, 2)),
    "T": ("P", Fraction(1, 4)),
    "Tdg": ("P", Fraction(-1, 4)),
    "X": ("Pminus", Fraction(1)),
    "SX": ("Pminus", Fraction(1, 2)),
    "SXdg": ("Pminus", Fraction(-1, 2)),
}
BELOW_PI = Fraction(314_159, 100_000)


def controlled(gate: QasmGate, values: tuple[bool, ...]) -> QasmGate:
    return gate._replace(controls=values + gate.controls)


def inverse(gate: QasmGate) -> QasmGate:
    match gate.base, gate.angles:
        case Composite(), _:
            return gate._replace(times=-gate.times)
        case "U3" | "U4", (theta, phi, lambda_, *phase):
            return gate._replace(angles=tuple(-angle for angle in (theta, lambda_, phi, *phase)))
        case "RC3X" | "RC3Xdg", _:
            return gate._replace(base="RC3X" if gate.base == "RC3Xdg" else "RC3Xdg")
    return power(gate, Fraction(-1))


def power(gate: QasmGate, exponent: Fraction) -> QasmGate:
    if exponent.denominator == 1 and gate.base in SELF_INVERSE:
        return gate._replace(times=gate.times * exponent.numerator % 2)
    if isinstance(gate.base, str) and gate.base in AS_ROTATION:
        base, multiple = AS_ROTATION[gate.base]
        rotation = gate._replace(base=base, angles=(rational(multiple) * PI,))
        return _by_name(power(rotation, exponent))
    if isinstance(gate.base, str) and gate.base in HALF_TURNS:
        if exponent.denominator != 1 and not _is_principal(gate.angles[0], HALF_TURNS[gate.base]):
            raise Problem(
                "a fractional power of this rotation is ambiguous: "
                "its angle is not known to be within half a turn",
                fix="write the rotation by the angle that you mean",
            )
        return gate._replace(angles=(gate.angles[0] * rational(exponent),))
    if exponent.denominator != 1:
        fix = "only a standard rotation or phase gate, `x` and `sx` may have one"
        raise Problem("a fractional power of this gate is not read", fix=fix)
    gate = inverse(gate) if exponent < 0 else gate
    return gate._replace(times=gate.times * abs(exponent.numerator))


def _by_name(rotation: QasmGate) -> QasmGate:
    wanted = (rotation.base, (rotation.angles[0] / PI).as_fraction())
    name = next((name for name, meaning in AS_ROTATION.items() if meaning == wanted), None)
    return rotation._replace(base=name, angles=()) if name else rotation


def _is_principal(angle: Amplitude, half_turn: int) -> bool:
    """Whether to scale the angle is to take the principal power of each eigenvalue."""
    if (multiple := (angle / PI).as_fraction()) is not None:
        return abs(multiple) < half_turn or multiple == half_turn == 1
    radians = angle.as_fraction()
    return radians is not None and abs(radians) < half_turn * BELOW_PI
