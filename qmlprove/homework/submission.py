"""A student's text, split into proofs. No command can run past a line that starts a statement."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from qmlprove.errors import Span
from qmlprove.script.command import UNKNOWN, Command, Role, Verb, verbs
from qmlprove.script.reader import Reader
from qmlprove.script.state import State
from qmlprove.syntax.parse.arguments import Malformed
from qmlprove.syntax.source import Source

MALFORMED_COMMANDS = 30  # in one proof of a submission


class Section(NamedTuple):
    """The tokens from one `theorem`, `lemma` or `exercise` to the next; or before the first."""

    verb: Verb
    name: str
    span: Span
    tokens: range


class Submission:
    def __init__(self, source: Source) -> None:
        self.reader = Reader(source)
        tokens = self.reader.cursor.tokens
        # A token's kind is its word only if that is reserved, so `goal` starts no section.
        kinds = {"end", *(word for word, verb in verbs().items() if verb.role is Role.STATEMENT)}
        starts = [n for n, token in enumerate(tokens) if token.starts_line and token.kind in kinds]
        self.preamble = Section(UNKNOWN, "", Span(0, 0), range(starts[0]))
        self.sections = []
        for start, end in pairwise(starts):
            word, name = tokens[start : start + 2]
            last = name if name.kind == "name" else word
            span = Span(word.start, last.end)
            text = name.text if last is name else ""
            self.sections.append(Section(verbs()[word.kind], text, span, range(start, end)))

    def commands(self, section: Section, state: Callable[[], State]) -> Iterator[Command]:
        """Each command is read in the `state` of the moment."""
        index, cursor, malformed = section.tokens.start, self.reader.cursor, 0
        while index in section.tokens and malformed < MALFORMED_COMMANDS:
            cursor.index = index
            command = self.reader.read(state().local_scope())
            assert command
            index = cursor.index
            malformed += isinstance(command.argument, Malformed)
            yield command
