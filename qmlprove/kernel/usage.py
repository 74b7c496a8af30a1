"""The strict discipline: every variable is used, because to drop one would be to measure it.

A term's usage is its free variables, and whether a `zero` in it can stand in for any others.
"""

from collections.abc import Mapping
from typing import Protocol, TypeAlias

from qmlprove.errors import Problem
from qmlprove.kernel.types import Q1, Type

Context: TypeAlias = Mapping[str, Type]

Pattern: TypeAlias = tuple[str, ...]
"""One name, or the two names of a pair pattern."""


class IllTyped(Problem):
    """A term that the typing rules reject."""


class Incoherent(IllTyped):
    """A measurement, or a step by `≈`, where the global phase counts."""


class Dropped(IllTyped):
    """A variable that is not used where it must be."""

    def __init__(self, name: str, cause: str, fix: str) -> None:
        super().__init__(cause, fix=fix)
        self.name = name


def in_qubits(*types: Type) -> list[str]:
    """Each type as its width; or as itself, if the widths would not tell them apart."""
    if len({type_.qubits for type_ in types}) < len(set(types)):
        return [f"a {type_}" for type_ in types]
    words = {0: "a scalar", 1: "1 qubit"}
    return [words.get(type_.qubits, f"{type_.qubits} qubits") for type_ in types]


class Usage(Protocol):
    @property
    def free(self) -> Context: ...
    @property
    def absorbs(self) -> bool: ...


def pattern_context(pattern: Pattern, type_: Type) -> Context:
    """The variables that `pattern` binds when it is given a term of type `type_`."""
    if len(pattern) == 1:
        return {pattern[0]: type_}
    if len(pattern) != len(type_.factors) or not pattern:
        raise IllTyped(f"the pattern ({', '.join(pattern)}) needs a pair, but is given a {type_}")
    if pattern[0] == pattern[1]:
        raise IllTyped(f"`{pattern[0]}` is bound twice in one pattern")
    return {pattern[0]: type_.factors[0], pattern[1]: type_.factors[1]}


def shared(first: Context, second: Context) -> Context:
    """The paper's Γ ⊗ Δ. An operand is reused where it can be, which keeps wide terms small."""
    if len(first) < len(second):
        first, second = second, first
    if first is second or second.items() <= first.items():
        return first
    for name, type_ in second.items():
        if first.get(name, type_) is not type_:
            raise IllTyped(f"`{name}` is used both as {first[name]} and as {type_}")
    return {**first, **second}


def dropped(context: Context, user: Usage) -> str | None:
    """A variable of `context` that `user` ignores, if there is one whose type is not Q1."""
    if user.absorbs or context is user.free:
        return None
    for name, type_ in context.items():
        if type_ is not Q1 and name not in user.free:
            return name
    return None


def require_used(context: Context, user: Usage, place: str) -> None:
    if name := dropped(context, user):
        raise Dropped(
            name,
            f"`{name}` is never used in {place}: dropping it would be a measurement",
            fix=f"keep `{name}` in the result, or `discard` it, as in `let _ = {name} in ...`",
        )


def alternatives(first: Usage, second: Usage, part: str) -> Context:
    """The context that both branches of an `if°`, or both summands of a `+`, must share."""
    context = shared(first.free, second.free)
    if name := dropped(context, first) or dropped(context, second):
        raise Dropped(
            name,
            f"`{name}` is used in one {part} only: dropping it in the other would be a measurement",
            fix=f"use `{name}` in both",
        )
    return context
