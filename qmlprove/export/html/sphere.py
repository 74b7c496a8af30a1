"""The Bloch sphere as SVG. It is drawn in the colour of the text, on any background."""

from math import cos, radians, sin

from qmlprove.export.html.markup import Html, tag
from qmlprove.syntax.diagnostics import BlochPoint

RADIUS = 80
TURN, TILT = radians(25), radians(18)  # of the viewer, away from the x axis
POLES = {"|0⟩": (0, 0, 1), "|1⟩": (0, 0, -1), "|+⟩": (1, 0, 0), "|+i⟩": (0, 1, 0)}


def projected(x: float, y: float, z: float) -> tuple[str, str]:
    across, towards = y * cos(TURN) - x * sin(TURN), x * cos(TURN) + y * sin(TURN)
    return f"{RADIUS * across:.1f}", f"{RADIUS * (towards * sin(TILT) - z * cos(TILT)):.1f}"


def as_sphere(point: BlochPoint) -> Html:
    def line(start: tuple[str, str], end: tuple[str, str], style: str) -> Html:
        stroke = f"stroke:currentColor;{style}"
        return tag("line", x1=start[0], y1=start[1], x2=end[0], y2=end[1], style=stroke)

    faint, outline = "stroke-width:1;opacity:.45", "fill:none;stroke:currentColor;opacity:.45"
    centre, tip, foot = projected(0, 0, 0), projected(*point), projected(point.x, point.y, 0)
    parts = [
        tag("circle", r=str(RADIUS), style=outline),
        tag("ellipse", rx=str(RADIUS), ry=f"{RADIUS * sin(TILT):.1f}", style=outline),
    ]
    for name, pole in POLES.items():
        x, y = projected(*(each * (1.6 if pole[0] else 1.26) for each in pole))
        letters = "fill:currentColor;font-size:14px;text-anchor:middle"
        parts += [
            line(centre, projected(*pole), faint),
            tag("text", name, x=x, y=y, dy="4", style=letters),
        ]
    parts += [line(end, foot, f"{faint};stroke-dasharray:3") for end in (centre, tip)]
    parts += [
        line(centre, tip, "stroke-width:2.5"),
        tag("circle", cx=tip[0], cy=tip[1], r="5", fill="currentColor"),
    ]
    label = "the Bloch sphere, with the point ({:.2f}, {:.2f}, {:.2f})".format(*point)
    return tag(
        "svg", parts, viewBox="-115 -115 230 230", width="230", role="img", **{"aria-label": label}
    )
