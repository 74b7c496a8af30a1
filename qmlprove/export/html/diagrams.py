"""A circuit diagram as SVG. It is drawn in the colour of the text, on any background."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from qmlprove.export.html.markup import Html, tag
from qmlprove.script.render.diagrams import box_label
from qmlprove.syntax.diagnostics import Diagram, Figure

ROW, LETTER, GAP, BOX = 40, 9, 14, 13  # the last is half the height of a box
BOXES = ("box", "meter")
RADIUS = {"plus": 10, "dot": 4, "cross": 6}


def as_svg(diagram: Diagram) -> Html:
    wires, columns, caption = diagram
    margin = LETTER * max((len(wire.before) for wire in wires), default=0) + GAP
    widths = [2 * max(map(_half_width, column)) + GAP for column in columns]
    edges = list(accumulate(widths, initial=margin + GAP))
    centres, end = [(a + b) // 2 for a, b in pairwise(edges)], edges[-1] + GAP
    parts: list[Html] = []
    for row, (before, after, first, last, classical) in enumerate(wires):
        # A wire stops at the sides of each box, so that no box needs a background.
        halves = [
            max(
                (_half_width(f) for f in column if f.shape in BOXES and row in f.targets), default=0
            )
            for column in columns
        ]
        for gap in range(first, min(last, len(columns))):
            a = margin if gap < 0 else centres[gap] + halves[gap]
            b = end if gap + 1 == len(columns) else centres[gap + 1] - halves[gap + 1]
            offsets = (-2, 2) if gap in classical else (0,)
            parts += [_line(a, _y(row) + offset, b, _y(row) + offset) for offset in offsets]
        parts += [
            _text(before, margin - 6, _y(row), "end"),
            _text(after, end + 6, _y(row), "start"),
        ]
    parts += [
        part
        for x, column in zip(centres, columns, strict=True)
        for f in column
        for part in _figure(f, x)
    ]
    parts.append(_text(caption, margin, _y(len(wires)), "start"))
    labels = max((len(wire.after) for wire in wires), default=0)
    width = max(end + GAP + LETTER * labels, margin + LETTER * len(caption))
    height = ROW * (len(wires) + bool(caption))
    gates = ", ".join(figure.label for column in columns for figure in column)
    look = {"font-family": "monospace", "font-size": "14", "stroke-width": "1.3"}
    return tag(
        "svg",
        tag("title", f"A circuit: {gates or 'no gates'}"),
        parts,
        role="img",
        viewBox=f"0 0 {width} {height}",
        width=str(width),
        height=str(height),
        stroke="currentColor",
        fill="none",
        **look,
    )


def _y(row: int) -> int:
    return ROW * row + ROW // 2


def _half_width(figure: Figure) -> int:
    label = max(len(box_label(figure, row)) for row in figure.targets)
    return RADIUS.get(figure.shape) or max(BOX, LETTER * label // 2 + 6)


def _shape(name: str, **attributes: int | str) -> Html:
    return tag(name, **{key: str(value) for key, value in attributes.items()})


def _line(x1: int, y1: int, x2: int, y2: int) -> Html:
    return _shape("line", x1=x1, y1=y1, x2=x2, y2=y2)


def _text(text: str, x: int, y: int, anchor: str) -> Html:
    look = {"text-anchor": anchor, "fill": "currentColor", "stroke": "none"}
    return tag("text", text, x=str(x), y=str(y + 5), **look) if text else Html()


def _figure(figure: Figure, x: int) -> Iterator[Html]:
    half = _half_width(figure)
    boxed = figure.targets if figure.shape in BOXES else ()
    for top, bottom in pairwise(figure.rows):
        yield _line(x, _y(top) + BOX * (top in boxed), x, _y(bottom) - BOX * (bottom in boxed))
    for row in (*figure.controls, *figure.targets):
        y = _y(row)
        match "dot" if row in figure.controls else figure.shape:
            case "dot":
                yield _shape("circle", cx=x, cy=y, r=RADIUS["dot"], fill="currentColor")
            case "plus":
                yield _shape("circle", cx=x, cy=y, r=half)
                yield _line(x, y - half, x, y + half)
            case "cross":
                yield _line(x - half, y - half, x + half, y + half)
                yield _line(x - half, y + half, x + half, y - half)
            case "meter":
                yield _shape("rect", x=x - half, y=y - BOX, width=2 * half, height=2 * BOX, rx=3)
                yield _shape("path", d=f"M{x - 9} {y + 6}a9 9 0 0 1 18 0M{x} {y + 6}l7 -13")
            case "box":
                yield _shape("rect", x=x - half, y=y - BOX, width=2 * half, height=2 * BOX, rx=3)
                yield _text(box_label(figure, row), x, y, "middle")
