"""Colours code by its tokens and its marks."""

from collections.abc import Iterator
from functools import lru_cache

from qmlprove.syntax.diagnostics import Block
from qmlprove.syntax.highlight import highlighted


def painted_pieces(
    block: Block, command_words: frozenset[str]
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Runs of text with the roles that they are shown in. Indentation is never marked."""
    marks = [(label.partition(" ")[0], span) for label, span in sorted(block.marks.items())]
    for start, word, colour in _coloured(block.text, command_words):
        roles = [
            role for role, (first, last) in marks if first <= start < last and "\n" not in word
        ]
        # Reversed text in several colours is hard to read.
        yield word, (*roles, colour) if colour and "focus" not in roles else tuple(roles)


@lru_cache(maxsize=8)
def _coloured(text: str, words: frozenset[str]) -> list[tuple[int, str, str | None]]:
    return [(start, word, look.colour) for start, look, word in highlighted(text, words)]
