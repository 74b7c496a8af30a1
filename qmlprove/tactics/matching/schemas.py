"""Matches one side of a rule against a term, choosing bound names that capture nothing."""

from collections.abc import Container

from qmlprove.amplitudes import Amplitude
from qmlprove.kernel.bases import basis_sum
from qmlprove.kernel.binding import alpha_equal, fresh, renamed_body
from qmlprove.kernel.schemas import Capture, Instance, Rule, Schema
from qmlprove.kernel.terms import Constant, Let, Term, Var
from qmlprove.kernel.usage import Pattern


class Match:
    """One attempt. Binders keep their names, except those that are `clashing`."""

    def __init__(self, rule: Rule, clashing: Container[str] | None = None) -> None:
        self.rule = rule
        self.clashing = clashing
        self.instance = Instance()
        self.wanted: list[tuple[Amplitude, Amplitude]] = []

    def fits(self, schema: Schema, term: Term) -> bool:
        if schema.form == "hole":
            earlier = self.instance.terms.setdefault(schema.names[0], term)
            return earlier is term or alpha_equal(earlier, term)
        if schema.form != term.form:
            return schema.form == "basis" and alpha_equal(term, basis_sum(term.type))
        children = term.children
        # Plain tests, since this is the hottest path of every tactic and class patterns are slow.
        if schema.amplitudes:
            for pattern, amplitude in zip(schema.amplitudes, term.amplitudes, strict=True):
                unknown = pattern.as_symbol()
                if unknown and unknown not in self.instance.amplitudes:
                    self.instance.amplitudes[unknown] = amplitude
                else:
                    self.wanted.append((pattern, amplitude))
        elif isinstance(term, Let):
            chosen = self._bind(schema.names, term)
            if chosen is None:
                return False
            if chosen != term.pattern:
                children = (term.bound, renamed_body(term, chosen))
                if any(name in term.body.free and name not in term.pattern for name in chosen):
                    raise Capture("a bound name would capture a variable")
        elif isinstance(term, Var):
            return self.instance.binders[schema.names[0]] == (term.name,)
        elif isinstance(term, Constant):
            return schema.names[0] == term.name
        for part, child in zip(schema.children, children, strict=True):
            if not self.fits(part, child):
                return False
        return True

    def _bind(self, binders: tuple[str, ...], term: Let) -> Pattern | None:
        """The names that this `let` has in the instance."""
        if binders[0] in self.rule.patterns:
            groups = [term.pattern]
        elif len(binders) == len(term.pattern):
            groups = [(name,) for name in term.pattern]
        else:
            return None
        chosen: Pattern = ()
        for binder, names in zip(binders, groups, strict=True):
            if binder not in self.instance.binders:
                self.instance.binders[binder] = self._apart(names, term)
            chosen += self.instance.binders[binder]
        return chosen if len(chosen) == len(term.pattern) else None

    def _apart(self, names: Pattern, term: Let) -> Pattern:
        if self.clashing is None:
            return names
        taken = [name for pattern in self.instance.binders.values() for name in pattern]
        for name in names:
            clashes = name in self.clashing or name in taken
            taken.append(
                fresh(name, self.clashing, taken, term.body.free, term.pattern) if clashes else name
            )
        return tuple(taken[-len(names) :])
