"""What the names in a term refer to."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple, Protocol

from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.kernel.statements import Hypothesis
from qmlprove.kernel.terms import Definition, Term
from qmlprove.kernel.usage import Context
from qmlprove.syntax.source import bundled, read_source

FUNCTION_NAMES = ("sqrt", "exp", "cos", "sin", "conj")
TEXTBOOK_WORDS: tuple[str, ...] = (
    "I",
    "ctrl",
    "adj",
    "tr",
    "abs",
    "flat",
    "not",
    "and",
    "or",
    "xor",
)
TEXTBOOK_WORDS += ("measure", "discard", "density", "Pr")
LONGEST_RUN_OF_NAMES = 40  # characters of a name such as `HZH` that is split


class Judge(Protocol):
    """What the oracle can say of an operator. `oracle.spectra` is the one that there is."""

    def multiple(self, operator: Term) -> Amplitude | None: ...
    def is_involution(self, operator: Term, given: Sequence[Hypothesis]) -> bool: ...
    def diagonal(self, operator: Term) -> list[Amplitude] | None: ...


class Scope(NamedTuple):
    definitions: Mapping[str, Definition] = {}
    symbols: Mapping[str, Symbol] = {}
    variables: Context = {}
    normalise: bool = False
    theorems: Mapping[str, object] = {}
    judge: Judge | None = None
    hypotheses: tuple[Hypothesis, ...] = ()  # those that `symbol` has declared

    def knows(self, name: str) -> bool:
        tables = (self.definitions, self.symbols, self.variables, self.theorems)
        return any(name in table for table in tables)

    def binding(self, symbols: Mapping[str, Symbol], unknowns: Mapping[str, Definition]) -> "Scope":
        """With the parameters of a heading, which hide what has their names."""
        scope = self
        if unknowns:
            visible = {name: each for name, each in self.symbols.items() if name not in unknowns}
            scope = self._replace(definitions={**self.definitions, **unknowns}, symbols=visible)
        return scope._replace(symbols={**scope.symbols, **symbols}) if symbols else scope

    def arity(self, name: str) -> int:
        """How many arguments a call of `name` is written with."""
        if name in self.definitions:
            return len(self.definitions[name].slots)
        return int(name in FUNCTION_NAMES)


@cache
def library_gates() -> list[str]:
    """The names that `import gates` defines."""
    return re.findall(
        r"^def (\w+)", read_source(bundled("rules") / "gates.qmlp").text, re.MULTILINE
    )
