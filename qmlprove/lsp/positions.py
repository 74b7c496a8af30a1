"""Offsets in cleaned text, to and from the protocol's positions."""

from lsprotocol.types import Position, Range

from qmlprove.editor.columns import Columns
from qmlprove.errors import Span


class Positions(Columns):
    def position(self, offset: int) -> Position:
        return Position(*self.place(offset))

    def range(self, span: Span) -> Range:
        return Range(self.position(span.start), self.position(span.end))

    def offset(self, position: Position) -> int:
        return self.offset_at(position.line, position.character)
