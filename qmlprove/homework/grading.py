"""Marks a class, student by student, and chooses the file that counts for each."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from qmlprove.errors import Exit
from qmlprove.homework.marking import unmarked
from qmlprove.homework.marks import Marks, Remark
from qmlprove.homework.pool import mark_all
from qmlprove.homework.sheet import Sheet
from qmlprove.homework.students import Student, copy_number
from qmlprove.homework.uploads import PROOF_START, ListedFile, Portfolio
from qmlprove.script.exercises.scores import number
from qmlprove.syntax.source import Source, Unreadable


class Reading(NamedTuple):
    """What is known of a file before it is marked. If it could not be read, `fault` says why."""

    file: str
    late: bool
    recency: tuple[int, int]
    has_proofs: bool = False
    fault: Remark | None = None


class MarkedFile(NamedTuple):
    reading: Reading
    marks: Marks

    @property
    def exit(self) -> Exit:
        if self.reading.fault:
            return Exit.UNUSABLE
        return Exit.UNDECIDED if self.marks.flagged else Exit.WELL

    @property
    def alert(self) -> str:
        """Why the teacher should look at this file, if they should."""
        if self.reading.fault:
            return f"not marked: {self.reading.fault.message}"
        undecided = [each for each in self.marks.exercises if each.status == "undecided"]
        if not undecided:
            return ""
        first, *more = undecided
        which = f"{first.name} and {len(more)} more" if more else first.name
        why = f": {first.mistake.message.removeprefix('undecided: ')}" if first.mistake else ""
        return f"{which} undecided{why}"


class Grade(NamedTuple):
    """Every file of one student, and the one that goes in the gradebook."""

    student: Student
    files: Sequence[MarkedFile]
    counted: MarkedFile

    @property
    def others(self) -> list[MarkedFile]:
        return [file for file in self.files if file is not self.counted]

    @property
    def choice(self) -> str:
        """Why this file is the one that counts, if there was a choice."""
        if not self.others:
            return ""
        standing = _standing(self.counted)
        if not self.counted.reading.has_proofs:
            return f"none of the {len(self.files)} files has a proof"
        if any(_standing(other) == standing for other in self.others):
            return f"counted the best of {len(self.files)} files, since none is clearly the latest"
        if all(other.reading.has_proofs for other in self.others):
            return f"counted the latest of {len(self.files)} files"
        return f"counted the latest script among {len(self.files)} files"

    @property
    def notes(self) -> list[str]:
        late = "late" if self.counted.reading.late else ""
        return [note for note in (self.counted.alert, late, self.choice) if note]


def grades(sheet: Sheet, portfolios: Sequence[Portfolio]) -> Iterator[Grade]:
    work = (_read(sheet, each) for portfolio in portfolios for each in portfolio.submissions)
    marked = mark_all(sheet, work)
    try:
        for student, submissions in portfolios:
            files = [MarkedFile(*result) for result in islice(marked, len(submissions))]
            yield Grade(student, files, max(files, key=lambda f: (_standing(f), f.marks.score)))
    finally:
        marked.close()


def _standing(file: MarkedFile) -> tuple[bool, bool, tuple[int, int]]:
    return file.reading.has_proofs, not file.reading.fault, file.reading.recency


def _read(sheet: Sheet, submission: ListedFile) -> tuple[Reading, Source | Marks]:
    file, upload = submission.file, submission.upload
    recency = upload.attachment if upload else 0, copy_number(file)
    reading = Reading(file, bool(upload and upload.late), recency)
    try:
        source = submission.source()
    except Unreadable as problem:
        fault = Remark("unreadable file", problem.cause, problem.fix)
        return reading._replace(fault=fault), unmarked(sheet, "error", fault)
    return reading._replace(has_proofs=bool(PROOF_START.search(source.text))), source


def rounded(score: Fraction) -> int | float:
    return number(round(score, 2))


def out_of(score: Fraction, points: Fraction) -> str:
    return f"{rounded(score)}/{rounded(points)}"
