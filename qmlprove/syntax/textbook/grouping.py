"""Gives a run of factors its structure, which depends on what its names stand for.

`2 X Ry θ† ⊗ H` becomes a tensor product of `2 * (X (Ry θ)†)` and `H`. Wherever the first release
could read the text, the tree that results means what that release took it to.
"""

from collections import deque
from collections.abc import Sequence, Set
from itertools import groupby, islice, pairwise, takewhile

from qmlprove.errors import Problem, Span
from qmlprove.kernel.terms import Slot
from qmlprove.operators.unknowns import sort_of
from qmlprove.syntax.elaborate import scalars
from qmlprove.syntax.elaborate.terms import written_slots
from qmlprove.syntax.parse import dirac
from qmlprove.syntax.parse.expressions import TOUCHING, Expr, names_of
from qmlprove.syntax.scope import FUNCTION_NAMES, Scope
from qmlprove.syntax.textbook.names import Names

CHAINS = frozenset(["*", "/", "∘", "⊕", "beside"])
RUNS = CHAINS | {"call", "^", "^⊗", "†", "negative", "name", "sandwich"}
CONNECTIVES = ("or", "xor", "and")  # the loosest first
PREFIXES = {"ctrl": "ctrl", "adj": "†", "tr": "tr", "abs": "modulus", "flat": "flat"}
PREFIXES |= {"density": "density"}


def regrouped(expr: Expr, scope: Scope, variables: Set[str]) -> Expr:
    return _Grouper(Names(scope, variables)).tree(expr)


def _node(form: str, *children: Expr, text: str = "", around: Sequence[Expr] = ()) -> Expr:
    spans = [part.span for part in (*children, *around)]
    return Expr(form, Span(min(s.start for s in spans), max(s.end for s in spans)), children, text)


def _sign(text: str, span: Span) -> Expr:
    return Expr("sign", span, text=text)


def _is_sign(item: Expr, *texts: str) -> bool:
    return item.form == "sign" and (not texts or item.text in texts)


def as_bits(expr: Expr) -> Expr:
    """In a ket's label, beside `⊕`, and for a Boolean function, 0 and 1 are basis states."""
    if expr.form in ("brackets", "tuple"):
        return expr._replace(children=tuple([as_bits(child) for child in expr.children]))
    is_binary = (
        expr.form in ("number", "zero", "nought")
        and expr.text.isdigit()
        and not expr.text.strip("01")
    )
    return Expr("ket", expr.span, text=f"|{expr.text}>") if is_binary else expr


class _Grouper:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.terms: dict[int, Expr] = {}

    def is_amplitude(self, expr: Expr) -> bool:
        def names(part: Expr) -> bool:
            is_function = part.text in FUNCTION_NAMES and self.names.is_word(part.text)
            return is_function if part.form == "call" else self.names.is_amplitude(part.text)

        return scalars.is_amplitude(expr, names, self.terms)

    def tree(self, expr: Expr) -> Expr:
        if expr.form in RUNS:
            return self._tensor(self._items(expr))
        if expr.form == "let":
            pattern, bound, body = expr.children
            bound, new = self.tree(bound), names_of(pattern) - self.names.variables
            self.names.variables |= new
            body = self.tree(body)
            self.names.variables -= new
            return expr._replace(children=(pattern, bound, body))
        expr = expr._replace(children=tuple([self.tree(child) for child in expr.children]))
        if expr.form == "labelled":
            return self._label(expr)
        return self._bracketed_list(expr) if expr.form in ("list", "literal") else expr

    def _label(self, expr: Expr) -> Expr:
        items = tuple([as_bits(item) for item in expr.children])
        for item in filter(self.is_amplitude, items):
            raise Problem("this label is a number, not a state", fix=dirac.KETS, span=item.span)
        return expr._replace(form="tuple", children=items)

    def _bracketed_list(self, expr: Expr) -> Expr:
        items = expr.children
        if all(row.form in ("column", "literal") and self._are_numbers(row) for row in items):
            return expr._replace(form="matrix")
        if expr.form == "literal":
            return expr
        return expr._replace(form="column" if self._are_numbers(expr) else "commutator")

    def _are_numbers(self, expr: Expr) -> bool:
        return all(map(self.is_amplitude, expr.children))

    def _items(self, expr: Expr) -> list[Expr]:
        """The run as it was written: its atoms, with `sign`s between them."""
        items, pending = list[Expr](), [expr]
        while pending:
            part = pending.pop()
            match part.form, part.children:
                case "beside" | "∘", (left, right):
                    pending += [right, left]
                case "*" | "/" | "⊕" | "^" | "^⊗", (left, right):
                    pending += [right, _sign(part.text or part.form, right.span), left]
                case "†", (base,):
                    pending += [_sign("†", part.span), base]
                case "negative", (operand,):
                    pending += [operand, _sign("-", part.span)]
                case "call", arguments:
                    head = Span(part.span.start, part.span.start + len(part.text))
                    items += self.names.pieces(Expr("name", head, text=part.text))
                    pending += [self._argument(each) for each in reversed(arguments)]
                case "name", _:
                    items += self.names.pieces(part)
                case _:
                    items.append(part)
        return items

    def _argument(self, expr: Expr) -> Expr:
        """An argument such as `2π` is one atom, and a `0` there is the zero vector or an angle."""
        if expr.form == "number" and expr.text == "0":
            return Expr("nought", expr.span, text=expr.text)
        return _node("brackets", expr) if expr.form == "*" else expr

    def _tensor(self, items: list[Expr]) -> Expr:
        sections: list[list[Expr]] = [[]]
        for item in items:
            if _is_sign(item, "⊗"):
                sections.append([])
            else:
                sections[-1].append(item)
        if len(sections) == 1:
            return self._logic(items, 0)
        parts = [self._logic(section, 0) for section in sections]
        if sum(not self.is_amplitude(part) for part in parts) > 1:
            return _node("tensor", *parts)
        return self._logic([i._replace(text="*") if _is_sign(i, "⊗") else i for i in items], 0)

    def _logic(self, items: list[Expr], level: int) -> Expr:
        if level == len(CONNECTIVES) or len(items) == 1:
            return self._product(self._units(deque(items)))
        word, sections = CONNECTIVES[level], [items[:1]]
        for place, item in enumerate(items[1:], 1):
            is_word = item.form == "name" and item.text == word and self.names.is_word(word)
            is_sign = word == "xor" and _is_sign(item, "⊕")
            if (is_word or is_sign) and sections[-1] and place + 1 < len(items):
                sections.append([])
            else:
                sections[-1].append(item)
        result, *others = [self._logic(section, level + 1) for section in sections]
        for other in others:
            result = _node("logic", as_bits(result), as_bits(other), text=word)
        return result

    def _units(self, items: deque[Expr]) -> list[Expr]:
        """Functions take their arguments, and then `†`, `^` and wires apply."""
        units: list[Expr] = []
        while items:
            if _is_sign(items[0], "*", "/", "-"):
                units.append(items.popleft())
            elif self._goes_on(items):
                items.extendleft(reversed(items.popleft().children))
            else:
                is_e = items[0].text == "e" and not self.names.is_own("e")
                unit = self._unit(items)
                if is_e and unit.form == "name" and self._is_factor(units, items):
                    unit = _node("^", unit, Expr("number", unit.span, text="1"))
                if unit.form == "bra" and units and units[-1].form == "bra":
                    unit = _node("bra", _node("tensor", *units.pop().children, *unit.children))
                units.append(unit)
        return units

    def _is_factor(self, units: list[Expr], items: deque[Expr]) -> bool:
        return bool(units and _is_sign(units[-1], "/")) or bool(items and _is_sign(items[0], "*"))

    def _goes_on(self, items: deque[Expr]) -> bool:
        """Whether a further ket may belong to this inner product, as in `<00|CNOT|0>|1>`."""
        if (
            items[0].form != "sandwich"
            or len(items) < 2
            or items[1].form not in ("ket", "labelled")
        ):
            return False
        return items[0].children[0].children[0].form == "ket"

    def _unit(self, items: deque[Expr], signs: Sequence[str] = ("^", "^⊗", "†", "[")) -> Expr:
        unit = self._primary(items)
        while items:
            item = items[0]
            if _is_sign(item, *signs):
                unit = self._raised(unit, items.popleft(), items)
            elif "[" in signs and self._names_wires(item) and not self.is_amplitude(unit):
                unit = _node("wires", unit, *item.children, around=[items.popleft()])
            else:
                break
        return unit

    def _names_wires(self, item: Expr) -> bool:
        is_list = item.form in ("list", "literal") and item.text == TOUCHING
        return is_list and all(each.form == "number" for each in item.children)

    def _raised(self, base: Expr, sign: Expr, items: deque[Expr]) -> Expr:
        if sign.text == "†":
            return _node("conj" if self.is_amplitude(base) else "†", base, around=[sign])
        exponent = self._exponent(items)
        is_e = base.form == "name" and base.text == "e" and not self.names.is_amplitude("e")
        if sign.text == "^⊗":
            return _node("^⊗", base, exponent)
        if self.is_amplitude(exponent):
            return _node("^" if is_e or self.is_amplitude(base) else "power", base, exponent)
        return _node("exp", exponent, around=[base]) if is_e else _node("sign^", base, exponent)

    def _exponent(self, items: deque[Expr]) -> Expr:
        if _is_sign(items[0], "-"):
            minus = items.popleft()
            return _node("negative", self._exponent(items), around=[minus])
        return self._unit(items, ["^"])

    def _primary(self, items: deque[Expr]) -> Expr:
        item, names = items.popleft(), self.names
        if item.form == "sign":
            raise Problem(f"`{item.text}` cannot stand here", span=item.span)
        if item.form == "sandwich":
            return _node("product", *[self.tree(part) for part in item.children])
        if item.form == "nought":
            return item._replace(form="zero")
        if item.form != "name":
            return self.tree(item)
        is_applied = bool(items) and (not _is_sign(items[0]) or item.text in FUNCTION_NAMES)
        if names.is_word(item.text) and (is_applied or item.text not in names.variables):
            return self._word(item, items)
        is_hidden = item.text in names.variables and not (is_applied and self._starts_call(item))
        if is_hidden or item.text not in names.scope.definitions:
            return item
        return self._call(item, items)

    def _starts_call(self, item: Expr) -> bool:
        """A variable takes no arguments, so a function of the same name is meant."""
        definition = self.names.scope.definitions.get(item.text)
        return bool(definition and definition.slots)

    def _call(self, head: Expr, items: deque[Expr]) -> Expr:
        """A definition with its angles and operands; with its terms too, if they come between."""
        slots: Sequence[Slot] = self.names.scope.definitions[head.text].slots
        parameters = self.names.parameters(head.text)
        written = sum(
            1 for _ in takewhile(lambda item: not _is_sign(item), islice(items, len(slots)))
        )
        if any(slots[len(parameters) :]) and written > len(parameters):
            slots = written_slots(self.names.scope.definitions[head.text], written)
            arguments = [self._given(head, items, is_term=not slot) for slot in slots]
            return _node("call", *arguments, text=head.text, around=[head])
        if items and sort_of(self.names.scope.definitions[head.text]) == "boolean":
            items[0] = as_bits(items[0])
        arguments = [self._given(head, items) for _ in parameters]
        return _node("gate", *arguments, text=head.text, around=[head])

    def _given(
        self, head: Expr, items: deque[Expr], signs: Sequence[str] = (), is_term: bool = False
    ) -> Expr:
        if not items or _is_sign(items[0]):
            what = "an operator" if head.text in ("ctrl", "adj", "tr") else "another argument"
            fix = "bracket one that starts with a sign, as in Rx(-θ)" if items else None
            raise Problem(f"`{head.text}` needs {what} here", fix=fix, span=head.span)
        if items[0].form == "nought" and not is_term:
            return items.popleft()._replace(form="number")
        takes_signs = signs and items[0].form != "brackets"
        return self._unit(items, signs) if takes_signs else self._primary(items)

    def _word(self, head: Expr, items: deque[Expr]) -> Expr:
        word = head.text
        if word == "Pr":
            if not items or items[0].form != "event":
                raise Problem("a probability is written Pr[t = v]", span=head.span)
            state, value = self.tree(event := items.popleft()).children
            return _node("Pr", state, as_bits(value), around=[head, event])
        if word in PREFIXES:
            signs = (
                () if word in ("abs", "density") else ("^", "^⊗", "†", *["["] * (word != "ctrl"))
            )
            operand = self._given(head, items, signs)
            is_conjugate = word == "adj" and self.is_amplitude(operand)
            return _node("conj" if is_conjugate else PREFIXES[word], operand, around=[head])
        if word not in FUNCTION_NAMES:
            return head._replace(form="word")
        if items and _is_sign(items[0], "^"):  # cos²(θ)
            items.popleft()
            exponent = self._exponent(items)
            if exponent.form != "number":
                raise Problem("only a whole power can come before the argument", span=exponent.span)
            return _node("^", self._word(head, items), exponent)
        argument = self._given(head, items)
        if word in ("exp", "conj") and not self.is_amplitude(argument):
            return _node("exp" if word == "exp" else "†", argument, around=[head])
        return _node("call", argument, text=word, around=[head])

    def _product(self, units: list[Expr]) -> Expr:
        """Amplitudes at the right end scale the whole; any others scale what follows them."""
        links = self._links(units)
        last = max(
            (n for n, (_, unit) in enumerate(links) if not self.is_amplitude(unit)), default=-1
        )
        if last < 0:
            return self._multiplied(links)
        product = self._scaled(links[: last + 1])
        for sign, unit in links[last + 1 :]:
            if not sign:
                fix = "write |0> or |1> for a state; an amplitude goes in front, or after * or /"
                raise Problem("expected a state here, not a number", fix=fix, span=unit.span)
            product = _node(sign, product, unit)
        return product

    def _scaled(self, links: list[tuple[str, Expr]]) -> Expr:
        for (_, unit), (sign, _) in pairwise(links):
            if sign == "*" and unit.form == "name" and not self.is_amplitude(unit):
                scalars.amplitude(unit, {})  # it raises, since this was meant for a symbol
        run: list[Expr] = []
        for are_numbers, group in groupby(reversed(links), lambda link: self.is_amplitude(link[1])):
            if are_numbers:
                run = [_node("*", self._multiplied([*group][::-1]), self._run(run))]
                continue
            for sign, unit in group:
                if sign == "/":
                    raise Problem("only an amplitude can be a divisor", span=unit.span)
                if _is_sign(unit):
                    run = [_node("negative", self._run(run), around=[unit])]
                else:
                    run.append(unit)
        return self._run(run)

    def _links(self, units: list[Expr]) -> list[tuple[str, Expr]]:
        """Each unit with the `*` or `/` before it. A minus joins an amplitude that follows it."""
        links: list[tuple[str, Expr]] = []
        for unit in reversed(units):
            if _is_sign(unit, "*", "/"):
                links[-1] = (unit.text, links[-1][1])
            elif _is_sign(unit) and self.is_amplitude(links[-1][1]):
                links[-1] = ("", _node("negative", links[-1][1], around=[unit]))
            else:
                links.append(("", unit))
        return links[::-1]

    def _multiplied(self, links: Sequence[tuple[str, Expr]]) -> Expr:
        (sign, total), *others = links
        if sign == "/":
            total = _node("/", Expr("number", total.span, text="1"), total)
        for sign, unit in others:
            total = _node(sign or "*", total, unit)
        return total

    def _run(self, backwards: list[Expr]) -> Expr:
        return backwards[0] if len(backwards) == 1 else _node("product", *reversed(backwards))
