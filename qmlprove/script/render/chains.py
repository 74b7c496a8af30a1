"""Any proof as one chain of terms, from the left side of its statement to the right."""

from typing import NamedTuple

from qmlprove.kernel.binding import visibly_equal
from qmlprove.kernel.equations import Equation
from qmlprove.kernel.relations import Relation
from qmlprove.kernel.terms import Let, Term
from qmlprove.kernel.zipper import Path
from qmlprove.script.state import Closing
from qmlprove.tactics.goal import Change, Goal


class ChainLink(NamedTuple):
    """`term`, which differs from the one before it at `path`. An `open` link has no proof yet."""

    term: Term
    reason: str
    path: Path = ()
    equation: Equation | None = None
    relation: Relation = Relation.EQUAL
    open: bool = False


class Chain(NamedTuple):
    start: Term
    links: list[ChainLink]


def narrowed(equation: Equation) -> tuple[Path, Term, Term]:
    """The smallest subterm that holds every difference between the sides, before and after."""
    return narrowed_terms(equation.lhs, equation.rhs)


def narrowed_terms(before: Term, after: Term) -> tuple[Path, Term, Term]:
    path = list[int]()
    if visibly_equal(before, after):
        return (), before, after
    while before.form == after.form and before.amplitudes == after.amplitudes:
        if not (before.children and after.children):
            break
        if isinstance(before, Let) and isinstance(after, Let) and before.pattern != after.pattern:
            break
        pairs = list(zip(before.children, after.children, strict=False))
        # If the others are the same, the largest child must differ, and need not be compared.
        *others, largest = sorted(range(len(pairs)), key=[t.size for t, _ in pairs].__getitem__)
        differing = [index for index in others if not visibly_equal(*pairs[index])]
        if not differing or not visibly_equal(*pairs[largest]):
            differing.append(largest)
        same_head = getattr(before, "definition", None) is getattr(after, "definition", None)
        if len(differing) != 1 or not same_head:
            break
        path.append(differing[0])
        before, after = pairs[differing[0]]
    return tuple(path), before, after


def _link(change: Change, backward: bool) -> ChainLink:
    equation = change.whole.reverse() if backward else change.whole
    path = change.path + narrowed(change.local)[0]
    return link_of(equation, change.reason.removeprefix("<- "))._replace(path=path)


def link_of(equation: Equation, reason: str) -> ChainLink:
    return ChainLink(equation.rhs, reason, (), equation, Relation.of(exact=equation.exact))


def chain_of(goal: Goal, closing: Closing | None) -> Chain:
    """Steps on the left side in order, then those on the right side in reverse."""
    changes = goal.changes()
    links = [_link(change, False) for change in changes if change.side == 0]
    relation = goal.statement.relation
    if not relation.is_equation or not visibly_equal(goal.term(0), goal.term(1)):
        reason, middle = (closing.tactic, closing.middle) if closing else ("", None)
        links.append(ChainLink(goal.term(1), reason, (), middle, relation, open=closing is None))
    links += [_link(change, True) for change in reversed(changes) if change.side == 1]
    return Chain(goal.statement.lhs, links)
