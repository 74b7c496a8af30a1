"""Offsets in cleaned text, to and from the editor's lines and columns."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from qmlprove.syntax.source import INVISIBLE, Source, clean

LINE_END = re.compile(r"\r\n|\r|\n")
CODE_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Columns:
    """`text` is as the editor has it, and its columns count the code units of `encoding`."""

    def __init__(self, text: str, encoding: str) -> None:
        self.source, self.encoding = Source(text, ""), encoding
        self.lines = LINE_END.split(text)
        self.newline = found.group() if (found := LINE_END.search(text)) else "\n"
        self._known: dict[int, list[int]] = {}

    def place(self, offset: int) -> tuple[int, int]:
        """The line and the column, both counted from 0."""
        line, column = self.source.position(min(offset, len(self.source.text)))
        return line - 1, self._columns(line - 1)[column - 1]

    def offset_at(self, line: int, column: int) -> int:
        if line >= len(self.lines):
            return len(self.source.text)
        index = bisect_right(self._columns(line), column) - 1
        return self.source.line_starts[line] + max(index, 0)

    def _columns(self, line: int) -> list[int]:
        """The editor's column for each character of the cleaned line, and for its end."""
        if line not in self._known:
            text = self.lines[line]
            codec, size = CODE_UNITS[self.encoding]
            widths = (len(character.encode(codec, "surrogatepass")) // size for character in text)
            columns = [0, *accumulate(widths)]
            if clean(text) != text:
                columns = [*(columns[index] for index in _origins(text)), columns[-1]]
            self._known[line] = columns
        return self._known[line]


def _origins(line: str) -> Iterator[int]:
    """For each character of the cleaned line, the index that it came from."""
    start = 0
    for end in range(1, len(line) + 1):
        if end == len(line) or _is_boundary(line, start, end):
            yield from (min(start + k, end - 1) for k in range(len(clean(line[start:end]))))
            start = end


def _is_boundary(line: str, start: int, end: int) -> bool:
    """Whether cleaning keeps the character at `end` apart from the cluster before it."""
    following = line[end]
    first = unicodedata.normalize("NFD", following)[0]
    if INVISIBLE.match(following) or unicodedata.combining(first):
        return False
    return clean(line[start : end + 1]) == clean(line[start:end]) + clean(following)
