"""The grammar of terms, amplitudes, patterns and types.

Terms and amplitudes share one grammar, since `a * b` can be either. `elaborate` sorts them.
Only it knows which names are gates, so a product such as `2 H ⊗ X†` is parsed as one flat run.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from qmlprove import limits
from qmlprove.errors import Problem, Span
from qmlprove.kernel.types import Q1, Q2, Type, power, tensor
from qmlprove.syntax.parse import dirac
from qmlprove.syntax.parse.cursor import Cursor

TYPE_NAMES = {"Q1": Q1, "Q2": Q2, "qubit": Q2, "qb": Q2}
LEAVES = frozenset(["name", "number", "ket", "true", "false", "zero", "i", "pi"])
ATOM_STARTS = LEAVES | {"(", "[", "{", "√"} | dirac.STARTS
TOUCHING = "touching"  # the text of a `[...]` with no space before it, which may name wires
PRODUCT_SIGNS = frozenset("*/⊗∘⊕")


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
        self.bars = dirac.Bars(cursor)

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
        start, depth = self.cursor.token.start, self.depth
        product = self._factor(inside)
        while sign := self._product_sign(inside):
            self._descend()
            product = self._built(sign, start, product, self._factor(inside))
            if sign == "⊗":  # between an amplitude and a term it is a plain `*`
                product = product._replace(form="*", text=sign)
        self.depth = depth
        return product

    def _product_sign(self, inside: bool) -> str | None:
        cursor = self.cursor
        if cursor.token.kind in PRODUCT_SIGNS:
            return cursor.advance().kind
        if self._juxtaposed():
            return "*"
        ends = cursor.token.starts_line and (not inside or cursor.at_command(incomplete=True))
        return "beside" if not ends and self._at_atom() else None

    def _at_atom(self) -> bool:
        return self.cursor.token.kind in ATOM_STARTS and not self.bars.end_here()

    def _juxtaposed(self) -> bool:
        """`2π`, `iπ`, `2θ`, `i√3`: a factor that touches a number or a constant."""
        before, token = self.cursor.tokens[self.cursor.index - 1], self.cursor.token
        if before.end != token.start or before.kind not in ("number", "i", "pi"):
            return False
        return token.kind in ("pi", "i", "√", "name")

    def _factor(self, inside: bool, *, is_exponent: bool = False) -> Expr:
        cursor, start = self.cursor, self.cursor.token.start
        self._descend()
        if cursor.accept("-"):
            operand = self._factor(inside, is_exponent=is_exponent)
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
            factor, depth = self._call(inside), self.depth
            while cursor.token.kind == "^" or (cursor.token.kind == "†" and not is_exponent):
                factor = self._raised(factor, inside)
                self._descend()
            self.depth = depth
        self.depth -= 1
        return factor

    def _raised(self, base: Expr, inside: bool) -> Expr:
        """`A†`, `A^†`, `A^⊗n`, `A^(⊗n)` or `a^b`."""
        cursor, start = self.cursor, base.span.start
        cursor.accept("^")
        if cursor.accept("†"):
            return self._built("†", start, base)
        is_bracketed = cursor.ahead().kind == "⊗" and cursor.accept("(")
        if cursor.accept("⊗"):
            cursor.accept("^")
            count = self._atom()
            if is_bracketed:
                cursor.expect(")")
            return self._built("^⊗", start, base, count)
        raised = self._built("^", start, base, self._factor(inside, is_exponent=True))
        if self._juxtaposed() and cursor.token.kind in ("pi", "i"):
            cause = "it is unclear how far this exponent reaches"
            raise Problem(cause, fix="bracket it, as in e^(iπ)", span=raised.span)
        return raised

    def _call(self, inside: bool) -> Expr:
        cursor, head = self.cursor, self._atom()
        arguments: list[Expr] = []
        while head.form == "name" and self._at_atom():
            if cursor.token.starts_line:
                missing = self.arity(head.text) - len(arguments)
                # One tuple may stand for all the parameters, so only a bare name is incomplete.
                if missing <= 0 or cursor.at_command(incomplete=inside or not arguments):
                    break
                if cursor.at_newer_command():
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
            if token.kind == "ket":
                self.bars.last_ket = cursor.index
            return Expr(token.kind, cursor.advance().span, text=token.text)
        if cursor.accept("√"):
            self._descend()
            radicand = self._atom()
            self.depth -= 1
            return self._built("√", token.start, radicand)
        if cursor.accept("["):
            touches = cursor.tokens[cursor.index - 2].end == token.start
            items = self._listed(dirac.NOWHERE)
            if len(items) == 1 and (cursor.accept("=") or cursor.accept("==")):
                items.append(self._enclosed(dirac.NOWHERE))
                cursor.expect("]")
                return self._built("event", token.start, *items)
            cursor.expect("]")
            listed = self._built("list" if len(items) > 1 else "literal", token.start, *items)
            return listed._replace(text=TOUCHING * touches)
        if cursor.accept("{"):
            branches = [self._branch()]
            while cursor.accept(","):
                branches.append(self._branch())
            cursor.expect("}")
            return self._built("ensemble", token.start, *branches)
        if token.kind in dirac.STARTS:
            self._descend()
            atom = self._ket_or_modulus() if token.kind == "|" else self._bra()
            self.depth -= 1
            return atom
        cursor.expect("(", "a term")
        if cursor.accept(")"):
            return Expr("()", cursor.span_from(token.start), text="()")
        return self._bracketed(token.start, lambda: self._enclosed(dirac.NOWHERE))

    def _branch(self) -> Expr:
        """`p: t`, or `t` with the weight 1."""
        first = self._enclosed(dirac.NOWHERE)
        if not self.cursor.accept(":"):
            return self._built(
                "branch", first.span.start, Expr("number", first.span, text="1"), first
            )
        return self._built("branch", first.span.start, first, self._enclosed(dirac.NOWHERE))

    def _enclosed(self, place: str) -> Expr:
        outer, self.bars.place = self.bars.place, place
        expr = self.expression(inside=True)
        self.bars.place = outer
        return expr

    def _listed(self, place: str) -> list[Expr]:
        items = [self._enclosed(place)]
        while self.cursor.accept(","):
            items.append(self._enclosed(place))
        return items

    def _ket_or_modulus(self) -> Expr:
        """`|ψ>`, `|x, y>` or `|α|`."""
        cursor, start = self.cursor, self.cursor.advance().start
        items = self._listed(dirac.IN_KET)
        if len(items) == 1 and cursor.accept("|"):
            return self._built("modulus", start, *items)
        if cursor.token.kind != ">":
            problem = cursor.unexpected("`>`")
            problem.fix = dirac.KETS
            raise problem
        self.bars.last_ket = cursor.index
        cursor.advance()
        return self._built("labelled", start, *items)

    def _bra(self) -> Expr:
        """`<ψ|`, `<ψ|χ>` or `<ψ|A|χ>`. The last two are a `sandwich` of their parts."""
        cursor, bars = self.cursor, self.bars
        follows_ket, opening = bars.last_ket == cursor.index - 1, cursor.advance()
        if opening.kind == "bra":
            label = Expr("ket", opening.span, text=f"|{opening.text[1:]}>")
        else:
            items = self._listed(dirac.IN_BRA)
            label = self._built("labelled", opening.start, *items)
        parts = [self._built("bra", opening.start, label)]
        if not bars.at_ket():
            cursor.expect("|", "`|` to close the bra")
            parts[0] = self._built("bra", opening.start, label)
            if follows_ket or not bars.ket_follows():
                return parts[0]
            if not bars.at_ket():
                parts.append(
                    self._built("brackets", cursor.token.start, self._enclosed(dirac.IN_BRA))
                )
        if not bars.at_ket():
            raise cursor.unexpected("a ket")
        parts.append(self._atom())
        bars.last_ket = None
        return self._built("sandwich", opening.start, *parts)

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
            if cursor.accept("*") or cursor.accept("⊗"):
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


def parts_of(*exprs: Expr) -> Iterator[Expr]:
    """Every part, in reading order."""
    pending = list(reversed(exprs))
    while pending:
        yield (part := pending.pop())
        pending += reversed(part.children)


def names_of(*patterns: Expr) -> set[str]:
    return {part.text for part in parts_of(*patterns) if part.form == "name"}
