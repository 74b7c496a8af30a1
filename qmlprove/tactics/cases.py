"""Case splits on a variable, by η-expanding it."""

from qmlprove import limits
from qmlprove.kernel.binding import alpha_equal, fresh, substitute
from qmlprove.kernel.equations import Equation
from qmlprove.kernel.terms import If, Let, Term, Var
from qmlprove.kernel.types import Q1, Q2
from qmlprove.tactics.conversions import Run, by_axiom
from qmlprove.tactics.linearity import abstract_value, split_let
from qmlprove.tactics.matching.instances import Given


class _Halves(Given):
    def __init__(self, first: str, second: str) -> None:
        super().__init__()
        self.names = {"x": (first,), "y": (second,)}

    def pattern(self, name: str) -> tuple[str, ...]:
        return self.names[name]


def split(term: Term, variable: Var) -> Equation:
    """One level: a qubit into two branches, a pair into its halves, a unit into `()`."""
    name = fresh("whole", term.free, [variable.name])
    body = substitute(term, {variable.name: Var(name, variable.type)})
    run = Run(term).follow(abstract_value(name, variable, body))
    if variable.type is Q2:
        return run.apply(split_let).equation
    if variable.type is Q1:
        return run.use("eta_unit", 0).use("let_val").equation
    first = fresh(variable.name, term.free, [variable.name])
    halves = _Halves(first, fresh(first, term.free, [variable.name, first]))
    run.apply(lambda bound: by_axiom("eta_pair", bound, True, halves), 0)
    return run.use("let_let").use("let_val", 1).equation


def cases(term: Term, variable: Var) -> Equation:
    """Split all the way down to qubits, the last one outermost."""
    if variable.type.qubits > limits.CASE_QUBITS:
        raise limits.exceeded("the qubits in a case split", limits.CASE_QUBITS)
    run = Run(term).apply(lambda t: split(t, variable))
    if variable.type.factors:
        unpacked = run.term
        assert isinstance(unpacked, Let)
        for name, type_ in unpacked.binds.items():
            run.follow(cases(run.term.children[1], Var(name, type_)), 1)
    return run.equation


def undecided_variable(left: Term, right: Term) -> Var | None:
    """A variable on which the sides still depend, below the splits that they have in common."""
    if alpha_equal(left, right):
        return None
    match left, right:
        case If(Var(x), a, b), If(Var(y), c, d) if x == y and all(
            x not in t.free for t in (a, b, c, d)
        ):
            return undecided_variable(a, c) or undecided_variable(b, d)
        case Let(p, Var(x) as whole, a), Let(q, Var(y), b) if (
            x == y and p == q and x not in {**a.free, **b.free}
        ):
            inner = undecided_variable(a, b)
            return whole if inner and inner.name in p else inner
    free = {**left.free, **right.free}
    return next((Var(name, free[name]) for name in sorted(free)), None)
