from pathlib import Path

import pytest

from qmlprove.script.check import check
from qmlprove.session import journal, tutorial
from qmlprove.syntax.source import Source, read_source
from tests.support.sessions import session_after, typed

QNOT = "def qnot x = ifo x then false else true\n"
SHEET = f"""-- A sheet.
{QNOT}
theorem one : qnot true == false  -- easy
  sorry
qed

theorem two : qnot (qnot true) == qnot false
  rw one
qed
"""


@pytest.fixture(autouse=True)
def in_a_fresh_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(session, name="out.qmlp"):
    assert not typed(session, f"save {name}")[0].refused
    return Path(name).read_text(encoding="utf-8")


def statuses(text):
    return {result.name: result.status for result in check(Source(text, "test")).results}


def test_a_saved_script_has_no_slips_and_no_undone_steps():
    session = session_after("def qnot x = x\n" + QNOT)
    typed(session, "goal qnot x == x\nunfold qnot\nqed\ngoal x == x\nabort\nnf qnot true")
    typed(session, "-- negation twice\ntheorem t x : qnot (qnot x) == x\nrw add_comm\nsimp\nundo")
    typed(session, "rules\n1\nrhs\nup\nlhs\ndown 1\nup\nrw if_if\ndown 2\nhint")
    assert saved(session) == (
        f"{QNOT}\n-- negation twice\ntheorem t x : qnot (qnot x) == x\n"
        "  unfold qnot\n  lhs\n  rw if_if\n  sorry\nqed\n"
    )


def test_a_filled_in_link_is_saved_with_its_term():
    session = session_after(
        f"{QNOT}theorem t : qnot true == false\ncalc qnot true\n== ? by def qnot, if_true\nqed"
    )
    assert "≡ false  by def qnot, if_true" in saved(session)


def test_an_abandoned_proof_is_saved_as_admitted():
    session = session_after(f"{QNOT}theorem a : qnot true == false\ntheorem b x : x == x\nqed")
    assert statuses(saved(session)) == {"a": "admitted", "b": "proved"}


def test_undo_and_redo_have_no_limit():
    session = session_after("goal x + x == x + x\n" + "rw add_comm\n" * 300)
    end = session.state
    typed(session, "undo\n" * 301)
    assert session.state.proof is None
    assert typed(session, "undo")[0].refused
    typed(session, "redo\n" * 301)
    assert session.state is end


def test_save_does_not_overwrite_what_it_has_not_seen():
    Path("theirs.qmlp").write_text("precious")
    session = session_after(QNOT)
    assert typed(session, "save theirs.qmlp")[0].refused
    saved(session, "mine.qmlp")
    saved(session, "mine.qmlp")
    Path("mine.qmlp").write_text("edited meanwhile")
    assert "has changed" in typed(session, "save mine.qmlp")[0].diagnostics[0].message
    assert Path("theirs.qmlp").read_text() == "precious"
    typed(session, "save! theirs.qmlp")
    assert Path("theirs.qmlp").read_text() == QNOT


def test_a_loaded_script_is_saved_back_unchanged_even_if_it_is_wrong():
    text = "set normalise on\n" + SHEET.replace("rw one", "rw   nonsense (") + "-- the end\n"
    Path("sheet.qmlp").write_text(text)
    session = session_after("")
    typed(session, "load sheet.qmlp")
    assert not session.state.scope.normalise
    assert saved(session, "sheet.qmlp") == text
    typed(session, "theorem literal : false + true != |+>\nwitness\nqed")
    assert statuses(saved(session, "sheet.qmlp"))["literal"] == "proved"


def test_open_finishes_a_proof_in_place_and_rechecks_what_follows():
    Path("sheet.qmlp").write_text(SHEET)
    session = session_after("load sheet.qmlp\nopen one\nunfold qnot")
    assert statuses(saved(session, "sheet.qmlp")) == {"one": "admitted", "two": "admitted"}
    typed(session, "rw if_true\nqed")
    assert session.state.facts["two"].result().status == "proved"
    assert saved(session, "sheet.qmlp") == SHEET.replace("sorry", "unfold qnot\n  rw if_true")


def test_abort_after_open_keeps_the_theorem():
    Path("sheet.qmlp").write_text(SHEET)
    assert saved(session_after("load sheet.qmlp\nopen one\nunfold qnot\nabort")) == SHEET


def test_an_import_is_saved_relative_to_the_new_file():
    Path("lib.qmlp").write_text(QNOT)
    Path("elsewhere").mkdir()
    saved(
        session_after('import "lib.qmlp"\ngoal qnot true == false\nsimp\nqed'), "elsewhere/a.qmlp"
    )
    assert check(read_source(Path("elsewhere/a.qmlp"))).exit == 0


def test_a_journal_is_offered_only_once_its_session_is_dead(tmp_path):
    first, second = journal.Journal(tmp_path), journal.Journal(tmp_path)
    first.write(Source(QNOT, "<input>"), "typed")
    assert second.orphans() == []
    first.lock.release()
    with first.path.open("a") as file:
        file.write('{"typed": "cut sho')
    assert [source.text for source, _ in journal.entries(second.orphans()[0])] == [QNOT]


@pytest.mark.parametrize("path", tutorial.lesson_files(), ids=lambda path: path.stem)
def test_each_lesson_is_one_proved_theorem_with_instructions(path):
    report, lesson = check(read_source(path)), tutorial.read_lesson(path)
    assert [result.status for result in report.results] == ["proved"]
    assert not report.diagnostics
    assert lesson.task
    assert lesson.moral


LEMMA = "lemma mine : qnot true == false\ncalc qnot true\n== ? by def qnot, if_true\nqed\n"


def test_a_typed_lemma_moves_above_the_proof_that_is_opened():
    Path("sheet.qmlp").write_text(SHEET)
    session = session_after(f"load sheet.qmlp\n-- my own\n{LEMMA}open one\nrw mine\nqed")
    text = saved(session, "sheet.qmlp")
    assert list(statuses(text).items()) == [(name, "proved") for name in ("mine", "one", "two")]
    assert "-- my own\nlemma mine" in text
    assert "?" not in text
    assert text.endswith(SHEET[SHEET.index("\n\ntheorem one") :].replace("sorry", "rw mine"))


@pytest.mark.parametrize(
    "addition",
    [
        "lemma mine : qnot true == false\nrw one\nqed",
        "def qnot x = ifo x then false else 1*true",
        "import gates\nlemma mine : X true == false\nsimp\nqed",
    ],
)
def test_what_would_break_or_change_a_meaning_stays_below(addition):
    Path("sheet.qmlp").write_text(SHEET)
    session = session_after(f"load sheet.qmlp\n{addition}")
    assert "cannot use" in typed(session, "open one")[0].output[0].text
    typed(session, "sorry\nqed")
    assert saved(session).startswith(SHEET)


def test_a_bare_save_does_not_empty_a_file_whose_load_was_undone():
    Path("sheet.qmlp").write_text(SHEET)
    assert typed(session_after("load sheet.qmlp\nundo"), "save")[0].refused
    assert Path("sheet.qmlp").read_text() == SHEET


def test_a_file_that_is_loaded_again_is_not_doubled():
    Path("sheet.qmlp").write_text(SHEET)
    session = session_after("load sheet.qmlp")
    edited = SHEET.replace("sorry", "simp")
    Path("sheet.qmlp").write_text(edited)
    typed(session, "load sheet.qmlp")
    assert saved(session, "sheet.qmlp") == edited


def test_a_setting_outlives_an_aborted_proof_without_its_indentation():
    assert saved(session_after("goal x == x\nset strict on\nabort")) == "set strict on\n"


def test_a_bare_save_does_not_merge_two_files_into_one_of_them():
    Path("sheet.qmlp").write_text(SHEET)
    Path("other.qmlp").write_text("def f = true\n")
    assert typed(session_after("load sheet.qmlp\nload other.qmlp"), "save")[0].refused
