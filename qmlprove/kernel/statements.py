"""What a theorem claims: `Γ ⊢ t ≡ u` or `Γ ⊢ t ≈ u`, or that the two differ somewhere."""

from dataclasses import dataclass
from functools import cached_property

from qmlprove.amplitudes import Symbol
from qmlprove.kernel.relations import Relation
from qmlprove.kernel.terms import Term, fixed_symbols, written_symbols
from qmlprove.kernel.usage import Context, IllTyped, Incoherent, require_used


@dataclass(frozen=True, eq=False)
class Statement:
    context: Context
    lhs: Term
    rhs: Term
    relation: Relation = Relation.EQUAL
    textbook: bool = False  # it was written, and is printed, in Dirac's notation

    def __post_init__(self) -> None:
        if self.lhs.type is not self.rhs.type:
            raise IllTyped(f"the left side is a {self.lhs.type}, the right side a {self.rhs.type}")
        if self.relation.is_exact and (self.lhs.is_mixed or self.rhs.is_mixed):
            cause = f"{self.relation.sign} compares amplitudes, and a term that measures has none"
            raise Incoherent(cause, fix="write ≈ or ~=: no experiment tells the sides apart")
        self.require_typed(self.lhs, "the left side")
        self.require_typed(self.rhs, "the right side")

    def require_typed(self, term: Term, place: str) -> None:
        for name, type_ in term.free.items():
            if self.context.get(name) is not type_:
                raise IllTyped(f"{place} uses `{name}` : {type_}, which is not in the context")
        require_used(self.context, term, place)

    @cached_property
    def fixed(self) -> frozenset[Symbol]:
        return fixed_symbols(self.lhs) | fixed_symbols(self.rhs)

    @cached_property
    def flexible(self) -> frozenset[Symbol]:
        """The symbols that a use of the theorem may instantiate."""
        return (written_symbols(self.lhs) | written_symbols(self.rhs)) - self.fixed
