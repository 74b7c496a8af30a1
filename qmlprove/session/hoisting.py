"""Lemmas and definitions that were typed after a file was loaded go above the proof that is
opened, since a proof can use only what stands above it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qmlprove.script.state import State
from qmlprove.session.history import Moment
from qmlprove.session.record import Line
from qmlprove.syntax.parse.lexer import tokenise


class Addition(NamedTuple):
    """A typed lemma or definition, with the comments above it."""

    name: str
    lines: list[Line]
    before: State


def grouped(lines: Sequence[Line]) -> list[Addition | Line]:
    """The additions, among the lines that are part of none."""
    items: list[Addition | Line] = []
    comments: list[Line] = []
    index = 0
    while index < len(lines):
        line, end = lines[index], index + 1
        name = line.outcome and not line.loaded and line.outcome.command.name
        if line.outcome and name and not line.verb.in_exercises and not line.outcome.before.proof:
            while end < len(lines) and _is_open(lines[index:end]):
                end += 1
            items.append(Addition(name.text, [*comments, *lines[index:end]], line.outcome.before))
            comments = []
        elif line.outcome or line.loaded:
            items, comments = [*items, *comments, line], []
        else:
            comments.append(line)
        index = end
    return [*items, *comments]


def _is_open(lines: Sequence[Line]) -> bool:
    return bool(next(line.outcome for line in reversed(lines) if line.outcome).state.proof)


def can_pass(addition: Addition, passed: Sequence[Line], place: Moment) -> bool:
    """Whether the addition, and the lines that it would pass, keep their meaning if it moves."""
    old, new = addition.before, place.state
    given = {n.text for line in passed if line.outcome and (n := line.outcome.command.name)}
    return (
        old.scope.normalise == new.scope.normalise
        and (new.settings.strict or not old.settings.strict)
        and addition.name not in old.scope.definitions
        and addition.name not in _words(passed)
        and given.isdisjoint(_words(addition.lines))
    )


def _words(lines: Iterable[Line]) -> set[str]:
    texts = (line.outcome.command.text for line in lines if line.outcome)
    return {token.text for text in texts for token in tokenise(text)}
