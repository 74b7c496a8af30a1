"""Unknown operators and states. Each is defined as a matrix of symbols that are its own."""

from functools import cached_property

from qmlprove.amplitudes import Symbol, symbol
from qmlprove.kernel.bases import matrix_term
from qmlprove.kernel.terms import INPUT, UNKNOWN, Definition, Term, Var
from qmlprove.kernel.types import Type


class Unknown(Definition):
    """With no domain it is a state. Its body is built only if a proof looks at the entries."""

    is_unknown = True

    def __init__(self, name: str, domain: Type | None, result: Type) -> None:
        self.declare(name, [None] if domain else [], (INPUT,) if domain else (), domain, result)
        self.classical, self.traits, self.unknowns = False, UNKNOWN, frozenset([self])
        self.calls, self.height, self.symbols, self.coherent = (), 0, frozenset(), frozenset()

    def entry(self, row: int, column: int) -> Symbol:
        """No script can write this name, so no statement mentions it."""
        return Symbol(f"{self.name}[{row},{column}]", real=False)

    @cached_property
    def body(self) -> Term:  # type: ignore[override]
        given = Var(INPUT, self.domain) if self.domain else None
        return matrix_term(given, self.result, lambda row, column: symbol(self.entry(row, column)))


def is_entry(each: Symbol) -> bool:
    return each.name.endswith("]")
