"""The words that need no import, and names such as `HZH` or `X₂` that are several in one."""

import re
from collections.abc import Set
from functools import cache

from qmlprove.errors import Problem, Span
from qmlprove.kernel.terms import INPUT, Slot
from qmlprove.kernel.types import Q2
from qmlprove.operators.algebra import returns_its_argument
from qmlprove.syntax.elaborate import scalars
from qmlprove.syntax.parse.expressions import TOUCHING, Expr
from qmlprove.syntax.scope import FUNCTION_NAMES, LONGEST_RUN_OF_NAMES, TEXTBOOK_WORDS, Scope


class Names:
    """What each name is, where `variables` are bound. A user's own name wins over any word."""

    def __init__(self, scope: Scope, variables: Set[str]) -> None:
        self.scope, self.variables = scope, set(variables)

    def is_own(self, name: str) -> bool:
        return name in self.variables or name in self.scope.definitions or self.is_amplitude(name)

    def is_amplitude(self, name: str) -> bool:
        return name not in self.variables and scalars.is_symbolic(name, self.scope.symbols)

    def is_word(self, name: str) -> bool:
        if name in FUNCTION_NAMES:
            return name not in self.scope.definitions
        if name == "I" and name not in self.variables and (own := self.scope.definitions.get(name)):
            return own.domain is Q2 and returns_its_argument(own)
        return name in TEXTBOOK_WORDS and not self.is_own(name)

    def parameters(self, name: str) -> list[Slot]:
        """The angles and operators that a definition takes before it is an operator itself."""
        return [slot for slot in self.scope.definitions[name].slots if slot]

    def pieces(self, expr: Expr) -> list[Expr]:
        """The name itself, or the names and wires that it is made of."""
        name = expr.text
        is_plain = self.is_own(name) or name in (*TEXTBOOK_WORDS, *FUNCTION_NAMES, INPUT, "e")
        if is_plain or len(name) > LONGEST_RUN_OF_NAMES:
            return [expr]

        @cache
        def splits(start: int) -> list[list[Expr]]:
            if start == len(name):
                return [[]]
            found = [
                [*piece, *rest]
                for end in range(start + 1, len(name) + 1)
                if (piece := self._piece(name[start:end], expr.span.start + start))
                for rest in splits(end)
            ]
            return found[:2]

        if len(found := splits(0)) > 1:
            first, second = (" ".join(p.text for p in each if p.form == "name") for each in found)
            cause = f"`{name}` could be `{first}` or `{second}`"
            raise Problem(cause, fix="put spaces between the names", span=expr.span)
        return found[0] if found else [expr]

    def _piece(self, text: str, start: int) -> list[Expr]:
        span = Span(start, start + len(text))
        if text == "i":
            return [Expr("i", span, text=text)]
        if text in self.scope.symbols or self._width(text) is not None:
            return [Expr("name", span, text=text)]
        subscript = re.fullmatch("(.*?)([1-9][0-9]*)", text)
        if not subscript or not (width := self._width(subscript[1])):
            return []
        digits = [subscript[2]] if width == 1 else subscript[2]
        wires = tuple(Expr("number", span, text=digit) for digit in digits)
        return [Expr("name", span, text=subscript[1]), Expr("list", span, wires, TOUCHING)]

    def _width(self, name: str) -> int | None:
        """The input qubits of a gate."""
        if name == "I" and self.is_word(name):
            return 1
        gate = None if name in self.variables else self.scope.definitions.get(name)
        return gate.domain.qubits if gate and gate.domain else None
