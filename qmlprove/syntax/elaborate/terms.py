"""Parsed text to typed terms: names are resolved, notation expanded and types inferred.

A first pass infers types and leaves a `Draft`. Building the draft runs the kernel's own typing
rules, whose errors gain a position here.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from qmlprove.amplitudes import MINUS_ONE, ONE, Amplitude, Symbol, rational, sqrt
from qmlprove.errors import Problem, Span
from qmlprove.kernel.terms import (
    CONSTANTS,
    INPUT,
    Add,
    Call,
    Definition,
    If,
    Scale,
    Slot,
    Term,
    Var,
    Zero,
)
from qmlprove.kernel.types import Q2, power
from qmlprove.kernel.usage import Context, IllTyped, in_qubits
from qmlprove.syntax import notation
from qmlprove.syntax.elaborate import scalars
from qmlprove.syntax.elaborate.inference import Shape, TypeVariable, product, settle, unify
from qmlprove.syntax.notation import Nested
from qmlprove.syntax.parse.expressions import Expr
from qmlprove.syntax.scope import Scope, library_gates
from qmlprove.syntax.spelling import did_you_mean


class Draft(NamedTuple):
    shape: Shape
    span: Span
    make: Callable[[], Term]

    def build(self) -> Term:
        try:
            return self.make()
        except Problem as problem:
            raise problem.at(self.span) from None


class Elaborator:
    """Elaborates the terms of one command. If it is `open`, unknown names become variables.

    This class reads the first release's language. `textbook.terms` extends it to the rest.
    """

    is_textbook = False

    def __init__(self, scope: Scope, *, open: bool = False) -> None:
        self.scope = scope
        self.open = open
        self.outer: dict[str, Shape] = dict(scope.variables)
        self.local: dict[str, Shape] = {}
        self.known_terms: dict[int, Expr] = {}
        self.invented: set[str] = set()

    def context(self) -> Context:
        return {name: settle(shape) for name, shape in self.outer.items()}

    def require(self, draft: Draft, shape: Shape, place: str, verb: str = "is") -> Draft:
        if not unify(draft.shape, shape):
            ours, theirs = settle(draft.shape), settle(shape)
            regrouped = ours.qubits == theirs.qubits and theirs is power(Q2, theirs.qubits)
            fix = "write ⊗ in place of the commas, or `flat` in front" if regrouped else None
            found, wanted = in_qubits(ours, theirs)
            raise IllTyped(f"this {verb} {found}, but {place} {wanted}", fix=fix, span=draft.span)
        return draft

    def whole(self, expr: Expr, *, may_be_operator: bool = False) -> Draft:
        """A term that is no part of another."""
        return self.term(expr)

    def sides(self, lhs: Expr, rhs: Expr) -> tuple[Draft, Draft]:
        return self.whole(lhs), self.whole(rhs)

    def whole_amplitude(self, expr: Expr) -> Amplitude:
        return self.amplitude(expr)

    def operand(self, expr: Expr, unknown: Definition) -> Draft:
        raise Problem("expected an operator here", span=expr.span)

    def amplitude(self, expr: Expr) -> Amplitude:
        return scalars.amplitude(expr, self.scope.symbols)

    def is_amplitude(self, expr: Expr) -> bool:
        return scalars.is_amplitude(expr, self._names_amplitude, self.known_terms)

    def _names_amplitude(self, expr: Expr) -> bool:
        name = expr.text
        if expr.form == "call":
            return name in scalars.FUNCTIONS and name not in self.scope.definitions
        is_variable = name in self.local or name in self.outer
        return not is_variable and scalars.is_symbolic(name, self.scope.symbols)

    def term(self, expr: Expr) -> Draft:
        try:
            return self._term(expr, expr.span)
        except Problem as problem:
            raise problem.at(expr.span) from None

    def _term(self, expr: Expr, span: Span) -> Draft:
        match expr.form, expr.children:
            case "name", _:
                return self._name(expr)
            case "call", _ if not self._names_amplitude(expr):
                return self._call(expr)
            case "()" | "true" | "false", _:
                return Draft(CONSTANTS[expr.form].type, span, lambda: CONSTANTS[expr.form])
            case "zero" | "number", _ if expr.text in ("zero", "0"):
                shape = TypeVariable()
                return Draft(shape, span, lambda: Zero(settle(shape)))
            case "ket", _:
                digits = expr.text[1:-1]
                width = Q2 if digits.endswith("i") else power(Q2, len(digits))
                return Draft(width, span, lambda: notation.ket(digits))
            case "literal", (Expr(form="sum") as run,):
                return self._sum(run, normalise=False)
            case "brackets" | "literal", (inner,):
                return self.term(inner)
            case "typed", (inner,) if expr.type:
                return self.require(self.term(inner), expr.type, "it is said to be")
            case "tuple", items:
                return self._tuple([self.term(item) for item in items], span)
            case "let", (pattern, bound, body):
                return self._let(pattern, self.term(bound), body, span)
            case "if", (test, then, otherwise):
                c = self.require(self.term(test), Q2, "the condition of an if° must be")
                t = self.term(then)
                u = self.require(self.term(otherwise), t.shape, "the other branch is")
                return Draft(t.shape, span, lambda: If(c.build(), t.build(), u.build()))
            case "sum", _:
                return self._sum(expr, self.scope.normalise)
            case "*" | "/" | "negative", _:
                return _scaled(*self._summand(expr), span)
            case "event", _:
                raise Problem("an event stands in the brackets of `Pr[t = v]`")
            case "number", _ if expr.text == "1":
                raise Problem("expected a term here, not a number", fix="write true or |1>")
        raise Problem(
            "expected a term here, but this is an amplitude",
            fix="multiply a term by it, as in 1/√2 * true",
        )

    def _name(self, expr: Expr) -> Draft:
        name = expr.text
        shape = self.local.get(name) or self.outer.get(name)
        if shape is None:
            if name in self.scope.definitions:
                return self._call(expr)
            if name in self.scope.symbols:
                raise Problem(f"expected a term here, but `{name}` is an amplitude")
            if not self.open or name == "_":
                known = [*self.local, *self.outer, *self.scope.definitions, "true", "false"]
                raise Problem(f"`{name}` is not in scope", fix=did_you_mean(name, known))
            shape = self.outer[name] = TypeVariable()
            self.invented.add(name)
        return Draft(shape, expr.span, lambda: Var(name, settle(shape)))

    def _call(self, expr: Expr) -> Draft:
        definition = self.scope.definitions.get(expr.text)
        if definition is None:
            raise self._undefined(expr)
        if definition.is_unknown and not self.is_textbook:
            raise Problem(f"`{expr.text}` is an unknown")
        slots = written_slots(definition, len(expr.children))
        given = list(zip(slots, expr.children, strict=True))
        amplitudes = [self.amplitude(child) for slot, child in given if isinstance(slot, Symbol)]
        operands = [self.operand(c, slot) for slot, c in given if isinstance(slot, Definition)]
        terms, argument = [self.term(child) for slot, child in given if not slot], None
        if definition.domain:
            argument = self._tuple(terms, Span(terms[0].span.start, terms[-1].span.end))
            self.require(argument, definition.domain, f"`{definition.name}` takes")

        def make() -> Term:
            spread, built = len(terms) == definition.arity, [each.build() for each in operands]
            return Call(definition, amplitudes, argument and argument.build(), spread, built)

        return Draft(definition.result, expr.span, make)

    def _undefined(
        self, expr: Expr, remark: str = "is a variable, so it takes no arguments"
    ) -> Problem:
        name = expr.text
        span = Span(expr.span.start, expr.span.start + len(name))
        if name in self.scope.symbols:
            return Problem(f"`{name}` is an amplitude", fix="write * to multiply by it", span=span)
        if name in self.local or (name in self.outer and name not in self.invented):
            return Problem(f"`{name}` {remark}", span=span)
        fix = did_you_mean(name, self.scope.definitions)
        if name in library_gates():
            fix = "it is a standard gate: put `import gates` first"
        elif len(name) == 1 and not name.isascii():
            fix = f"if it is an amplitude, declare it: `symbol {name} : complex`"
        fix = fix or "define it with `def`, or get the standard gates with `import gates`"
        return Problem(f"`{name}` is not defined", fix=fix, span=span)

    def _tuple(self, items: Sequence[Draft], span: Span) -> Draft:
        shape = tuple_shape([item.shape for item in items])
        return Draft(shape, span, lambda: notation.tuple_of([item.build() for item in items]))

    def pattern(self, expr: Expr, bound: dict[str, Shape]) -> tuple[Nested, Shape]:
        """Read a pattern, adding its variables to `bound`."""
        if expr.form == "name":
            name = f"_{len(bound)}" if expr.text == "_" else expr.text
            if name in bound:
                raise Problem(f"`{name}` is bound twice", span=expr.span)
            bound[name] = TypeVariable()
            return name, bound[name]
        parts = [self.pattern(child, bound) for child in expr.children]
        shape = tuple_shape([shape for _, shape in parts])
        if expr.type and not unify(shape, expr.type):
            raise IllTyped(f"this pattern does not fit a {expr.type}", span=expr.span)
        return notation.nest([nested for nested, _ in parts]), shape

    def _let(self, pattern: Expr, bound: Draft, body: Expr, span: Span) -> Draft:
        variables: dict[str, Shape] = {}
        nested, shape = self.pattern(pattern, variables)
        if INPUT in variables:
            raise Problem(
                f"{INPUT} is an operator's input, so `let` cannot bind it", span=pattern.span
            )
        self.require(bound, shape, "the pattern needs")
        shadowed = {name: self.local[name] for name in variables if name in self.local}
        self.local.update(variables)
        inner = self.term(body)
        for name in variables:
            del self.local[name]
        self.local.update(shadowed)
        return Draft(inner.shape, span, lambda: self._binding(nested, variables, bound, inner))

    def _binding(
        self, pattern: Nested, variables: dict[str, Shape], bound: Draft, body: Draft
    ) -> Term:
        return notation.nested_let(pattern, bound.build(), self.discarding(body.build(), variables))

    def discarding(self, body: Term, variables: Mapping[str, Shape]) -> Term:
        """The body, after it has thrown away what the pattern calls `_`."""
        return body

    def _summand(self, expr: Expr) -> tuple[Amplitude | None, Draft]:
        """A term, with the amplitude that is written on it, if any."""
        match expr.form, expr.children:
            case "brackets", (Expr(form="*" | "/" | "negative") as inner,):
                return self._summand(inner)
            case "subtracted", (operand,) if operand.form != "brackets":
                amplitude, draft = self._summand(operand)
                return MINUS_ONE if amplitude is None else -amplitude, draft
            case "negative" | "subtracted", (operand,):
                return MINUS_ONE, self.term(operand)
            case "*", (left, right) if self.is_amplitude(right) and not self.is_amplitude(left):
                return self.amplitude(right), self.term(left)
            case "*", (left, right):
                return self.amplitude(left), self.term(right)
            case "/", (left, right):
                divisor = self.amplitude(right)
                try:
                    inverse = ONE / divisor
                except Problem as problem:
                    raise problem.at(right.span) from None
                return inverse, self.term(left)
        return None, self.term(expr)

    def _may_normalise(self, drafts: Sequence[Draft]) -> bool:
        return True

    def _sum(self, run: Expr, normalise: bool) -> Draft:
        summands = [self._summand(child) for child in run.children]
        normalise = normalise and self._may_normalise([draft for _, draft in summands])
        if normalise and all(a is None or scalars.has_modulus_one(a) for a, _ in summands):
            root = sqrt(rational(len(summands)))
            summands = [((ONE if a is None else a) / root, draft) for a, draft in summands]
        drafts = [_scaled(amplitude, draft, draft.span) for amplitude, draft in summands]
        for draft in drafts[1:]:
            self.require(draft, drafts[0].shape, "the summand before it is")

        def make() -> Term:
            total = drafts[0].build()
            for draft in drafts[1:]:
                total = Add(total, draft.build())
            return total

        return Draft(drafts[0].shape, run.span, make)


def _scaled(amplitude: Amplitude | None, draft: Draft, span: Span) -> Draft:
    if amplitude is None:
        return draft
    return Draft(draft.shape, span, lambda: Scale(amplitude, draft.build()))


def tuple_shape(shapes: Sequence[Shape]) -> Shape:
    result = shapes[-1]
    for shape in reversed(shapes[:-1]):
        result = product(shape, result)
    return result


def written_slots(definition: Definition, count: int) -> Sequence[Slot]:
    """What each of `count` written arguments gives. One tuple may stand for all the terms."""
    slots = definition.slots
    if count == len(slots):
        return slots
    if definition.arity > 1 and count == len(slots) - definition.arity + 1:
        first = slots.index(None)
        return [slot for index, slot in enumerate(slots) if slot or index == first]
    plural = "" if len(slots) == 1 else "s"
    raise Problem(
        f"`{definition.name}` takes {len(slots)} argument{plural}, and is given {count}",
        fix="bracket an argument that is itself a call, as in H (H x)"
        if count > len(slots)
        else None,
    )
