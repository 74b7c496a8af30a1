"""CSV files as spreadsheets and course sites write them, in any of their dialects."""

import codecs
import csv
import re
from collections.abc import Iterator
from fractions import Fraction
from io import StringIO
from pathlib import Path

from qmlprove.errors import Problem
from qmlprove.syntax.source import Unreadable, encoding_of, read_bytes


class Table:
    """`rows` can be changed, and are then written back in the dialect that they came in."""

    def __init__(self, path: Path) -> None:
        try:
            data = read_bytes(path)
            text = data.decode(encoding_of(data)).removeprefix("\ufeff")
        except Unreadable as problem:
            raise Unreadable(f"{path}: {problem.cause}", fix="export it as CSV") from None
        lines = (line for line in text.splitlines() if line.strip() and not line.startswith("#"))
        head = re.sub('"[^"]*"', "", next(lines, ""))
        self.path, self.delimiter = path, max(",;\t", key=head.count)
        self.has_mark, self.newline = (
            data.startswith(codecs.BOM_UTF8),
            "\r\n" if "\r" in text else "\n",
        )
        self.rows: list[list[str]] = []
        self.lines: list[int] = []
        reader = csv.reader(StringIO(text, newline=""), delimiter=self.delimiter)
        try:
            for row in reader:
                self.rows.append(row)
                self.lines.append(reader.line_num)
        except csv.Error as error:
            raise Unreadable(f"{path}:{reader.line_num}: this is not CSV: {error}") from None

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        """The rows that are not empty, with their places."""
        return ((place, row) for place, row in enumerate(self.rows) if any(map(str.strip, row)))

    def fault(self, place: int, column: int, cause: str, fix: str | None = None) -> Problem:
        line = self.lines[place] if self.lines else 1
        return Problem(f"{self.path}:{line}, column {column + 1}: {cause}", fix=fix)

    def contents(self) -> bytes:
        text = StringIO()
        csv.writer(text, delimiter=self.delimiter, lineterminator=self.newline).writerows(self.rows)
        return text.getvalue().encode("utf-8-sig" if self.has_mark else "utf-8", "replace")


def as_number(cell: str) -> Fraction | None:
    text = cell.strip().replace("−", "-")
    return (
        Fraction(text.replace(",", "."))
        if re.fullmatch(r"[-+]?[0-9]{1,9}([.,][0-9]{1,9})?", text)
        else None
    )
