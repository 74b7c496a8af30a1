"""Splits a message into prose and code, for every format."""

import re
from collections.abc import Iterator
from itertools import groupby
from textwrap import dedent


def passages(message: str) -> Iterator[tuple[bool, str]]:
    """The message's lines, each with whether it is code. Runs of code stay joined."""
    for is_code, lines in groupby(message.split("\n"), lambda line: line[:1] in " ●├└│"):
        if not is_code:
            yield from ((False, line) for line in lines)
        elif text := dedent("\n".join(lines)).strip("\n"):
            yield True, text


def spans(text: str) -> Iterator[tuple[bool, str]]:
    """The pieces of the text, each with whether it stood in backticks."""
    pieces = re.split(r"(?<!`)`([^`\n]+)`(?!`)", text)
    return ((bool(n % 2), piece) for n, piece in enumerate(pieces) if piece)
