"""Applies steps at positions. Steps near each other share the work of rebuilding the term."""

from collections.abc import Sequence

from qmlprove.kernel.equations import Equation, reflexive
from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import Term


class Replay:
    """A derivation from the left side of a statement, well typed in its context all the way.

    `levels[n]` is what has been proved about the subterm at `path[:n]`, leaving out the levels
    below it. `size` is that of the whole term.
    """

    def __init__(self, stated: Statement) -> None:
        self.stated, self.size = stated, stated.lhs.size
        self.path: list[int] = []
        self.levels = [reflexive(stated.lhs)]

    def focus(self, position: Sequence[int]) -> Term:
        path, levels, common = self.path, self.levels, 0
        for here, there in zip(path, position, strict=False):
            if here != there:
                break
            common += 1
        while len(path) > common:
            child, inner = path.pop(), levels.pop()
            levels[-1] = levels[-1].then(inner.inside(levels[-1].rhs, child)).forget()
        for child in position[common:]:
            children = levels[-1].rhs.children
            if not 0 <= child < len(children):
                raise Refused("there is no subterm at that position")
            path.append(child)
            levels.append(reflexive(children[child]))
        return levels[-1].rhs

    def rewrite(self, step: Equation) -> None:
        """Apply an equation about the focus."""
        self.levels[-1] = self.levels[-1].then(step).forget()
        self.size += step.rhs.size - step.lhs.size
        # Only a change in the variables used can make an enclosing term ill typed.
        if step.lhs.absorbs != step.rhs.absorbs or step.lhs.free != step.rhs.free:
            self.whole()

    def whole(self) -> Equation:
        self.focus(())
        self.levels[0] = self.levels[0].forget(self.stated)
        return self.levels[0]
