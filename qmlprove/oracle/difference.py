"""How two linear maps can differ, and how to tell from their entries."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from qmlprove.amplitudes import MINUS_ONE, ONE, Amplitude, nonzero_at
from qmlprove.errors import Problem, Undecided
from qmlprove.kernel.terms import Definition, Term
from qmlprove.oracle.evaluator import Input, Symbols, Vector, accumulate


class Experiment(NamedTuple):
    """Prepare the `inputs`, and test for the `outcome`. Each side passes with its probability."""

    inputs: Mapping[str, Term]
    outcome: Term
    left: Amplitude
    right: Amplitude


class Difference(NamedTuple):
    """At this input and these symbol values the outputs differ. Those too long to list are None.

    If there is a `factor`, the left side is that multiple of the right side on every input.
    If there is a `second` input, no one factor fits both it and `given`.
    `overlap` is ⟨right|left⟩ / ⟨right|right⟩ at `given`, where that is what showed the difference.
    """

    given: Input
    symbols: Symbols
    left: Vector | None
    right: Vector | None
    factor: Amplitude | None = None
    second: Input | None = None
    overlap: Amplitude | None = None
    experiment: Experiment | None = None
    """What tells the sides apart, if they are compared by ≈."""
    operators: Mapping[Definition, Term] = {}
    """The values of the unknowns."""


class Comparison(NamedTuple):
    """No `difference` means equal. It is `unconfirmed` if it rests on one wide method alone."""

    difference: Difference | None
    unconfirmed: bool = False


class Overlap(NamedTuple):
    """The inner product of the outputs at two inputs; for one input twice, its norm squared."""

    first: Input
    second: Input
    product: Amplitude
    symbols: Symbols
    unconfirmed: bool = False


class Apart(NamedTuple):
    """The maps differ at the input numbered `first`, and no factor but 0 fits both inputs."""

    first: int
    second: int
    symbols: Symbols
    overlap: Amplitude | None = None


class Multiple(NamedTuple):
    """The left map is `factor` times the right one. Unless that is 1, they differ at `given`."""

    factor: Amplitude
    given: int
    symbols: Symbols


Verdict: TypeAlias = Multiple | Apart
EQUAL = Multiple(ONE, 0, {})


class Entry(NamedTuple):
    """What the two maps have in one place of the column for the input numbered `given`."""

    given: int
    left: Amplitude
    right: Amplitude


def gap(left: Vector, right: Vector) -> Vector:
    """`left - right`."""
    total = dict(left)
    accumulate(total, MINUS_ONE, right)
    return total


def nonzero_somewhere(vector: Vector) -> Symbols | None:
    """Symbol values at which the vector is not zero, or None if it always is."""
    doubt: Undecided | None = None
    for value in sorted(vector):
        try:
            if (symbols := nonzero_at(vector[value])) is not None:
                return symbols
        except Undecided as undecided:
            doubt = undecided
    if doubt:
        raise doubt
    return None


def clash(one: Entry, other: Entry) -> Apart | None:
    """A refutation, if no one factor fits both entries."""
    symbols = nonzero_at(one.left * other.right - other.left * one.right)
    if symbols is None:
        return None
    for first, second in (one, other), (other, one):
        more = nonzero_at((first.left - first.right).substitute(symbols))
        if more is not None:
            return Apart(first.given, second.given, {**symbols, **more})
    raise Undecided("no symbol values were found at which the sides differ")


def multiple(factor: Amplitude, entry: Entry) -> Multiple:
    """The verdict for a known factor. `entry` must be one where the maps differ, if any is."""
    symbols = nonzero_at(entry.left - entry.right)
    return EQUAL if symbols is None else Multiple(factor, entry.given, symbols)


def verdict_from(entries: Iterable[Entry]) -> Verdict:
    """The verdict on two maps, given every pair of entries that they have."""
    seen: dict[tuple[Amplitude, Amplitude], Entry] = {}
    for entry in entries:
        _, left, right = entry
        if (left, right) in seen or (left.is_zero() and right.is_zero()):
            continue
        if left.is_zero() or right.is_zero():
            return Apart(entry.given, entry.given, nonzero_at(left - right) or {})
        if apart := clash(next(iter(seen.values()), entry), entry):
            return apart
        seen[left, right] = entry
    if all(left.equals(right) for left, right in seen):
        return EQUAL
    # Symbolic entries may vanish somewhere, so a quotient is only a guess until it is checked.
    for dividend, divisor in seen:
        with suppress(Problem):
            factor = dividend / divisor
            if all(left.equals(factor * right) for left, right in seen):
                return multiple(
                    factor, next(e for e in seen.values() if not e.left.equals(e.right))
                )
    raise Undecided("the sides differ, but perhaps only by a factor that depends on the symbols")
