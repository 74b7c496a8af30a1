"""The words that fit at the cursor."""

import re

from qmlprove.editor.analysis import Analysis
from qmlprove.errors import Span
from qmlprove.script.command import Role, verbs
from qmlprove.script.completion import words_after
from qmlprove.script.state import State

WORD_BACKWARDS = re.compile(r"[\w']*")


def completions(analysis: Analysis, offset: int) -> tuple[Span, dict[str, str]]:
    """The part of a word that is typed already, and each word with its description."""
    text, line = analysis.source.text, analysis.line_at(offset)
    typed = next(WORD_BACKWARDS.finditer(text[line.start : offset][::-1])).group()
    word = Span(offset - len(typed), offset)
    token, step = analysis.token_at(offset), analysis.step_at(word.start - 1)
    if token and token.kind in ("comment", "string") and token.start < offset:
        return word, {}
    begun = text[line.start : word.start]
    if not step or step.span.end <= line.start:
        state = step.after if step else State()
        return word, words_after(begun, state) if begun.strip() else _commands(state)
    continued = words_after(text[step.span.start : word.start], step.before)
    return word, continued if begun.strip() else _commands(step.before) | continued


def _commands(state: State) -> dict[str, str]:
    listed = words_after("", state)
    return {word: about for word, about in listed.items() if verbs()[word].role is not Role.SESSION}
