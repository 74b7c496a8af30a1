"""`qmlprove grade`."""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path
from textwrap import indent
from typing import Any

from qmlprove.errors import Exit
from qmlprove.homework.gradebook import Gradebook
from qmlprove.homework.grading import Grade, MarkedFile, grades, out_of, rounded
from qmlprove.homework.marks import Remark
from qmlprove.homework.reports.text import SIGNS, as_text, own_mistake
from qmlprove.homework.sheet import read_sheet
from qmlprove.homework.uploads import Portfolio, by_student, find
from qmlprove.script.exercises.scores import number
from qmlprove.storage import Unwritable, require_distinct, write_atomically
from qmlprove.syntax.source import open_source
from qmlprove.terminal.console import Console
from qmlprove.terminal.reports import ROLES

BAR_WIDTH = 30
NAME_WIDTH = 32


def main(arguments: Namespace, console: Console) -> Exit:
    sheet = read_sheet(open_source(arguments.sheet))
    with ExitStack() as open_files:
        outputs = filter(None, [arguments.csv, arguments.html])
        portfolios = by_student(find(arguments.submissions, open_files, outputs=outputs))
        gradebook, pages = Gradebook(), None
        if arguments.html:
            from qmlprove.homework.reports.class_page import CoursePages

            pages = CoursePages(arguments.html, arguments.sheet.name)
        if arguments.csv:
            require_distinct(arguments.csv, arguments.sheet, *map(Path, arguments.submissions))
            _require_place(arguments.csv)
        report = _Json(console) if arguments.json else _MarkTable(console, portfolios)
        progress = console if console.is_terminal else Console(sys.stderr)
        open_files.callback(progress.status, "")
        status = Exit.WELL
        progress.status(_bar(0, len(portfolios)))
        for done, grade in enumerate(grades(sheet, portfolios), 1):
            report.add(grade, last=done == len(portfolios))
            if arguments.csv:
                gradebook.add(grade)
            if pages:
                pages.add(grade)
            status = Exit.worst([status, *(file.exit for file in grade.files)])
            progress.status(_bar(done, len(portfolios)))
    if arguments.csv:
        write_atomically(arguments.csv, gradebook.contents())
    if pages:
        pages.finish()
    if not arguments.json:
        for what, path in [("gradebook", arguments.csv), ("class page", pages and pages.index)]:
            if path:
                console.say(f"{what}: {path}")
    return status


def _require_place(output: Path) -> None:
    """Fail before marking starts if the output cannot be written."""
    if output.is_dir():
        raise Unwritable(f"{output} cannot be written: it is a folder")
    if not output.parent.is_dir():
        raise Unwritable(f"{output} cannot be written: there is no folder {output.parent}")


def _bar(done: int, total: int) -> str:
    return f"[{'#' * (BAR_WIDTH * done // total):.<{BAR_WIDTH}}] {done:,} of {total:,} students"


def _one_line(text: str) -> str:
    return text.replace("\n", " ")


class _MarkTable:
    """A row for each student, and under it their files if there are several."""

    def __init__(self, console: Console, portfolios: Sequence[Portfolio]) -> None:
        self.console = console
        self.alone = len(portfolios) == 1
        labels = ["student", *(" ".join(portfolio.student) for portfolio in portfolios)]
        self.width = min(max(map(len, labels)), NAME_WIDTH)
        self.students, self.total = 0, Fraction()
        self.unread = self.undecided = 0

    def add(self, grade: Grade, *, last: bool) -> None:
        console, marks = self.console, grade.counted.marks
        if not self.students:
            console.write(console.paint(f"{'student':<{self.width}}  score  exercises", "bold"))
        self.students, self.total = self.students + 1, self.total + marks.score
        self.unread += sum(file.exit is Exit.UNUSABLE for file in grade.files)
        self.undecided += sum(file.exit is Exit.UNDECIDED for file in grade.files)
        label = f"{_one_line(' '.join(grade.student)):<{self.width}}  {rounded(marks.score):>5}  "
        signs = "".join(
            console.paint(SIGNS[each.status], ROLES.get(each.status, "error"))
            for each in marks.exercises
        )
        notes = console.paint(_one_line("; ".join(grade.notes)))
        console.write(f"{console.paint(label)}{signs}  {notes}".rstrip())
        for file in grade.files if grade.others else ():
            outcome = file.alert or out_of(file.marks.score, file.marks.points)
            counted = ", counted" if file is grade.counted else ""
            console.write(console.paint(_one_line(f"  {file.reading.file}: {outcome}{counted}")))
        if last:
            self._close(grade.counted)

    def _close(self, file: MarkedFile) -> None:
        console = self.console
        console.say("\n" + "  ".join(f"{sign} {status}" for status, sign in SIGNS.items()))
        score = out_of(self.total / self.students, file.marks.points)
        if self.alone:
            self._feedback(file)
        parts = [f"score {score}" if self.alone else f"{self.students:,} students, mean {score}"]
        for files, what in [(self.unread, "not marked"), (self.undecided, "flagged as undecided")]:
            if files:
                parts.append(f"{files:,} file{'s' * (files != 1)} {what}")
        console.say("; ".join(parts), "bold")

    def _feedback(self, file: MarkedFile) -> None:
        console = self.console
        for remark in file.marks.remarks:
            console.write(console.paint(f"\n{as_text(remark)}"))
        for exercise in file.marks.exercises:
            if mistake := own_mistake(file.marks, exercise):
                role = ROLES.get(exercise.status, "error")
                console.say(f"\n{exercise.name}: {exercise.status}", role)
                console.write(console.paint(indent(as_text(mistake), "  ")))
        console.write()


class _Json:
    """One document, written a submission at a time."""

    def __init__(self, console: Console) -> None:
        self.console = console
        console.write('{"submissions": [')

    def add(self, grade: Grade, *, last: bool) -> None:
        entries = ",\n".join(f"  {json.dumps(_entry(grade, file))}" for file in grade.files)
        self.console.write(entries + ("\n]}" if last else ","))


def _entry(grade: Grade, file: MarkedFile) -> dict[str, Any]:
    reading, marks = file
    return {
        "file": reading.file,
        "student": grade.student.name,
        "id": grade.student.id or None,
        "late": reading.late,
        "counted": file is grade.counted,
        "score": number(marks.score),
        "points": number(marks.points),
        "flagged": marks.flagged,
        "error": reading.fault.message if reading.fault else None,
        "remarks": [_remark(remark) for remark in file.marks.remarks],
        "exercises": [
            {
                "name": exercise.name,
                "status": exercise.status,
                "score": number(exercise.score),
                "points": number(exercise.points),
                **(_remark(exercise.mistake) if exercise.mistake else {}),
            }
            for exercise in marks.exercises
        ],
    }


def _remark(remark: Remark) -> dict[str, Any]:
    place = {"line": remark.line, "column": remark.column} if remark.line else {}
    return {**place, "message": remark.message + (f"\nhint: {remark.fix}" if remark.fix else "")}
