"""What the formats share: messages in pieces, and definitions and answers as formulas."""

import re
from collections.abc import Iterator
from itertools import groupby
from textwrap import dedent

from qmlprove.amplitudes import ZERO
from qmlprove.export.latex import Row, code_lines, equation_rows, term_lines
from qmlprove.export.numbers import amplitude_math
from qmlprove.kernel.terms import Definition, Node
from qmlprove.script.pictures import bits
from qmlprove.syntax.listing import definition_text
from qmlprove.syntax.messages import Block, Matrix
from qmlprove.syntax.notation import unflatten
from qmlprove.syntax.printer import ONE_LINE, Style

TYPESET_QUBITS = 3
LONGEST_ENTRY = 24


def passages(message: str) -> Iterator[tuple[bool, str]]:
    """Its lines, each with whether it is code. Indented lines and drawings are, and stay joined."""
    for is_code, lines in groupby(message.split("\n"), lambda line: line[:1] in " ●├└│"):
        if not is_code:
            yield from ((False, line) for line in lines)
        elif text := dedent("\n".join(lines)).strip("\n"):
            yield True, text


def spans(text: str) -> Iterator[tuple[bool, str]]:
    """Its stretches, each with whether it stood in backticks."""
    pieces = re.split(r"(?<!`)`([^`\n]+)`(?!`)", text)
    return ((bool(n % 2), piece) for n, piece in enumerate(pieces) if piece)


def definition_rows(definition: Definition, style: Style) -> list[Row]:
    heading = definition_text(definition, style._replace(width=ONE_LINE)).partition(" = ")[0]
    body = definition.body
    body = unflatten(definition.pattern, body)[1] if definition.domain else body
    left = code_lines(heading.removeprefix("def "), style.width)
    return equation_rows(left, "=", term_lines(body, style), style)


def answer_rows(block: Block, style: Style) -> list[Row] | None:
    """None for an answer that is better left as text."""
    match block.value:
        case Node():
            return [Row("", term_lines(block.value, style._replace(kets=False)))]
        case Matrix(columns, inputs, outputs) if inputs and max(inputs, outputs) <= TYPESET_QUBITS:
            if all(len(style.amplitude(a)) <= LONGEST_ENTRY for c in columns for a in c.values()):
                return [Row("", [_array(block.value)])]
    return None


def _array(matrix: Matrix) -> str:
    columns, inputs, outputs = matrix
    head = ["", *(rf"|{bits(n, inputs)}\rangle" for n in range(len(columns)))]
    rows = (
        [rf"\langle {bits(n, outputs)}|", *(amplitude_math(c.get(n, ZERO)) for c in columns)]
        for n in range(1 << outputs)
    )
    body = r" \\ ".join(" & ".join(row) for row in rows)
    shape = "c|" + "c" * len(columns)
    return rf"\begin{{array}}{{{shape}}} {' & '.join(head)} \\ \hline {body} \end{{array}}"
