"""Where a proof takes the oracle's word, and what it then rests on."""

from contextlib import suppress

from qmlprove import limits
from qmlprove.amplitudes import ZERO
from qmlprove.errors import InternalError, Undecided
from qmlprove.kernel.equations import ORACLE, UNCONFIRMED_ORACLE, Equation, on_trust
from qmlprove.kernel.schemas import Refused
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import Term
from qmlprove.limits import Budget
from qmlprove.oracle.compare import UNCONFIRMED, Comparison, Difference, comparison
from qmlprove.oracle.meaning import Symbols
from qmlprove.oracle.quote import quote_value
from qmlprove.script import explain
from qmlprove.script.context import Context
from qmlprove.syntax.printer import Style
from qmlprove.tactics.derive import derived, distinguish


def ask(stated: Statement, budget: Budget) -> Comparison:
    return comparison(stated.context, stated.lhs, stated.rhs, budget)


def falsity(stated: Statement, found: Comparison, style: Style) -> tuple[str, str | None] | None:
    """Why the statement is false, and the likely slip; None if it is true."""
    if stated.differ == (found.difference is not None):
        return None
    return explanation(stated, found, style)


def explanation(stated: Statement, found: Comparison, style: Style) -> tuple[str, str | None]:
    reason, fix = "the sides are equal on every input", None
    if found.difference:
        reason, fix = explain.refutation(stated, found.difference, style)
    return f"{reason}\n{UNCONFIRMED}" if found.unconfirmed else reason, fix


def trust_in(context: Context, unconfirmed: bool) -> str:
    """The source that a verdict of the oracle is taken on trust from."""
    if unconfirmed:
        context.report("note", UNCONFIRMED, fix="`set budget N` gives it more")
    return UNCONFIRMED_ORACLE if unconfirmed else ORACLE


def equation(context: Context, lhs: Term, rhs: Term, found: Comparison) -> Equation:
    """For sides that the oracle has found equal."""
    if context.options.kernel_only:
        return derived(lhs, rhs, _uncharged())
    return on_trust(lhs, rhs, trust_in(context, found.unconfirmed))


def with_every_symbol(stated: Statement, difference: Difference) -> Difference:
    """A symbol that the difference does not depend on still needs a value in a witness."""
    unset = dict.fromkeys(stated.flexible | stated.fixed, ZERO)
    return difference._replace(symbols={**unset, **difference.symbols})


def witness_of(stated: Statement, difference: Difference) -> tuple[dict[str, Term], Symbols]:
    values = {x: quote_value(difference.given[x], type_) for x, type_ in stated.context.items()}
    return values, difference.symbols


def derive_difference(stated: Statement, difference: Difference, budget: Budget) -> None:
    """Have the kernel show that the sides differ where the oracle says they do."""
    try:
        distinguish(stated, *witness_of(stated, difference), budget)
    except Refused as refusal:
        raise InternalError(f"the kernel refuses the oracle's witness: {refusal.cause}") from None


def trust_for(context: Context, stated: Statement, found: Comparison) -> frozenset[str]:
    """What a statement rests on, once the oracle has found it true."""
    if not context.options.kernel_only:
        return frozenset([trust_in(context, found.unconfirmed)])
    if found.difference:
        derive_difference(stated, with_every_symbol(stated, found.difference), _uncharged())
    else:
        derived(stated.lhs, stated.rhs, _uncharged())
    return frozenset()


def trust_for_witness(context: Context, stated: Statement, found: Difference) -> frozenset[str]:
    """A witness goes through the kernel unasked, if that takes little work."""
    with suppress(Undecided), limits.counting_nodes(Budget("a witness", limits.WITNESS_NODES)):
        derive_difference(stated, found, _uncharged())
        return frozenset()
    return trust_for(context, stated, Comparison(found))


def _uncharged() -> Budget:
    """Work that the author did not ask for does not count against an exercise."""
    return Budget("the steps in one tactic", limits.TACTIC_STEPS)
