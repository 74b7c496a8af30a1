"""From an edit to its diagnostics, as a client sees it over stdio, in a script of 100 theorems."""

import re
import time
from collections.abc import Iterator
from itertools import count

from benchmarks.measuring import ROOT, Figure, seconds
from tests.support.editor import Editor

THEOREMS = 100
THEOREM = re.compile(r"^theorem (\w+).*?^qed$", re.MULTILINE | re.DOTALL)
URI = (ROOT / "unsaved.qmlp").as_uri()


def script() -> str:
    """The gate library with its proofs, as far as its hundredth theorem."""
    text = (ROOT / "rules/gates.qmlp").read_text("utf-8")
    return text[: list(THEOREM.finditer(text))[THEOREMS - 1].end()] + "\n"


def figures() -> Iterator[Figure]:
    text = script()
    ends = [theorem.end() - len("qed") for theorem in THEOREM.finditer(text)]
    assert len(ends) == THEOREMS
    with Editor() as editor:
        start = time.perf_counter()
        assert not editor.check(URI, text)
        yield Figure("editor: opening 100 theorems", 1000 * (time.perf_counter() - start), "ms")

        def edit(offset: int, typed: str, errors: int = 0) -> float:
            """Each repeat makes a text that the server has not seen."""
            lengths = count(1)

            def keystroke() -> None:
                edited = text[:offset] + typed.format("x" * next(lengths)) + text[offset:]
                assert len(editor.check(URI, edited)) == errors

            editor.check(URI, text)
            return 1000 * seconds(keystroke, 9)

        yield Figure("editor: a new definition at the top", edit(0, "def {} = true\n"), "ms", 100)
        for name, end in (("first", ends[0]), ("middle", ends[50]), ("last", ends[-1])):
            right, wrong = edit(end, "top -- {}\n"), edit(end, "rw {}\n", errors=1)
            yield Figure(f"editor: a step in the {name} proof", right, "ms", 100)
            yield Figure(f"editor: a wrong step in the {name} proof", wrong, "ms", 100)
        body = text.index("def H x =") + len("def H x =")
        yield Figure("editor: an edit inside the definition of H", edit(body, " -- {}\n"), "ms")
