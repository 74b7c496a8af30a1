import csv
import re

import pytest

from tests.support.classes import (
    BLANK,
    HALF,
    PDF,
    RIGHT,
    SECOND,
    TEMPLATE,
    grade,
    graded,
    write,
    zipped,
)


def gradebook(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


README = "passed over `ann_LATE_1_101_readme.txt`: it has no better answer"


def test_json_names_files_as_given(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(write(tmp_path, {"a.qmlp": HALF, "all.zip": zipped({"in/b.txt": RIGHT})}))
    status, [a, b] = graded(tmp_path, capsys, "./a.qmlp", "all.zip")
    assert status == 0
    assert [(s["file"], s["score"]) for s in (a, b)] == [
        ("./a.qmlp", 1.5),
        ("all.zip/in/b.txt", 3.5),
    ]
    assert [(e["name"], e["status"], e["score"], e.get("line")) for e in a["exercises"]] == [
        ("first", "proved", 1.5, None),
        ("second", "failed", 0, 12),
    ]


def test_an_unreadable_file_is_listed_and_sets_the_status(tmp_path, capsys):
    write(tmp_path, {"class/a.pdf": PDF, "class/b.qmlp": RIGHT})
    status, [a, b] = graded(tmp_path, capsys, tmp_path / "class")
    assert (status, a["score"], b["score"], b["error"]) == (2, 0, 3.5, None)
    assert "PDF" in a["error"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nobody.qmlp"], "nobody.qmlp: cannot be read"),
        (["--csv", "sheet.qmlp"], "is an input"),
        (["--csv", "no/marks.csv"], "there is no folder"),
        (["--html", "a.qmlp"], "cannot be made a folder"),
    ],
)
def test_bad_usage_stops_before_any_marking(tmp_path, capsys, monkeypatch, arguments, cause):
    monkeypatch.chdir(write(tmp_path, {"a.qmlp": RIGHT}))
    assert grade(tmp_path, "a.qmlp", *arguments) == 2
    out, err = capsys.readouterr()
    assert not out
    assert cause in err


def test_the_best_answers_count_and_what_is_passed_over_is_said(tmp_path, capsys):
    files = {
        "ann_1_99_hw.qmlp": TEMPLATE.format("sorry", SECOND),
        "ann_LATE_1_100_hw-1.qmlp": HALF,
        "ann_LATE_1_101_readme.txt": "Sorry that it is late.",
        "ann_2_50_hw.qmlp": BLANK,
        "Bob_3_assignsubmission_file/hw.qmlp": RIGHT,
        "Bob_3_assignsubmission_file/hw (1).qmlp": HALF,
        "Cy_4_assignsubmission_file/a.qmlp": BLANK,
        "Cy_4_assignsubmission_file/b.qmlp": RIGHT,
    }
    folder = write(tmp_path / "class", files)
    _, listed = graded(tmp_path, capsys, folder, "--csv", tmp_path / "marks.csv")
    assert (len(listed), sum(entry["counted"] for entry in listed)) == (8, 4)
    head, *rows = gradebook(tmp_path / "marks.csv")
    assert head == [
        "student",
        "id",
        "score",
        "out of",
        "first (1.5)",
        "second (2)",
        "file",
        "notes",
    ]
    assert [[*row[:3], row[-1]] for row in rows] == [
        ["Bob", "3", "3.5", "passed over `hw (1).qmlp`: it has no better answer"],
        ["Cy", "4", "3.5", "passed over `a.qmlp`: it has no better answer"],
        ["ann", "1", "3.5", "late; took the best answers from 2 files; " + README],
        ["ann", "2", "0", ""],
    ]


def test_no_cell_is_a_formula(tmp_path):
    names = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "\r=1", "a\n=1", "a;=1", '"=1', "＝1"]
    members = {f"{name}_{n}_assignsubmission_file/a.qmlp": BLANK for n, name in enumerate(names)}
    write(tmp_path, {"all.zip": zipped(members)})
    assert grade(tmp_path, tmp_path / "all.zip", "--csv", tmp_path / "marks.csv") == 0
    for delimiter in ",;\t":
        rows = gradebook(tmp_path / "marks.csv", delimiter)
        assert len(rows) == 1 + len(names)
        assert not [cell for row in rows for cell in row if re.match(r"\s*[-=+@＝]", cell)]


def test_outputs_are_not_marked_next_time(tmp_path, capsys):
    folder = write(tmp_path / "class", {"a.qmlp": RIGHT})
    arguments = folder, "--csv", folder / "marks.csv", "--html", folder / "pages"
    assert graded(tmp_path, capsys, *arguments) == graded(tmp_path, capsys, *arguments)


def test_the_table(tmp_path, capsys):
    files = {"ann_1_2_a.qmlp": HALF, "b\x1b[2J.qmlp": BLANK, "cy.pdf": PDF}
    grade(tmp_path, write(tmp_path, {"all.zip": zipped(files)}) / "all.zip")
    lines = capsys.readouterr().out.splitlines()
    assert lines[:4] + lines[-1:] == [
        "student  score  exercises",
        "ann 1      1.5  +x",
        "b?[2J        0  --",
        "cy.pdf       0  !!  not marked: this is a PDF file, not plain text",
        "3 students, mean 0.5/3.5; 1 file not marked; 1 to look at",
    ]


def test_one_student_gets_the_feedback_too(tmp_path, capsys):
    grade(tmp_path, write(tmp_path, {"a.qmlp": HALF}) / "a.qmlp")
    assert re.search(r"second: failed\n  line 12: .*\| rw if_true\n", capsys.readouterr().out, re.S)
