"""Finds values for the amplitude metavariables of a rule or theorem."""

from collections.abc import Iterator, Mapping, Sequence, Set

from qmlprove.amplitudes import Amplitude, Symbol, symbol
from qmlprove.amplitudes.solving import solve, summands
from qmlprove.errors import Problem


def solutions(
    wanted: Sequence[tuple[Amplitude, Amplitude]],
    flexible: Set[Symbol],
    known: Mapping[Symbol, Amplitude],
) -> Iterator[Mapping[Symbol, Amplitude]]:
    """Extensions of `known` under which each pattern in `wanted` equals its target."""
    pending = []
    for pattern, target in wanted:
        if unknowns := sorted((pattern.symbols & flexible).difference(known)):
            pending.append((unknowns, pattern, target))
        elif not pattern.substitute(known).equals(target):
            return
    if not pending:
        yield known
        return
    unknowns, pattern, target = min(pending, key=lambda p: (len(p[0]), p[1].as_symbol() is None))
    rest = [(pattern, target) for _, pattern, target in pending]
    for value in _candidates(unknowns, pattern, target, known):
        if not unknowns[0].real or value.is_real():
            yield from solutions(rest, flexible, {**known, unknowns[0]: value})


def _candidates(
    unknowns: list[Symbol], pattern: Amplitude, target: Amplitude, known: Mapping[Symbol, Amplitude]
) -> Iterator[Amplitude]:
    unknown = unknowns[0]
    if pattern.as_symbol():
        yield target
        return
    if unknown in target.symbols:
        yield symbol(unknown)
    if len(unknowns) > 1 and target.symbols:
        # Several unknowns share out the summands of the target, or else its symbols.
        for pieces in summands(target), [*map(symbol, sorted(target.symbols))]:
            yield from pieces if len(pieces) >= len(unknowns) else ()
    if len(unknowns) == 1:
        # The goal may use the same name for a symbol of its own.
        apart = Symbol("?", unknown.real)
        try:
            yield from solve(pattern.substitute({**known, unknown: symbol(apart)}), apart, target)
        except Problem:
            return
