"""A subterm together with the way back to the root."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from qmlprove.kernel.equations import Equation
from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.terms import INPUT, Call, Let, Term
from qmlprove.kernel.usage import Context

Path: TypeAlias = tuple[int, ...]
"""Child indices from the root, counted from 0."""


@dataclass(slots=True, eq=False)
class Zipper:
    focus: Term
    parent: Zipper | None = None
    child: int = 0

    def down(self, *path: int) -> Zipper:
        place = self
        for child in path:
            if not 0 <= child < len(place.focus.children):
                raise Refused("there is no subterm at that position")
            place = Zipper(place.focus.children[child], place, child)
        return place

    def ancestors(self) -> list[tuple[Term, int]]:
        """Each enclosing term with the child that leads here, innermost first."""
        place, found = self, []
        while place.parent:
            found.append((place.parent.focus, place.child))
            place = place.parent
        return found

    @property
    def path(self) -> Path:
        return tuple(child for _, child in reversed(self.ancestors()))

    def scope(self, context: Context) -> Context:
        """The variables that can be named here, when those of `context` can at the root."""
        visible = dict(context)
        for term, child in reversed(self.ancestors()):
            if isinstance(term, Let) and child == 1:
                visible.update(term.binds)
            elif isinstance(term, Call) and term.is_operand(child):
                operator = term.definition.operators[child - len(term.children)]
                visible = {INPUT: operator.domain} if operator.domain else {}
        return visible

    def replaced(self, term: Term) -> Term:
        """The root, with `term` in the place of the focus."""
        for parent, child in self.ancestors():
            term = parent.with_child(child, term)
        return term

    def rewrite(self, equation: Equation) -> Equation:
        """Apply an equation about the focus, giving one about the root."""
        for term, child in self.ancestors():
            equation = equation.inside(term, child)
        return equation
