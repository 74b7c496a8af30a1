"""OpenQASM text, one token at a time."""

import re
import unicodedata
from collections.abc import Callable
from typing import TypeVar

from qmlprove import limits
from qmlprove.errors import Problem, Span

Item = TypeVar("Item")
TOKEN = re.compile(
    r"""
    (?: \s+ | //.* | /\*(?s:.*?)\*/ )*+
    (?: (?P<name>[^\W\d]\w*)
      | (?P<decimal>(?:DIGITS\.(?:DIGITS)?|\.DIGITS)(?:[eE][-+]?DIGITS)?|DIGITS[eE][-+]?DIGITS)
      | (?P<integer>0[xX](?:_?[0-9a-fA-F])+|0o(?:_?[0-7])+|0[bB](?:_?[01])+|DIGITS)
      | (?P<physical>\$[0-9]+)
      | (?P<string>"[^"\n]*"|'[^'\n]*')
      | (?P<sign>->|\*\*|/\*|\+\+|&&|[=!]=|\S)
      | (?P<end>)
    )
    """.replace("DIGITS", "[0-9]++(?:_[0-9]++)*+"),
    re.VERBOSE,
)
REST_OF_LINE = re.compile(".*")


class Scanner:
    """`kind` and `text` describe the next token. A sign is its own kind."""

    def __init__(self, text: str) -> None:
        if not text.isascii():
            from qmlprove.syntax.parse.lexer import LOOKALIKES

            text = text.translate(LOOKALIKES)
        self._source = text
        self._tokens = limits.Budget("the tokens in a circuit", limits.CIRCUIT_TOKENS)
        self.kind = self.text = ""
        self.start = self.end = self.previous_end = 0
        self.depth = 0  # of blocks
        self.advance()

    def advance(self) -> str:
        """Move on by a token, and return the text of the one that was passed."""
        self._tokens.spend()
        passed, match = self.text, TOKEN.match(self._source, self.end)
        assert match  # every character, and the end, is some token
        kind = match.lastgroup or "end"
        self.previous_end = self.end
        self.start, self.end = match.span(kind)
        text = match[kind]
        self.text = text if text.isascii() else unicodedata.normalize("NFKC", text)
        self.kind = text if kind == "sign" else kind
        return passed

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self._source, self.start)

    def skip(self, peeked: re.Match[str]) -> None:
        self.end = peeked.end()
        self.advance()

    def skip_line(self) -> None:
        rest = self.peek(REST_OF_LINE)
        assert rest
        self.skip(rest)

    def block(self, statement: Callable[[], None]) -> None:
        """Reads the statements between braces, or else just one."""
        if self.depth >= limits.GATE_NESTING:
            raise limits.exceeded("blocks inside one another", limits.GATE_NESTING)
        self.depth += 1
        try:
            if not self.accept("{"):
                statement()
                return
            while not self.accept("}"):
                statement()
        finally:
            self.depth -= 1

    def skip_block(self) -> None:
        """Move past braces and what they hold, or else past one statement."""
        depth = 0
        while self.kind != "end":
            depth += (self.kind == "{") - (self.kind == "}")
            if self.advance() in ("}", ";") and depth <= 0 and self.text != "else":
                return
        raise self.unexpected("`}`")

    def go_to(self, offset: int) -> None:
        """Loops and some gates are read more than once. Each reading is charged for its tokens."""
        self.end = offset
        self.advance()

    def separated(self, item: Callable[[], Item], closer: str) -> list[Item]:
        """Items with commas between them. The `closer` is left to be read."""
        items = []
        while self.kind != closer:
            items.append(item())
            if not self.accept(","):
                break
        return items

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    def span_from(self, start: int) -> Span:
        return Span(start, self.previous_end)

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def expect(self, kind: str, wanted: str | None = None) -> str:
        if self.kind != kind:
            raise self.unexpected(wanted or f"`{kind}`")
        return self.advance()

    def whole_number(self, wanted: str) -> int:
        if self.kind not in ("integer", "physical"):
            raise self.unexpected(wanted)
        if len(self.text) > limits.NUMBER_DIGITS:
            raise limits.exceeded("the digits in a number", limits.NUMBER_DIGITS).at(self.span)
        digits = self.advance().removeprefix("$")
        return int(digits, 0 if digits[1:2].isalpha() else 10)

    def unexpected(self, wanted: str) -> Problem:
        after_previous = Span(self.previous_end, self.previous_end)
        match self.kind:
            case "/*":
                return Problem("this comment is never closed", fix="end it with */", span=self.span)
            case "end":
                return Problem(f"expected {wanted}, but the file ends", span=after_previous)
            case "name" | "}" if wanted == "`;`":
                return Problem("a `;` is missing here", span=after_previous)
        cause, fix = f"expected {wanted}, but found `{self.text[:40]}`", None
        if self.kind in ("?", "\ufffd"):
            cause += ": a sign such as π may have been lost to a legacy encoding"
            fix = "write pi for π, or save the file as UTF-8"
        return Problem(cause, fix=fix, span=self.span)
