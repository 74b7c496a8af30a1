import random

import pytest
from lsprotocol.types import Position

from qmlprove.editor.columns import LINE_END
from qmlprove.lsp.positions import Positions

PIECES = ["x", " ", "≡", "𝜃", "e\u0301", "≡\u0338", "\u200b", "\ufeff", "\u1100\u1161", "\u0344"]
PIECES += ["e\u200b\u0301", "\u0f73", "\u2028", "\x0c", "\r\n", "\r", "\n", "#", "#"]


@pytest.mark.parametrize(
    ("encoding", "codec", "size"),
    [("utf-8", "utf-8", 1), ("utf-16", "utf-16-le", 2), ("utf-32", "utf-32-le", 4)],
)
def test_a_marker_is_found_where_the_editor_has_it(encoding, codec, size):
    rng = random.Random(0)
    for _ in range(300):
        text = "".join(rng.choices(PIECES, k=20))
        positions = Positions(text, encoding)
        expected = [
            Position(number, len(line[:index].encode(codec)) // size)
            for number, line in enumerate(LINE_END.split(text))
            for index, character in enumerate(line)
            if character == "#"
        ]
        offsets = [n for n, character in enumerate(positions.source.text) if character == "#"]
        assert [positions.position(offset) for offset in offsets] == expected
        assert [positions.offset(position) for position in expected] == offsets


def test_positions_past_the_end_are_clamped():
    positions = Positions("ab\ncd", "utf-16")
    assert [positions.offset(Position(*p)) for p in [(0, 99), (7, 0)]] == [2, 5]
