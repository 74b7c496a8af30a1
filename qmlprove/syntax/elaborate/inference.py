"""Type inference by unification. A type that nothing fixes is Q2."""

from __future__ import annotations

from typing import TypeAlias

from qmlprove import limits
from qmlprove.kernel.types import Q2, Type, tensor


class Unknown:
    """A type still to be found: it gains a `solution`, or `factors` if it is a product."""

    __slots__ = ("factors", "solution")

    def __init__(self, *factors: Shape) -> None:
        self.factors = factors
        self.solution: Shape | None = None


Shape: TypeAlias = Type | Unknown


def find(shape: Shape) -> Shape:
    root = shape
    while isinstance(root, Unknown) and root.solution:
        root = root.solution
    while isinstance(shape, Unknown) and shape.solution:
        shape.solution, shape = root, shape.solution
    return root


def product(left: Shape, right: Shape) -> Shape:
    left, right = find(left), find(right)
    if isinstance(left, Type) and isinstance(right, Type):
        return tensor(left, right)
    return Unknown(left, right)


def unify(first: Shape, second: Shape) -> bool:
    first, second = find(first), find(second)
    if first is second:
        return True
    for unknown, other in ((first, second), (second, first)):
        if isinstance(unknown, Unknown) and not unknown.factors:
            if _occurs(unknown, other):
                return False
            unknown.solution = other
            return True
    if not (first.factors and second.factors):
        return False
    if not (
        unify(first.factors[0], second.factors[0]) and unify(first.factors[1], second.factors[1])
    ):
        return False
    if isinstance(first, Unknown):
        first.solution = second
    elif isinstance(second, Unknown):
        second.solution = first
    return True


def _occurs(unknown: Unknown, shape: Shape) -> bool:
    pending, budget = [shape], limits.Budget("the width of a type", limits.TYPE_WIDTH)
    while pending:
        part = find(pending.pop())
        if part is unknown:
            return True
        if isinstance(part, Unknown) and part.factors:
            budget.spend()
            pending += part.factors
    return False


def settle(shape: Shape) -> Type:
    """The type that `shape` has turned out to be, which is then final."""
    shape = find(shape)
    if isinstance(shape, Type):
        return shape
    type_ = tensor(settle(shape.factors[0]), settle(shape.factors[1])) if shape.factors else Q2
    shape.solution = type_
    return type_
