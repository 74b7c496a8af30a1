"""The grammar of terms, amplitudes, patterns and types.

Terms and amplitudes share one grammar, since `a * b` can be either. `elaborate` sorts them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from qmlprove import limits
from qmlprove.errors import Problem, Span
from qmlprove.kernel.types import Q1, Q2, Type, power, tensor
from qmlprove.syntax.parse.cursor import Cursor

TYPE_NAMES = {"Q1": Q1, "Q2": Q2, "qubit": Q2, "qb": Q2}
LEAVES = frozenset(["name", "number", "ket", "true", "false", "zero", "i", "pi"])
ATOM_STARTS = LEAVES | {"(", "[", "√"}


class Expr(NamedTuple):
    """Parsed text. `form` is a leaf's token kind, an operator, or one of those built below."""

    form: str
    span: Span
    children: tuple[Expr, ...] = ()
    text: str = ""
    type: Type | None = None


class ExpressionParser:
    def __init__(self, cursor: Cursor, arity: Callable[[str], int] = lambda name: 0) -> None:
        self.cursor = cursor
        self.arity = arity
        self.depth = 0

    def expression(self, *, inside: bool = False) -> Expr:
        """A whole expression. It is `inside` if the command cannot end directly after it."""
        cursor, start = self.cursor, self.cursor.token.start
        summands = [self._product(inside)]
        while cursor.token.kind in ("+", "-"):
            sign = cursor.advance()
            summand = self._product(inside)
            if sign.kind == "-":
                summand = Expr("subtracted", cursor.span_from(sign.start), (summand,))
            summands.append(summand)
        return summands[0] if len(summands) == 1 else self._built("sum", start, *summands)

    def _built(self, form: str, start: int, *children: Expr) -> Expr:
        return Expr(form, self.cursor.span_from(start), children)

    def _descend(self) -> None:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise limits.exceeded("nesting", limits.NESTING).at(self.cursor.token.span)

    def _product(self, inside: bool) -> Expr:
        cursor, start, depth = self.cursor, self.cursor.token.start, self.depth
        product = self._factor(inside)
        while cursor.token.kind in ("*", "/") or self._juxtaposed():
            self._descend()
            operator = "*" if self._juxtaposed() else cursor.advance().kind
            factor = self._factor(inside)
            product = self._built(operator, start, product, factor)
        self.depth = depth
        return product

    def _juxtaposed(self) -> bool:
        """`2π`, `iπ`, `2θ`, `i√3`: a factor that touches a number or a constant."""
        before, token = self.cursor.tokens[self.cursor.index - 1], self.cursor.token
        if before.end != token.start or before.kind not in ("number", "i", "pi"):
            return False
        return token.kind in ("pi", "i", "√", "name")

    def _factor(self, inside: bool) -> Expr:
        cursor, start = self.cursor, self.cursor.token.start
        self._descend()
        if cursor.accept("-"):
            operand = self._factor(inside)
            factor = self._built("negative", start, operand)
        elif cursor.accept("let"):
            pattern = self.pattern()
            cursor.expect("=")
            bound = self.expression(inside=True)
            cursor.expect("in")
            factor = self._built("let", start, pattern, bound, self.expression(inside=inside))
        elif cursor.accept("ifo"):
            condition = self.expression(inside=True)
            cursor.expect("then")
            then = self.expression(inside=True)
            cursor.expect("else")
            factor = self._built("if", start, condition, then, self.expression(inside=inside))
        else:
            factor = self._call(inside)
            if cursor.accept("^"):
                factor = self._built("^", start, factor, self._factor(inside))
                if self._juxtaposed() and cursor.token.kind in ("pi", "i"):
                    cause = "it is unclear how far this exponent reaches"
                    raise Problem(cause, fix="bracket it, as in e^(iπ)", span=factor.span)
        self.depth -= 1
        return factor

    def _call(self, inside: bool) -> Expr:
        cursor, head = self.cursor, self._atom()
        arguments: list[Expr] = []
        while head.form == "name" and cursor.token.kind in ATOM_STARTS:
            if cursor.token.starts_line:
                missing = self.arity(head.text) - len(arguments)
                # One tuple may stand for all the parameters, so only a bare name is incomplete.
                if missing <= 0 or cursor.at_command(incomplete=inside or not arguments):
                    break
            argument = self._atom()
            while self._juxtaposed():
                argument = self._built("*", argument.span.start, argument, self._atom())
            arguments.append(argument)
        if not arguments:
            return head
        return Expr("call", cursor.span_from(head.span.start), tuple(arguments), head.text)

    def _atom(self) -> Expr:
        cursor, token = self.cursor, self.cursor.token
        if token.kind in LEAVES and not cursor.at_command(incomplete=True):
            return Expr(token.kind, cursor.advance().span, text=token.text)
        if cursor.accept("√"):
            self._descend()
            radicand = self._atom()
            self.depth -= 1
            return self._built("√", token.start, radicand)
        if cursor.accept("["):
            inner = self.expression(inside=True)
            cursor.expect("]")
            return self._built("literal", token.start, inner)
        cursor.expect("(", "a term")
        if cursor.accept(")"):
            return Expr("()", cursor.span_from(token.start), text="()")
        return self._bracketed(token.start, lambda: self.expression(inside=True))

    def _bracketed(self, start: int, item: Callable[[], Expr]) -> Expr:
        """What follows an opening bracket: `a)`, `a, b, c)`, or items with a type, `a : σ)`."""
        cursor, items = self.cursor, list[Expr]()
        while not items or cursor.accept(","):
            items.append(item())
            if cursor.accept(":"):
                type_ = self.type()
                span = cursor.span_from(items[-1].span.start)
                items[-1] = Expr("typed", span, (items[-1],), type=type_)
        cursor.expect(")")
        if len(items) > limits.TYPE_WIDTH:
            raise limits.exceeded("the width of a type", limits.TYPE_WIDTH).at(items[0].span)
        return self._built("tuple" if len(items) > 1 else "brackets", start, *items)

    def pattern(self) -> Expr:
        cursor, start = self.cursor, self.cursor.token.start
        if not cursor.accept("("):
            # A name that is being bound is not in scope yet, but nothing else can stand here.
            name = cursor.expect("name", "a name or a pattern such as (x, y)")
            return Expr("name", name.span, text=name.text)
        self._descend()
        pattern = self._bracketed(start, self.pattern)
        self.depth -= 1
        return pattern

    def type(self) -> Type:
        cursor, start = self.cursor, self.cursor.token.start
        self._descend()
        if cursor.accept("("):
            type_ = self.type()
            cursor.expect(")")
        elif cursor.token.text in TYPE_NAMES:
            type_ = TYPE_NAMES[cursor.advance().text]
        else:
            raise cursor.unexpected("a type (Q1, Q2, Q2 * Q2, Q2^3)")
        try:
            if cursor.accept("^"):
                type_ = power(type_, self.count("a whole number"))
            if cursor.accept("*"):
                type_ = tensor(type_, self.type())
        except Problem as problem:
            raise problem.at(cursor.span_from(start)) from None
        self.depth -= 1
        return type_

    def count(self, wanted: str) -> int:
        token = self.cursor.token
        if token.kind != "number" or not token.text.isdigit() or len(token.text) > 18:
            raise self.cursor.unexpected(wanted)
        return int(self.cursor.advance().text)
