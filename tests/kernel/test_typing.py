"""The kernel's typing against the naive checker, on good terms and on damaged ones."""

from qmlprove.kernel.statements import Statement
from qmlprove.kernel.usage import IllTyped
from qmlprove.kernel.zipper import Zipper
from qmlprove.tactics.positions import places
from tests.support import naive
from tests.support.generate import random_judgement, random_term, samples


def test_random_terms_are_typed_by_both():
    for rng in samples(200):
        context, term = random_judgement(rng, symbolic=True)
        assert naive.has_type(context, term, term.type)
        assert Statement(context, term, term).lhs is term


def unchecked(parent, index, child):
    """`parent` with another child, built without the typing rule of its constructor."""
    copy = object.__new__(type(parent))
    copy.type = parent.type
    children = iter([*parent.children[:index], child, *parent.children[index + 1 :]])
    for field in parent.__match_args__:
        value = getattr(parent, field)
        setattr(copy, field, next(children) if value in parent.children else value)
    return copy


def test_both_reject_the_same_damaged_terms():
    verdicts = set()
    for rng in samples(400):
        context, term = random_judgement(rng)
        place = rng.choice(list(places(Zipper(term))))
        some = {name: t for name, t in place.scope(context).items() if rng.random() < 0.5}
        checked = damaged = random_term(rng, some, place.focus.type, 1)
        for parent, index in place.ancestors():
            damaged = unchecked(parent, index, damaged)
        try:
            for parent, index in place.ancestors():
                checked = parent.with_child(index, checked)
            accepted = bool(Statement(context, checked, checked))
        except IllTyped:
            accepted = False
        assert accepted == naive.has_type(context, damaged, term.type)
        verdicts.add(accepted)
    assert verdicts == {True, False}
