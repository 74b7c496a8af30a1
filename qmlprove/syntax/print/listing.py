"""Definitions and statements as text."""

from collections.abc import Iterable, Mapping
from itertools import groupby

from qmlprove.amplitudes import Symbol
from qmlprove.errors import Span
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import INPUT, Definition, Term
from qmlprove.kernel.types import Q2
from qmlprove.kernel.usage import Context
from qmlprove.kernel.zipper import Path
from qmlprove.syntax.notation import Nested, unflatten
from qmlprove.syntax.print.layout import Group, Layout, Printed, Word, render
from qmlprove.syntax.print.terms import ONE_LINE, Style, pattern_document, spaced


def hanging(prefix: str, term: Term, style: Style, marks: Mapping[str, Path] = {}) -> Printed:
    """`prefix` and then the term, whose later lines start below its first."""
    text, spans, _ = style.narrower(len(prefix)).marked(term, marks)

    def moved(offset: int) -> int:
        return offset + len(prefix) * (1 + text.count("\n", 0, offset))

    shifted = {label: Span(moved(start), moved(end)) for label, (start, end) in spans.items()}
    return Printed(prefix + text.replace("\n", "\n" + " " * len(prefix)), shifted)


def _words(*parts: Layout) -> Layout:
    return Group(*[piece for part in parts for piece in (" ", part)][1:])


def _symbol(symbol: Symbol | Definition) -> Layout:
    return Group("(", Word(symbol.name, "name"), *spaced(":"), Word(field_of(symbol), "name"), ")")


def binders(context: Context, style: Style, symbols: Iterable[Symbol] = ()) -> Layout:
    """`(θ : real) (x y : Q2) (p : Q2 * Q2)`."""
    groups = (
        style.annotated(_words(*(Word(name, "name") for name in names)), type_)
        for type_, names in groupby(context, key=context.__getitem__)
    )
    return _words(*map(_symbol, sorted(symbols)), *groups)


def context_text(context: Context, style: Style) -> str:
    return render(binders(context, style), ONE_LINE).text


def listed_variables(stated: Statement) -> Context:
    """An operator's input is listed only if the sides do not show its width."""
    if INPUT not in stated.context:
        return stated.context
    from qmlprove.operators.algebra import open_width

    widths = [open_width(side) for side in (stated.lhs, stated.rhs)]
    is_shown = None in widths or stated.context[INPUT] in widths
    return {x: type_ for x, type_ in stated.context.items() if x != INPUT or not is_shown}


def statement_text(heading: str, stated: Statement, style: Style) -> str:
    style = style.of(stated)
    heading = " ".join(filter(None, [heading, context_text(listed_variables(stated), style), ":"]))
    relation = style.relation(stated.relation)
    line = f"{heading} {style.line(stated.lhs)} {relation} {style.line(stated.rhs)}"
    if len(line) <= style.width:
        return line
    left = hanging(" " * (len(relation) + 3), stated.lhs, style)
    return "\n".join([heading, left.text, hanging(f"  {relation} ", stated.rhs, style).text])


def definition_parts(definition: Definition, style: Style) -> tuple[Layout, Term]:
    """Its name and parameters, and the body that is written after them."""
    words: list[Layout] = [Word(definition.name, "name")]
    body, domain, remaining = definition.body, definition.domain, definition.arity
    rest: Nested = ""
    if domain:
        rest, body, _ = unflatten(definition.pattern, body)
    for slot in definition.slots:
        if slot:
            words.append(_symbol(slot))
        elif domain and not _is_bare(definition):
            pattern, type_, remaining = rest, domain, remaining - 1
            if remaining and not isinstance(rest, str):
                (pattern, rest), (type_, domain) = rest, domain.factors
            words.append(style.annotated(pattern_document(pattern), type_))
    return _words(*words), body


def _is_bare(definition: Definition) -> bool:
    """Whether it is an operator whose body shows its width, as in `def A = H Z`."""
    if definition.pattern != (INPUT,):
        return False
    from qmlprove.operators.algebra import open_width

    return INPUT in definition.body.free and open_width(definition.body) in (
        None,
        definition.domain,
    )


def definition_text(definition: Definition, style: Style) -> str:
    """The `def` command that makes it."""
    style = style.of(definition)
    head, body = definition_parts(definition, style)
    heading = f"def {render(head, ONE_LINE).text} ="
    line = f"{heading} {style.line(body)}"
    return line if len(line) <= style.width else f"{heading}\n{hanging('  ', body, style).text}"


def signature(definition: Definition, style: Style) -> str:
    kinds = [field_of(slot) for slot in definition.slots if slot]
    types = [style.type(type_) for type_ in (definition.domain, definition.result) if type_]
    return f"{definition.name} : " + (" -> " if style.ascii else " → ").join([*kinds, *types])


def field_of(symbol: Symbol | Definition) -> str:
    if isinstance(symbol, Definition):
        types = dict.fromkeys([symbol.domain, symbol.result])
        return "operator" if list(types) == [Q2] else f"operator {' -> '.join(map(str, types))}"
    return "real" if symbol.real else "complex"


def with_symbols(heading: str, stated: Statement) -> str:
    """The heading, followed by the symbols that a use of the theorem may instantiate."""
    return f"{heading} {render(binders({}, Style(), stated.flexible), ONE_LINE).text}".rstrip()
