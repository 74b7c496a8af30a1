"""Scripts for pygments, and so for the prompt, Sphinx and minted."""

from collections.abc import Iterator

from pygments.lexer import Lexer
from pygments.token import _TokenType

from qmlprove.script.command import verbs
from qmlprove.syntax.highlight import highlighted


class QmlProofLexer(Lexer):
    name = "qmlprove"
    aliases = ("qmlp", "qmlprove")
    filenames = ("*.qmlp",)

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, _TokenType, str]]:
        return ((offset, look.token, word) for offset, look, word in highlighted(text, verbs()))
