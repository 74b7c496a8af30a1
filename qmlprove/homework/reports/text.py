"""Feedback as every output words it: the terminal, the pages and Gradescope."""

from qmlprove.homework.marks import ExerciseMark, Marks, Remark
from qmlprove.script.state import Status

SIGNS: dict[Status, str] = {
    "proved": "+",
    "failed": "x",
    "false": "F",
    "error": "!",
    "undecided": "?",
    "admitted": "-",
}
EXCERPT_WIDTH = 160


def own_mistake(marks: Marks, exercise: ExerciseMark) -> Remark | None:
    """The exercise's mistake, unless it is a remark on the whole file, which is shown once."""
    return None if exercise.mistake in marks.remarks else exercise.mistake


def excerpt(remark: Remark) -> tuple[str, int, int]:
    """As much of the line as is worth showing, and where the place starts and ends in that."""
    line, start = remark.source_line.replace("\t", " "), max(remark.column - 1, 0)
    indent = min(len(line) - len(line.lstrip()), start)
    cut = max(indent, min(start - EXCERPT_WIDTH // 3, len(line) - EXCERPT_WIDTH))
    line, start = line[cut : cut + EXCERPT_WIDTH], start - cut
    return line, start, max(min(start + remark.length, len(line)), start + 1)


def as_text(remark: Remark) -> str:
    lines = [f"line {remark.line}: {remark.message}" if remark.line else remark.message]
    line, start, end = excerpt(remark)
    if line:
        lines += [f"  | {line}", f"  | {' ' * start}{'^' * (end - start)}"]
    return "\n".join([*lines, f"hint: {remark.fix}"] if remark.fix else lines)
