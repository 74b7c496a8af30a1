"""Positions in a term as a reader sees them: the arguments of `f t u` are its children."""

from collections.abc import Iterator

from qmlprove.kernel.terms import Call, Pair
from qmlprove.kernel.zipper import Zipper


def children(place: Zipper) -> list[Zipper]:
    term = place.focus
    found = [Zipper(child, place, index) for index, child in enumerate(term.children)]
    if isinstance(term, Call) and term.spread and found:
        arguments = list(found)
        while len(arguments) < term.definition.arity and isinstance(arguments[-1].focus, Pair):
            arguments[-1:] = [arguments[-1].down(0), arguments[-1].down(1)]
        return arguments if len(arguments) == term.definition.arity else found
    return found


def parent(place: Zipper) -> Zipper | None:
    """The nearest enclosing term that has `place` among its visible children."""
    above = place.parent
    while above and isinstance(above.focus, Pair):
        above = above.parent
    if above and any(child.path == place.path for child in children(above)):
        return above
    return place.parent


def places(root: Zipper) -> Iterator[Zipper]:
    """Outermost first, then left to right."""
    pending = [root]
    while pending:
        yield (place := pending.pop())
        if place.focus.children:
            pending += reversed(children(place))
