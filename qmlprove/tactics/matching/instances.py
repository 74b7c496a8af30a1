"""Finds the instance of a rule that rewrites a given term, in either direction."""

from collections.abc import Iterable, Mapping

from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.errors import Problem
from qmlprove.kernel.binding import alpha_equal, fresh
from qmlprove.kernel.schemas import Capture, Instance, Refused, Rule
from qmlprove.kernel.terms import Let, Pair, Term, Var
from qmlprove.kernel.types import Q2, Type
from qmlprove.kernel.usage import Context, IllTyped, Pattern
from qmlprove.tactics.matching.amplitudes import solutions
from qmlprove.tactics.matching.schemas import Match


class Missing(Problem):
    """A step must invent something that it was not given."""

    def __init__(self, rule: str, names: Iterable[str]) -> None:
        names = sorted(names)
        example = ", ".join(f"{name} := ..." for name in names)
        cause = f"here {rule} must invent {' and '.join(names)}"
        super().__init__(cause, fix=f"add `with {example}`")


class Given:
    """Values for metavariables, supplied by whoever asks for a step."""

    def __init__(self, terms: Mapping[str, Term] = {}) -> None:
        self.terms = terms

    def term(self, name: str, type_: Type | None, bound: Context) -> Term | None:
        """`type_` is the likely type; `bound` has the rule's binders around this hole."""
        return self.terms.get(name)

    def pattern(self, name: str) -> Pattern | None:
        return None

    def amplitudes(self, symbols: Iterable[Symbol]) -> dict[Symbol, Amplitude]:
        return {}


NOTHING = Given()


def find_instance(rule: Rule, term: Term, backward: bool, given: Given) -> Instance | None:
    """Match a side of the rule. None if the shape differs; raises if a side condition fails."""
    source = rule.right if backward else rule.left
    if source.form == "substitution":
        return _abstraction(rule, term, given)
    if source.form != term.form and source.form != "hole":
        return None
    try:
        return _attempt(Match(rule), term, backward, given)
    except Capture:
        return _attempt(Match(rule, clashing=term.free), term, backward, given)


def _attempt(match: Match, term: Term, backward: bool, given: Given) -> Instance | None:
    rule, instance = match.rule, match.instance
    if not match.fits(rule.right if backward else rule.left, term):
        return None
    if given is not NOTHING and not _take(given, match, term):
        return None
    if match.wanted:
        found = next(solutions(match.wanted, rule.symbols, instance.amplitudes), None)
        if found is None and len(rule.symbols - instance.amplitudes.keys()) < 2:
            return None
        instance.amplitudes.update(found or {})
    if len(instance.terms) + len(instance.amplitudes) < len(rule.forbidden) + len(rule.symbols):
        symbols = sorted(symbol.name for symbol in rule.symbols - instance.amplitudes.keys())
        raise Missing(rule.name, [*(rule.forbidden.keys() - instance.terms.keys()), *symbols[-1:]])
    if rule.binders:
        for binder in sorted(rule.binders - instance.binders.keys()):
            taken = [name for pattern in instance.binders.values() for name in pattern]
            free = [hole.free for hole in instance.terms.values()]
            instance.binders[binder] = given.pattern(binder) or (fresh(binder, taken, *free),)
        rule.check(instance)
    return instance


def _take(given: Given, match: Match, term: Term) -> bool:
    """Add the user's `with` values to the instance. False if they contradict the match."""
    rule, instance = match.rule, match.instance
    for unknown, value in given.amplitudes(rule.symbols).items():
        if not instance.amplitudes.setdefault(unknown, value).equals(value):
            return False
    bound: dict[str, Type] = {}
    for hole in instance.terms.values():
        bound.update(hole.free)
    # A binder that is invented together with its body has nothing to fix its type.
    around_holes = {binder for part, scope in rule.parts if part.form == "hole" for binder in scope}
    for binder in around_holes - instance.binders.keys():
        bound.update(dict.fromkeys(given.pattern(binder) or (), Q2))
    for name in rule.forbidden:
        matched = instance.terms.get(name)
        supplied = given.term(name, (matched or term).type, bound)
        if supplied and not alpha_equal(instance.terms.setdefault(name, supplied), supplied):
            return False
    return True


def _abstraction(rule: Rule, term: Term, given: Given) -> Instance | None:
    """Read `term` as `u[v/p]`, for a given `v`: every occurrence, unless `u` is given too."""
    (binder,), (value_name, body_name) = rule.right.names, (c.names[0] for c in rule.right.children)
    value = given.term(value_name, None, {})
    if value is None:
        raise Missing(rule.name, [value_name])
    used = {name for part in term.subterms() for name in part.free}
    pattern = given.pattern(binder) or (fresh("x" if "x" not in used else "y", used, value.free),)
    if len(pattern) == 2 and not isinstance(value, Pair):
        raise Refused("a pair pattern needs a pair")
    parts = dict(zip(pattern, value.children if len(pattern) == 2 else [value], strict=True))
    body = given.term(body_name, term.type, {name: part.type for name, part in parts.items()})
    if body is None:
        try:
            body = _abstract(term, parts)
        except IllTyped:
            return None
        if body.free.keys().isdisjoint(pattern):
            return None
    return Instance({value_name: value, body_name: body}, {binder: pattern})


def _abstract(term: Term, parts: Mapping[str, Term]) -> Term:
    for name, part in parts.items():
        if alpha_equal(term, part):
            return Var(name, part.type)
    if isinstance(term, Let):
        hidden = set(term.pattern)
        visible = {n: p for n, p in parts.items() if hidden.isdisjoint([n, *p.free])}
        return Let(term.pattern, _abstract(term.bound, parts), _abstract(term.body, visible))
    children = enumerate(term.children)
    return term.rebuild([t if term.is_operand(n) else _abstract(t, parts) for n, t in children])
