"""A document for pdflatex. Each line of a proof is a paragraph, so a page may end anywhere."""

import re
from collections.abc import Iterable, Iterator
from importlib.resources import files

from qmlprove.export import document as doc
from qmlprove.export.document import Document, Item, TheoremItem
from qmlprove.export.latex import formulas
from qmlprove.export.latex.formulas import Row, definition_rows, math_lines, statement_rows
from qmlprove.export.latex.glyphs import columns, in_text
from qmlprove.export.prose import passages, spans

PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\begin{document}
"""
MACROS = files("qmlprove.export.latex") / "macros.tex"
GAP, KEEP = r"\qmlgap", r"\nopagebreak"
CODE_COLUMNS = 88
LONGEST_WORD = 24


def as_tex(document: Document) -> str:
    title = rf"{{\raggedright\Large\bfseries {_text(document.title)}\par}}\bigskip"
    return f"{PREAMBLE}{title}\n{as_tex_fragment(document)}\\end{{document}}\n"


def as_tex_fragment(document: Document) -> str:
    items = ("\n".join([GAP, *_item(item, inside=False), GAP]) for item in document.items)
    return "\n\n".join([MACROS.read_text("utf-8").rstrip(), *items]) + "\n"


def _item(item: Item, *, inside: bool) -> Iterator[str]:
    match item:
        case doc.Prose(text):
            yield f"\\qml{'note' if inside else 'prose'}{{{_prose(text)}}}"
        case doc.Verbatim(text):
            yield from _code(text)
        case doc.Defined(definition, style):
            yield from _rows(definition_rows(definition, style))
        case doc.Notice(label, text):
            yield from _message(text, rf"\textbf{{{label}:}} ")
        case doc.Query(text, answer, style):
            yield from [*_code(f"> {text}"), KEEP]
            for block in answer:
                if rows := formulas.answer_rows(block, style):
                    yield from _rows(rows)
                else:
                    yield from (_code if block.is_verbatim else _message)(block.text)
        case TheoremItem():
            yield from _theorem(item)


def _theorem(theorem: TheoremItem) -> Iterator[str]:
    proved = theorem.status == "proved"
    verdict = r"\qmlproved" if proved else rf"\qmlunproved{{{theorem.status}}}"
    variables = "".join(f" ${line}$" for line in math_lines(theorem.variables, 40) if line)
    yield rf"\qmlheading{{{theorem.kind}}}{{{_text(theorem.name)}{variables}}}{{{verdict}}}"
    if theorem.statement:
        yield from _rows(statement_rows(theorem.statement, theorem.style))
    rows = formulas.chain_rows(theorem.chain, theorem.style) if theorem.chain else []
    if rows:
        yield r"\qmlproof" if proved else r"\qmlattempt"
    for part in theorem.parts():
        if isinstance(part, range):
            yield from _rows(rows[part.start : part.stop])
        else:
            yield from (line for note in part for line in _item(note, inside=True))


def _rows(rows: Iterable[Row]) -> Iterator[str]:
    for sign, lines, reasons in rows:
        for number, line in enumerate(lines, 1):
            rules = "\n".join(f"${word}$" for word in reasons) if number == len(lines) else ""
            yield rf"\qmlline{{{sign.strip() if number == 1 else ''}}}{{{line}}}{{{rules}}}"


def _message(message: str, label: str = "") -> Iterator[str]:
    for is_code, text in passages(message):
        if is_code:
            yield from _code(text)
        else:
            yield rf"\qmlnote{{{label}{_prose(text)}}}"
            label = ""


def _code(text: str) -> Iterator[str]:
    for line in text.expandtabs(4).split("\n"):
        pieces, used = [""], 0
        for character in line:
            used += columns(character)
            if used > CODE_COLUMNS:
                pieces.append("")
                used = columns(character)
            pieces[-1] += "~" if character == " " else in_text(character)
        yield from (rf"\qmlcode{{{piece}}}" for piece in pieces)


def _prose(text: str) -> str:
    return "".join(
        rf"\texttt{{{_text(piece)}}}" if is_code else _text(piece) for is_code, piece in spans(text)
    )


def _text(text: str) -> str:
    """TeX reads only so long a line, so the source has a new one every few words."""
    pieces = []
    for number, word in enumerate(re.split(r"\s+", text)):
        joint = "\\hskip0pt plus1pt\\relax\n" if columns(word) > LONGEST_WORD else ""
        pieces += [" " if number % 10 else "\n", joint.join(map(in_text, word))]
    return "".join(pieces[1:])
