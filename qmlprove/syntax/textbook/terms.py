"""Elaborates the trees that `grouping` makes. An operator becomes a term over the variable □."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from qmlprove import limits
from qmlprove.amplitudes import ONE, Amplitude, Symbol
from qmlprove.errors import Problem, Span
from qmlprove.kernel.terms import (
    INPUT,
    UNIT,
    Call,
    Definition,
    Density,
    If,
    Inner,
    Let,
    Pair,
    Scale,
    Term,
    Var,
)
from qmlprove.kernel.types import Q1, Q2, Type
from qmlprove.kernel.usage import IllTyped, Incoherent, in_qubits
from qmlprove.operators import algebra, combinators
from qmlprove.operators.combinators import Kind, flat_type, kind_of
from qmlprove.operators.ensembles import chosen, ensemble
from qmlprove.operators.unknowns import sort_of
from qmlprove.syntax.elaborate.inference import Shape, TypeVariable, find, settle, unify
from qmlprove.syntax.elaborate.terms import Draft, Elaborator
from qmlprove.syntax.notation import Nested, is_wildcard
from qmlprove.syntax.parse.expressions import Expr
from qmlprove.syntax.scope import Scope, library_gates
from qmlprove.syntax.textbook.exponential import exponential
from qmlprove.syntax.textbook.grouping import as_bits, regrouped

NEEDS_A_STATE = frozenset(["tuple", "if", "let", "logic", "sign^", "Pr"])


class Part(NamedTuple):
    """An elaborated expression. It is an operator if it has a `domain`, which is that of its □."""

    draft: Draft
    domain: Shape | None
    expr: Expr
    is_bare: bool = False  # its □ was not written
    last_variable: Expr | None = None


class Textbook(Elaborator):
    is_textbook = True

    def __init__(self, scope: Scope, *, open: bool = False) -> None:
        super().__init__(scope, open=open)
        self.domain: Shape | None = None
        self.bare: Span | None = None

    def whole(self, expr: Expr, *, may_be_operator: bool = False) -> Draft:
        part = self.part(regrouped(expr, self.scope, self.outer.keys() | self.local.keys()))
        if part.domain:
            if not (INPUT in self.outer or self.open or may_be_operator):
                fix = "apply it to something, as in H|0>"
                raise Problem("expected a state here, not an operator", fix=fix, span=expr.span)
            self._same_input(part, self.outer.setdefault(INPUT, part.domain), "the other side")
        return part.draft

    def sides(self, lhs: Expr, rhs: Expr) -> tuple[Draft, Draft]:
        """In `f x = 0` and `x ⊕ y = 1`, the number is a bit."""
        if rhs.form == "number" and self._gives_bits(lhs):
            rhs = as_bits(rhs)
        return super().sides(lhs, rhs)

    def _gives_bits(self, expr: Expr) -> bool:
        tree = regrouped(expr, self.scope, self.outer.keys())
        head = tree.children[0] if tree.form == "product" else tree
        return tree.form == "logic" or sort_of(self.scope.definitions.get(head.text)) == "boolean"

    def whole_amplitude(self, expr: Expr) -> Amplitude:
        return self.amplitude(regrouped(expr, self.scope, set()))

    def part(self, expr: Expr) -> Part:
        """Elaborate with a □ of its own."""
        outer, self.domain, self.bare = (self.domain, self.bare), None, None
        draft = self.term(expr)
        is_variable = expr.form == "name" and not self.domain
        part = Part(draft, self.domain, expr, bool(self.bare), expr if is_variable else None)
        self.domain, self.bare = outer
        return part

    def _adopted(self, part: Part) -> Draft:
        """Make the part's □ that of the expression around it."""
        if part.domain:
            self.domain = self.domain or part.domain
            self._same_input(part, self.domain, "what it meets")
            self.bare = self.bare or (part.draft.span if part.is_bare else None)
        return part.draft

    def _same_input(self, part: Part, domain: Shape, other: str) -> None:
        assert part.domain
        if not unify(part.domain, domain):
            ours, theirs = in_qubits(settle(part.domain), settle(domain))
            raise IllTyped(
                f"this acts on {ours}, but {other} acts on {theirs}", span=part.draft.span
            )

    def _operator(self, expr: Expr, domain: Shape, shape: Shape, make: Callable[[], Term]) -> Draft:
        return self._adopted(Part(Draft(shape, expr.span, make), domain, expr, is_bare=True))

    def _term(self, expr: Expr, span: Span) -> Draft:
        if expr.text != "0" and self.is_amplitude(expr):
            return self._scalar(expr)
        if expr.form in NEEDS_A_STATE:
            return self._of_states(expr)
        if method := FORMS.get(expr.form):
            return method(self, expr)
        return super()._term(expr, span)

    def _of_states(self, expr: Expr) -> Draft:
        outer, self.bare = self.bare, None
        draft = (
            FORMS[expr.form](self, expr) if expr.form in FORMS else super()._term(expr, expr.span)
        )
        if self.bare:
            fix = "apply it to something; gates side by side are written A ⊗ B"
            raise Problem("expected a state here, not an operator", fix=fix, span=self.bare)
        self.bare = outer
        return draft

    def _scalar(self, expr: Expr) -> Draft:
        value = self.amplitude(expr)
        if expr.form != "number" or expr.text != "1":
            return Draft(Q1, expr.span, lambda: UNIT if value is ONE else Scale(value, UNIT))
        shape = TypeVariable()

        def make() -> Term:
            """A 1 is far more often a slip than a scalar, so something else must ask for one."""
            if settle(shape) is not Q1:
                fix = "write |1> or true for the state, and I for the identity"
                raise Problem("expected a term here, not a number", fix=fix)
            return UNIT

        return Draft(shape, expr.span, make)

    def _summand(self, expr: Expr) -> tuple[Amplitude | None, Draft]:
        if expr.text != "0" and self.is_amplitude(expr):
            value = self.amplitude(expr)
            return None if value is ONE else value, Draft(Q1, expr.span, lambda: UNIT)
        return super()._summand(expr)

    def _may_normalise(self, drafts: Sequence[Draft]) -> bool:
        return not self.bare and find(drafts[0].shape) is not Q1

    def _name(self, expr: Expr) -> Draft:
        name = expr.text
        if name == INPUT:
            shape = self.domain = self.domain or TypeVariable()
            return Draft(shape, expr.span, lambda: algebra.identity(settle(shape)))
        is_new = name not in self.local and name not in self.outer
        if is_new and (name in library_gates() or (name[0].isascii() and name[0].isupper())):
            raise self._undefined(expr)
        return super()._name(expr)

    def _word(self, expr: Expr) -> Draft:
        if expr.text in ("measure", "discard"):
            given, use = (
                TypeVariable(),
                algebra.measured if expr.text == "measure" else algebra.discarded,
            )
            result = given if expr.text == "measure" else Q1
            return self._operator(expr, given, result, lambda: use(algebra.identity(settle(given))))
        if expr.text != "I":
            return self._bare(expr, combinators.connective(Kind[expr.text.upper()]), [], [])
        shape = TypeVariable()

        def make() -> Term:
            if settle(shape) is Q1:
                raise IllTyped("`I` is an operator, but here it meets a number", fix="write 1")
            return algebra.identity(settle(shape))

        return self._operator(expr, shape, shape, make)

    def _gate(self, expr: Expr) -> Draft:
        definition = self.scope.definitions[expr.text]
        given = list(zip(filter(None, definition.slots), expr.children, strict=True))
        amplitudes = [self.amplitude(child) for slot, child in given if isinstance(slot, Symbol)]
        operands = [self.operand(c, slot) for slot, c in given if isinstance(slot, Definition)]
        return self._bare(expr, definition, amplitudes, operands)

    def _bare(
        self, expr: Expr, definition: Definition, amplitudes: list[Amplitude], operands: list[Draft]
    ) -> Draft:
        domain = definition.domain

        def make() -> Term:
            given = algebra.identity(domain) if domain else None
            return Call(definition, amplitudes, given, False, [each.build() for each in operands])

        if domain is None:
            return Draft(definition.result, expr.span, make)
        return self._operator(expr, domain, definition.result, make)

    def operand(self, expr: Expr, unknown: Definition) -> Draft:
        part = self.part(expr)
        if not unknown.domain:
            if part.domain:
                raise Problem(f"`{unknown.name}` is a state, not an operator", span=expr.span)
            return self.require(part.draft, unknown.result, f"`{unknown.name}` is")
        part = self._operand(part, f"the parameter `{unknown.name}`")
        self._same_input(part, unknown.domain, f"the parameter `{unknown.name}`")
        return self.require(part.draft, unknown.result, f"`{unknown.name}` gives")

    def _operand(self, part: Part, user: str) -> Part:
        expr = part.expr
        if part.domain:
            return part
        if part.draft.shape is Q1 and user == "`ctrl`":
            return part._replace(domain=Q1)
        if expr.form == "zero" or expr.text == "0":
            return part._replace(domain=part.draft.shape)
        if part.last_variable:
            raise self._undefined(part.last_variable, "is a variable, not an operator")
        raise Problem(f"{user} needs an operator, and this is not one", span=expr.span)

    def _square(self, part: Part, user: str) -> tuple[Draft, Shape]:
        draft, domain, expr, *_ = self._operand(part, user)
        assert domain
        if not unify(domain, draft.shape):
            takes, gives = in_qubits(settle(domain), settle(draft.shape))
            cause = f"this takes {takes} and gives {gives}, but {user} needs the two to agree"
            raise IllTyped(cause, span=expr.span)
        return draft, domain

    def _product(self, expr: Expr) -> Draft:
        """From the right, each operator takes as many of the states after it as it has room for."""
        head = expr.children[0]
        if head.form == "name" and not (
            self.open or head.text in (*self.local, *self.outer, INPUT)
        ):
            raise self._undefined(head)
        *earlier, last = [self.part(child) for child in expr.children]
        waiting = [last]
        for part in reversed(earlier):
            count = self._arguments(part, waiting) if part.domain else 0
            waiting[:count] = [self._applied(part, waiting[:count]) if count else part]
        for part in waiting[:-1]:
            if part.last_variable and find(part.draft.shape) is not Q1:
                raise self._not_a_function(part)
        return self._adopted(self._side_by_side(waiting))._replace(span=expr.span)

    def _not_a_function(self, part: Part) -> Problem:
        assert part.last_variable
        if part.expr.form != "gate":
            return self._undefined(part.last_variable)
        fix = "write ⊗ between states that stand side by side"
        return Problem(
            f"`{part.expr.text}` is given too many arguments", fix=fix, span=part.draft.span
        )

    def _arity(self, part: Part) -> int:
        return self.scope.definitions[part.expr.text].arity if part.expr.form == "gate" else 1

    def _arguments(self, operator: Part, waiting: Sequence[Part]) -> int:
        assert operator.domain
        domain, shapes = find(operator.domain), [find(part.draft.shape) for part in waiting]
        widths = [shape.qubits if isinstance(shape, Type) else None for shape in shapes]
        if not isinstance(domain, Type):
            return len(waiting)
        total = sum(1 if width is None else width for width in widths)
        if self._arity(operator) == len(waiting) and (None in widths or total == domain.qubits):
            return len(waiting)
        total = 0
        for count, width in enumerate(widths, 1):
            if (total := total + (1 if width is None else width)) >= domain.qubits:
                return count
        return len(waiting)

    def _applied(self, operator: Part, arguments: Sequence[Part]) -> Part:
        assert operator.domain
        last = arguments[-1]
        if self._arity(operator) == len(arguments):
            span = Span(arguments[0].draft.span.start, last.draft.span.end)
            given = self._tuple([part.draft for part in arguments], span)
        else:
            given = self._side_by_side(arguments).draft
        name = (
            f"`{operator.expr.text}`"
            if operator.expr.form in ("gate", "word")
            else "what comes before it"
        )
        self.require(given, operator.domain, f"{name} takes", "gives" if last.domain else "is")
        is_identity = operator.expr.form == "word" and operator.expr.text == "I"
        library = self.scope.definitions.get("I") if is_identity else None

        def make() -> Term:
            function, argument = operator.draft.build(), given.build()
            if library and argument.type is Q2:
                return Call(library, (), argument)
            if isinstance(function, Call) and self._arity(operator) == len(arguments) > 1:
                return Call(
                    function.definition, function.amplitudes, argument, True, function.operands
                )
            return algebra.compose(function, argument)

        span = Span(operator.draft.span.start, last.draft.span.end)
        return last._replace(draft=Draft(operator.draft.shape, span, make), expr=operator.expr)

    def _side_by_side(self, parts: Sequence[Part]) -> Part:
        if len(parts) == 1:
            return parts[0]
        for part in parts:
            if part.expr.form == "number":
                unify(part.draft.shape, Q1)
        shape = flat_type(sum(settle(part.draft.shape).qubits for part in parts))
        domains = [part.domain for part in parts if part.domain]
        if len(domains) > 1:
            domains = [flat_type(sum(settle(domain).qubits for domain in domains))]

        def make() -> Term:
            terms = [part.draft.build() for part in parts]
            if sum(map(algebra.is_operator, terms)) > 1:
                return algebra.tensor_of(terms)
            qubits: list[Term] = []
            last = max((n for n, term in enumerate(terms) if term.type.qubits), default=0)
            for n, (part, term) in enumerate(zip(parts, terms, strict=True)):
                while n < last and part.expr.form == "ket" and isinstance(term, Pair):
                    qubits.append(term.first)
                    term = term.second
                qubits.append(term)
            return algebra.tensor_of(qubits)

        draft = Draft(shape, Span(parts[0].draft.span.start, parts[-1].draft.span.end), make)
        is_bare = any(part.is_bare for part in parts)
        return Part(draft, domains[0] if domains else None, parts[0].expr, is_bare)

    def _tensor(self, expr: Expr) -> Draft:
        return self._adopted(self._side_by_side([self.part(child) for child in expr.children]))

    def _tensor_power(self, expr: Expr) -> Draft:
        count = self._count(expr.children[1], "a tensor power", 1)
        if count > limits.TYPE_WIDTH:
            raise limits.exceeded("the width of a type", limits.TYPE_WIDTH)
        parts = [self.part(expr.children[0])] * count
        return self._adopted(self._side_by_side(parts))._replace(span=expr.span)

    def _count(self, expr: Expr, what: str, least: int) -> int:
        number = self.amplitude(expr).as_fraction() if self.is_amplitude(expr) else None
        if number is None or number.denominator != 1 or number < least:
            fix = "the inverse of a unitary is written A†" if number and number < 0 else None
            raise Problem(f"{what} is a whole number from {least} up", fix=fix, span=expr.span)
        return int(number)

    def _bra(self, expr: Expr) -> Draft:
        label = self._of_states(expr._replace(form="tuple"))
        shape = label.shape
        return self._operator(
            expr, shape, Q1, lambda: Inner(label.build(), algebra.identity(settle(shape)))
        )

    def _adjoint(self, expr: Expr) -> Draft:
        draft, domain, *_ = self.part(expr.children[0])

        def make() -> Term:
            return algebra.adjoint(draft.build())

        if find(draft.shape) is Q1:
            return Draft(domain or Q1, expr.span, make)
        return self._operator(expr, draft.shape, domain or Q1, make)

    def _wires(self, expr: Expr) -> Draft:
        gate, *numbers = expr.children
        draft, shape = self._square(self.part(gate), "a gate on wires")
        if any(number.text == "0" for number in numbers):
            fix = "for a column of amplitudes, put a space before the ["
            raise Problem("wires count from 1", fix=fix)
        wires = [self._count(number, "a wire", 1) for number in numbers]
        if len(set(wires)) < len(wires):
            raise Problem("a gate cannot be on the same wire twice")
        if max(wires) > limits.TYPE_WIDTH:
            raise limits.exceeded("the width of a type", limits.TYPE_WIDTH)
        if isinstance(find(shape), TypeVariable):
            unify(shape, flat_type(len(wires)))
        if (width := settle(shape).qubits) != len(wires):
            given = "1 wire is" if len(wires) == 1 else f"{len(wires)} wires are"
            raise IllTyped(f"this gate acts on {in_qubits(flat_type(width))[0]}, but {given} named")
        whole = TypeVariable(least=max(wires))

        def make() -> Term:
            if settle(whole).qubits < max(wires):
                there = in_qubits(settle(whole))[0]
                raise IllTyped(f"there is no wire {max(wires)}: this gate meets only {there}")
            return algebra.placed(draft.build(), wires, settle(whole))

        return self._operator(expr, whole, whole, make)

    def _controlled(self, expr: Expr) -> Draft:
        draft, shape = self._square(self.part(expr.children[0]), "`ctrl`")
        whole = combinators.controlled(settle(shape)).result
        return self._operator(expr, whole, whole, lambda: algebra.controlled(draft.build()))

    def _trace(self, expr: Expr) -> Draft:
        draft, _ = self._square(self.part(expr.children[0]), "a trace")
        return Draft(Q1, expr.span, lambda: algebra.trace(draft.build()))

    def _flat(self, expr: Expr) -> Draft:
        draft = self.term(expr.children[0])
        shape = flat_type(settle(draft.shape).qubits)
        return Draft(shape, expr.span, lambda: algebra.flattened(draft.build()))

    def _commutator(self, expr: Expr) -> Draft:
        if len(expr.children) != 2:
            raise Problem("this is neither a column of amplitudes nor a commutator [A, B]")
        (a, shape), (b, _) = (
            self._square(self.part(child), "a commutator") for child in expr.children
        )
        self.require(b, shape, "the other acts on", "acts on")
        return self._operator(expr, shape, shape, lambda: algebra.commutator(a.build(), b.build()))

    def _power(self, expr: Expr) -> Draft:
        base, times = expr.children[0], self._count(expr.children[1], "such a power", 0)
        if base.form == "modulus" and times % 2 == 0:
            z = self._of_states(base._replace(form="tuple"))
            square = Draft(Q1, expr.span, lambda: Inner(*[z.build()] * 2))
            part, times = Part(square, None, base), times // 2
        else:
            part = self.part(base)
        if part.domain is None and find(part.draft.shape) is Q1 and 0 < times <= limits.TYPE_WIDTH:
            return self._side_by_side([part] * times).draft
        if part.domain is None and not part.last_variable:
            raise Problem("a state has no powers", fix="for copies side by side, write t^⊗n")
        draft, shape = self._square(part, "a power")
        return self._operator(expr, shape, shape, lambda: algebra.power(draft.build(), times))

    def _modulus(self, expr: Expr) -> Draft:
        fix = "square it, as in |<0|ψ>|^2"
        raise Problem("the modulus of a term needs a root, which only an amplitude has", fix=fix)

    def _sign(self, expr: Expr) -> Draft:
        base = self.amplitude(expr.children[0])
        bit = self.require(self.term(expr.children[1]), Q2, "an exponent must be an amplitude or")
        return Draft(Q1, expr.span, lambda: Call(combinators.sign(), [base], bit.build()))

    def _logic(self, expr: Expr) -> Draft:
        bits = [self.require(self.term(c), Q2, f"`{expr.text}` takes") for c in expr.children]
        both, function = (
            self._tuple(bits, expr.span),
            combinators.connective(Kind[expr.text.upper()]),
        )
        return Draft(Q2, expr.span, lambda: Call(function, (), both.build()))

    def _exponential(self, expr: Expr) -> Draft:
        part = self.part(expr.children[0])
        if not part.domain:
            self.amplitude(expr.children[0])  # it raises, with the name that is not declared
        draft, shape = self._square(part, "`exp`")
        return self._operator(expr, shape, shape, lambda: exponential(draft.build(), self.scope))

    def _ensemble(self, expr: Expr) -> Draft:
        weights = [self.amplitude(branch.children[0]) for branch in expr.children]
        drafts = [self.term(branch.children[1]) for branch in expr.children]
        for weight, branch, draft in zip(weights, expr.children, drafts, strict=True):
            self.require(draft, drafts[0].shape, "the branch before it is")
            if not weight.is_real():
                fix = "a weight is a probability, such as |α|^2, and not an amplitude"
                raise Problem("this weight is not real", fix=fix, span=branch.children[0].span)
        if all(branch.children[1].text == "1" for branch in expr.children):
            unify(drafts[0].shape, Q1)

        def make() -> Term:
            branches = [
                (weight, draft.build()) for weight, draft in zip(weights, drafts, strict=True)
            ]
            return ensemble(branches, settle(drafts[0].shape), always=True)

        return Draft(drafts[0].shape, expr.span, make)

    def _conditional(self, expr: Expr) -> Draft:
        test, then, otherwise = expr.children
        c = self.require(self.term(test), Q2, "the condition of an if° must be")
        t = self.term(then)
        u = self.require(self.term(otherwise), t.shape, "the other branch is")

        def make() -> Term:
            condition, *branches = c.build(), t.build(), u.build()
            if not any(branch.is_mixed for branch in branches):
                return If(condition, *branches)
            if kind_of(condition) is not Kind.MEASURE:
                fix = "write `if measure c` to choose a branch by a measurement"
                raise Incoherent("a measurement cannot be put in superposition", fix=fix)
            return chosen(condition.children[0], *branches)

        return Draft(t.shape, expr.span, make)

    def _density(self, expr: Expr) -> Draft:
        state = self._of_states(expr._replace(form="tuple"))
        shape = state.shape
        return self._operator(
            expr, shape, shape, lambda: Density(state.build(), algebra.identity(settle(shape)))
        )

    def _probability(self, expr: Expr) -> Draft:
        state, value = (self.term(child) for child in expr.children)
        self.require(value, state.shape, "what is measured is")
        return Draft(Q1, expr.span, lambda: Inner(v := value.build(), Density(state.build(), v)))

    def discarding(self, body: Term, variables: Mapping[str, Shape]) -> Term:
        for name in reversed(list(variables)):
            type_ = settle(variables[name])
            if is_wildcard(name) and type_ is not Q1 and name not in body.free and not body.absorbs:
                body = Let(("_",), algebra.discarded(Var(name, type_)), body)
        return body

    def _binding(
        self, pattern: Nested, variables: dict[str, Shape], bound: Draft, body: Draft
    ) -> Term:
        term = super()._binding(pattern, variables, bound, body)
        inner = term.children[1]
        if (
            isinstance(pattern, str)
            and isinstance(inner, Let)
            and inner.pattern == ("_",)
            and is_wildcard(pattern)
            and pattern in inner.bound.free
        ):
            return inner.with_child(0, algebra.discarded(term.children[0]))
        return term

    def _matrix(self, expr: Expr) -> Draft:
        is_column = expr.form == "column"
        rows = [[row] if is_column else list(row.children) for row in expr.children]
        if len({len(row) for row in rows}) > 1:
            raise Problem("the rows of this matrix have different lengths")
        for count, what in (
            (len(rows), "entries" if is_column else "rows"),
            (len(rows[0]), "columns"),
        ):
            if count.bit_count() != 1:
                raise Problem(f"this has {count} {what}, but n qubits need 2^n")
        domain, result = (flat_type(count.bit_length() - 1) for count in (len(rows[0]), len(rows)))
        definition = combinators.matrix(None if domain is Q1 else domain, result)
        return self._bare(expr, definition, [self.amplitude(a) for row in rows for a in row], [])


FORMS: dict[str, Callable[[Textbook, Expr], Draft]] = {
    "word": Textbook._word,
    "gate": Textbook._gate,
    "product": Textbook._product,
    "tensor": Textbook._tensor,
    "^⊗": Textbook._tensor_power,
    "bra": Textbook._bra,
    "†": Textbook._adjoint,
    "wires": Textbook._wires,
    "ctrl": Textbook._controlled,
    "tr": Textbook._trace,
    "flat": Textbook._flat,
    "commutator": Textbook._commutator,
    "power": Textbook._power,
    "modulus": Textbook._modulus,
    "sign^": Textbook._sign,
    "logic": Textbook._logic,
    "exp": Textbook._exponential,
    "ensemble": Textbook._ensemble,
    "if": Textbook._conditional,
    "density": Textbook._density,
    "Pr": Textbook._probability,
    "column": Textbook._matrix,
    "matrix": Textbook._matrix,
}
