"""Notation that stands for the paper's terms: kets, wide tuples and nested patterns."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from qmlprove.amplitudes import ONE, Amplitude, I, rational, sqrt
from qmlprove.kernel.binding import fresh
from qmlprove.kernel.terms import FALSE, TRUE, Add, Let, Pair, Scale, Term, Var
from qmlprove.kernel.types import Type
from qmlprove.kernel.usage import Pattern

Nested: TypeAlias = "str | tuple[Nested, Nested]"
ROOT_HALF = ONE / sqrt(rational(2))
SIGNS = {"+": ROOT_HALF, "-": -ROOT_HALF}
Y_SIGNS = {"i": I * ROOT_HALF, "-i": -I * ROOT_HALF}
HIDDEN = "_r"
"""The stem of the names that a nested pattern gives to its inner pairs."""


def is_wildcard(name: str) -> bool:
    """Whether it is the name that a `_` in a pattern gets."""
    return name.rstrip("0123456789") == "_"


def tuple_of(items: Sequence[Term]) -> Term:
    result = items[-1]
    for item in reversed(items[:-1]):
        result = Pair(item, result)
    return result


def nest(names: Sequence[Nested]) -> Nested:
    result = names[-1]
    for name in reversed(names[:-1]):
        result = (name, result)
    return result


def variables(pattern: Nested, type_: Type) -> Term:
    """The tuple of a pattern's variables."""
    if isinstance(pattern, str):
        return Var(pattern, type_)
    return Pair(variables(pattern[0], type_.factors[0]), variables(pattern[1], type_.factors[1]))


def ket(digits: str) -> Term:
    if digits.endswith("i"):
        return Add(Scale(ROOT_HALF, FALSE), Scale(Y_SIGNS[digits.lstrip("+")], TRUE))
    states = {"0": FALSE, "1": TRUE}
    return tuple_of(
        [states.get(d) or Add(Scale(ROOT_HALF, FALSE), Scale(SIGNS[d], TRUE)) for d in digits]
    )


def ket_sign(term: Term, signs: Mapping[str, Amplitude] = SIGNS) -> str | None:
    """One of the `signs`, if the term is what that ket stands for."""
    match term:
        case Add(Scale(first, t), Scale(second, u)) if (
            t is FALSE and u is TRUE and first == ROOT_HALF
        ):
            return next((sign for sign, amplitude in signs.items() if amplitude == second), None)
    return None


def names_in(pattern: Nested) -> list[str]:
    names, pending = [], [pattern]
    while pending:
        part = pending.pop()
        if isinstance(part, str):
            names.append(part)
        else:
            pending += reversed(part)
    return names


def flatten(pattern: Nested, type_: Type, body: Term) -> tuple[Pattern, Term]:
    """The outermost of the paper's patterns, and `body` under the `let`s for the inner ones."""
    taken = set(names_in(pattern))

    def unpack(pattern: Nested, type_: Type, body: Term) -> tuple[Pattern, Term]:
        if isinstance(pattern, str):
            return (pattern,), body
        names: list[str] = []
        for part, factor in reversed(list(zip(pattern, type_.factors, strict=True))):
            if not isinstance(part, str):
                inner, body = unpack(part, factor, body)
                part = fresh(HIDDEN, taken, body.free.keys() - set(inner), names)
                body = Let(inner, Var(part, factor), body)
            names.insert(0, part)
        return tuple(names), body

    return unpack(pattern, type_, body)


def nested_let(pattern: Nested, bound: Term, body: Term) -> Let:
    flat, body = flatten(pattern, bound.type, body)
    return Let(flat, bound, body)


def unflatten(pattern: Pattern, body: Term, most: int | None = None) -> tuple[Nested, Term, int]:
    """Undo `flatten` by at most so many `let`s: the pattern, its body, and how many they were."""
    seen, count = set(pattern), 0

    def expand(name: str) -> Nested:
        nonlocal body, count
        match body:
            case Let((a, b), Var(bound), inner) if bound == name and name.startswith(HIDDEN):
                others = seen - {name}
                reused = name in inner.free and name not in (a, b)
                if count != most and not reused and a not in others and b not in others:
                    seen.remove(name)
                    seen.update((a, b))
                    body, count = inner, count + 1
                    return (expand(a), expand(b))
        return name

    nested = pattern[0] if len(pattern) == 1 else (expand(pattern[0]), expand(pattern[1]))
    return nested, body, count
