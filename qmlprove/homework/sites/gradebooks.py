"""Fills in one column of Canvas's gradebook, or of Moodle's grading worksheet."""

import re
from fractions import Fraction
from html import escape
from pathlib import Path

from qmlprove.homework.grading import Grade, out_of, rounded
from qmlprove.homework.spreadsheets import Table, as_number
from qmlprove.homework.students import Student

CANVAS_ASSIGNMENT = re.compile(r"(.*) \(([0-9]+)\)")
MOODLE_GRADE = ("Grade", "Bewertung", "Note", "Calificación", "Valutazione", "Cijfer", "Nota")
MOODLE_GROUP = ("Group", "Gruppe", "Groupe", "Grupo", "Gruppo", "Groep")
MOODLE_COMMENTS = ("Feedback comments", "Feedback als Kommentar", "Feedback par commentaires")
NO_EXPORT = "this is neither a gradebook of Canvas nor a grading worksheet of Moodle"


class SiteGradebook:
    """Every other cell stays as it is, and so does that of a student who handed nothing in."""

    def __init__(self, path: Path, column: str | None, sheet_name: str) -> None:
        self.table = table = Table(path)
        rows = [row for _, row in table]
        self.head = head = [cell.strip() for cell in next(iter(rows), [])]
        for row in rows:
            row += [""] * (len(head) - len(row))
        self.is_canvas = head[:2] == ["Student", "ID"] or head[:3] == [
            "LastName",
            "FirstName",
            "ID",
        ]
        if self.is_canvas:
            self.column = self._canvas_column(column, sheet_name)
            self.rows = {row[head.index("ID")].strip(): row for row in rows[1:]}
            self.most = next((r[self.column] for r in rows if "Points Possible" in r[0]), "")
        else:
            self.column = self._named(*([column] if column else MOODLE_GRADE))
            self.rows = {found[0]: r for r in rows[1:] if (found := re.search("[0-9]+$", r[0]))}
            if self.column < 0 or not self.rows or self.column + 1 == len(head):
                fix = "name its column of grades with --column" if self.rows else None
                raise table.fault(0, 0, NO_EXPORT, fix)
            self.most = rows[1][self.column + 1]
            if as_number(self.most) is None:
                raise table.fault(1, self.column + 1, "expected the maximum grade, as a number")
        self.rows.pop("", None)

    def _named(self, *names: str) -> int:
        return next((place for place, name in enumerate(self.head) if name in names), -1)

    def _canvas_column(self, wanted: str | None, sheet_name: str) -> int:
        columns = {
            n: m for n, name in enumerate(self.head) if (m := CANVAS_ASSIGNMENT.fullmatch(name))
        }

        def plain(text: str) -> str:
            return re.sub(r"[\W_]", "", text).casefold()

        found = [
            n
            for n, m in columns.items()
            if plain(wanted or sheet_name) in map(plain, (m[0], *m.groups()))
        ]
        if len(found := found or ([] if wanted else list(columns))) != 1:
            listed = "; ".join(match[0] for match in columns.values()) or "none"
            cause = (
                f"there is no one column `{wanted}`" if wanted else "which column is this sheet's?"
            )
            raise self.table.fault(0, 0, cause, f"give --column, with one of: {listed}")
        return found[0]

    def members(self, student: Student) -> list[Student]:
        """Those who get this mark. Moodle names a group's folder after the group."""
        group = -1 if self.is_canvas else self._named(*MOODLE_GROUP)
        rows = self.rows.items() if group >= 0 else ()
        named = [number for number, row in rows if row[group].replace("_", " ") == student.name]
        numbers = named or [student.id] * (student.id in self.rows)
        return [
            Student(self.rows[number][0 if self.is_canvas else 1], number) for number in numbers
        ]

    def add(self, grade: Grade) -> bool:
        """False if it has no row for this student."""
        marks, most, upload = (
            grade.counted.marks,
            as_number(self.most),
            grade.counted.reading.upload,
        )
        if not upload or upload.site != ("Canvas" if self.is_canvas else "Moodle"):
            return False
        scale = most / marks.points if most and marks.points else Fraction(1)
        score = str(rounded(marks.score * scale)).replace(".", "," if "," in self.most else ".")
        comments = -1 if self.is_canvas else self._named(*MOODLE_COMMENTS)
        for member in (members := self.members(grade.student)):
            row = self.rows[member.id]
            row[self.column] = score
            if comments >= 0 and not row[comments]:
                parts = (
                    f"{each.name} {out_of(each.score, each.points)}" for each in marks.exercises
                )
                row[comments] = escape(f"Marks: {', '.join(parts)}")
        return bool(members)

    def contents(self) -> bytes:
        return self.table.contents()
