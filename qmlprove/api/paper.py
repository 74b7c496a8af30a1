"""The paper's constructions on terms. A context maps names to types, as `Term.variables` does."""

from collections.abc import Callable, Iterable, Mapping

from qmlprove.api.errors import QmlError, guarded
from qmlprove.api.reading import read_context, read_type
from qmlprove.api.terms import Term, require_terms
from qmlprove.kernel import terms as kernel
from qmlprove.kernel.bases import basis_state
from qmlprove.kernel.usage import Context
from qmlprove.oracle import category
from qmlprove.oracle import quote as quoting
from qmlprove.script.state import State

__all__ = ["bind", "compose", "delta_hat", "identity", "let_star", "quote"]


def __dir__() -> list[str]:
    return __all__


def identity(context: Mapping[str, str]) -> Term:
    """`Γ ⊢ 1_Γ : |Γ|`: the variables as a tuple, which nests to the left from `()`."""
    variables = read_context(context)
    with guarded():
        return Term(category.identity(variables), variables, State())


def let_star(context: Mapping[str, str], bound: Term, body: Term) -> Term:
    """`let* Γ = bound in body`, which binds every variable of Γ at once."""
    require_terms(bound, body)
    return _let_star(read_context(context), bound, body)


def compose(second: Term, first: Term) -> Term:
    """`second ∘ first`, where `first` gives the variables of `second` as `identity` lists them."""
    require_terms(second, first)
    return _let_star(second._context, first, second)


def _let_star(variables: Context, bound: Term, body: Term) -> Term:
    others = {name: type_ for name, type_ in body._context.items() if name not in variables}
    with guarded():
        term = category.let_star(variables, bound._term, body._term)
        return Term(term, category.joined(bound._context, others), body._state)


def delta_hat(left: Mapping[str, str], right: Mapping[str, str]) -> Term:
    """`Γ ⊗ Δ ⊢ δ̂ : |Γ| ⊗ |Δ|`, which shares the variables that both contexts have."""
    contexts = read_context(left), read_context(right)
    with guarded():
        return Term(category.delta_hat(*contexts), category.joined(*contexts), State())


def bind(value: Term, then: Callable[[Term], Term]) -> Term:
    """The quantum value, with `then(v)` in the place of each classical value `v` in it."""
    require_terms(value)
    if value._context:
        raise QmlError("bind needs a quantum value, which has no variables")

    def image(classical: kernel.Term) -> Term:
        result = then(Term(classical, {}, value._state))
        require_terms(result)
        return result

    def like_sample(classical: kernel.Term) -> kernel.Term:
        result = image(classical)
        if result._term.type is not sample._term.type or result._context != sample._context:
            raise QmlError("the results of `then` must have one type and the same variables")
        return result._term

    with guarded():
        # A `zero` holds no classical value, and its image needs a type all the same.
        sample = image(basis_state(0, value._term.type))
        term = quoting.bind(value._term, like_sample, sample._term.type)
        return Term(term, sample._context, sample._state)


def quote(vector: Iterable[object], type: str, *, tree: bool = False) -> Term:
    """The quantum value with these exact amplitudes in basis order, flat or as the value tree."""
    from qmlprove.api.algebra import amplitude

    type_ = read_type(type)
    with guarded():
        entries = dict(enumerate(map(amplitude, vector)))
        if len(entries) != 1 << type_.qubits:
            raise QmlError(f"a {type_} has 2^{type_.qubits} amplitudes, not {len(entries)}")
        term = (quoting.quote_tree if tree else quoting.quote_flat)(entries, type_)
    return Term(term, {}, State())
