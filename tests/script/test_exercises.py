import pytest

from qmlprove.script.completion import words_after
from tests.support.scripts import errors, run, statuses
from tests.support.sessions import session_after, typed

QNOT = "def qnot x = ifo x then false else true\n"
TWICE = QNOT + "exercise twice x : qnot (qnot x) == x\n"
FLIP = QNOT + "exercise flip : def f (x : Q2)\n"
STRICT = "set strict on\nexercise e : (ifo true then true else true, qnot true) == (true, false)\n"


def only_error(text):
    (message,) = errors(run(text))
    return message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TWICE + "lhs\npoints 2", "before any step"),
        (TWICE + "lhs\nallow nbe\nnbe", "before any step"),
        (TWICE + "allow def\nallow nbe\nnbe", "has its `allow` already"),
        (TWICE + "allow if_ture", "if_true"),
        (TWICE + "allow qnot", "`def` allows"),
        (TWICE + "allow sorry", "no rule, tactic or earlier theorem"),
        (TWICE + "points -1", "a number of points"),
        (TWICE + "allow\nunfold qnot", "`def` is not allowed"),
        (TWICE + "allow def\ncases x", "`cases` is not allowed"),
        (TWICE + "require isometry", "asks for a definition"),
        (TWICE + "prove", "stated with ==?"),
        (TWICE + "answer x", "asks for a definition"),
        ("theorem t x : x == x\npoints 2", "belongs to an exercise"),
        ("theorem t x : x ==? x", "only an exercise"),
        ("lemma witness x : x == x", "name of a rule"),
        ("exercise e x : x ==? x", "start with `prove` or `refute`"),
        ("exercise e x : x ==? x\nrefute", "the equation is true"),
        ("exercise e x : x ==? -x\nprove", "differ at x := false"),
        ("exercise e x : x ==? x\nprove\nrefute", "first step"),
        ("exercise e : def f x", "needs a type"),
        (QNOT + "exercise e : def qnot (x : Q2)", "taken already"),
        (FLIP + "answer x", "no `require`"),
        (FLIP + "require isometry", "write `answer`"),
        (FLIP + "require f x == qnot x\nanswer x", "differ at x := false"),
        (FLIP + "require f x != x\nanswer x", "equal on every input"),
        (FLIP + "require f x == x\nanswer (x, x)", "has no type"),
        (FLIP + "require isometry\nanswer 2 * x", "norm 2"),
        (FLIP + "allow\nrequire isometry\nanswer qnot x", "may not call `qnot`"),
        (FLIP + "require isometry\nanswer x\nanswer x", "closed the goal"),
        (FLIP + "require isometry\nanswer x\nqed\ngoal f x == x", "`f` is not defined"),
    ],
)
def test_refusals(text, message):
    assert message in only_error(text + "\nqed")


def test_a_question_is_not_given_away():
    report = run("exercise a x : x ==? -x\nsorry\nqed\nexercise b x : x ==? x\nsorry\nqed")
    assert [result.status for result in report.results] == ["admitted", "admitted"]
    assert not report.diagnostics


def test_allow_runs_over_lines_and_takes_the_words_of_commands():
    text = TWICE + "allow rw, unfold,\n  def, if_if,\n  simp\npoints 0.5\nsimp\nqed"
    assert statuses(text) == {"twice": "proved"}


def test_the_new_words_are_still_names():
    text = """
        def answer points allow = (allow, points)
        theorem require :
          prove == prove
        qed
        theorem refute : (x, y) == answer y x
          unfold answer
        qed
        exercise e : answer true false ==
          answer true false
        qed
    """
    assert set(statuses(text).values()) == {"proved"}
    assert not errors(run("def f a b = (a, b)\ndef g x points = f x\n  points"))


@pytest.mark.parametrize(
    ("link", "holds"),
    [
        ("(true, qnot true) by if_true", True),
        ("(true, ifo true then qnot true else qnot true) by if_true", False),
        ("(ifo true then true else true, ifo true then qnot true else true) by if_true", True),
        ("(true, qnot true) by if_true, if_false", False),
        ("? by def qnot", True),
    ],
)
def test_strict_links(link, holds):
    text = f"{QNOT}{STRICT}calc (ifo true then true else true, qnot true)\n== {link}\nsorry\nqed"
    assert statuses(text) == {"e": "admitted" if holds else "failed"}


def test_a_strict_link_is_filled_in_by_one_step():
    session = session_after(QNOT + "set strict on\ngoal qnot (qnot x) == x\ncalc qnot (qnot x)")
    assert typed(session, "== ? by def qnot")[0].recorded.count("qnot") == 2


def test_advice_keeps_to_what_is_allowed():
    link = "calc qnot (qnot x) == x by if_true\nqed"
    assert "it follows" in only_error(TWICE + link)
    assert "it follows" not in only_error(TWICE + "allow if_true, def\n" + link)
    assert "unfold" in only_error(TWICE + "rw if_if\nqed")
    assert "unfold" not in only_error(TWICE + "allow if_if\nrw if_if\nqed")


def test_rules_and_completion_keep_to_what_is_allowed():
    lemma = "lemma quick x : qnot (qnot x) == x\nnbe\nqed\n"
    session = session_after(TWICE.replace("exercise", lemma + "exercise") + "allow def, if_if")
    assert typed(session, "rules")[0].choices == ["unfold qnot"]
    assert set(words_after("== x by ", session.state)) == {"def", "if_if"}
    assert {"simp", "cases", "unfold"} & set(words_after("", session.state)) == {"unfold"}


@pytest.mark.parametrize(
    "exercise",
    [
        TWICE + "allow def, if_if, if_true, if_false, eta_if",
        TWICE + "allow simp",
        "exercise e x : (x + zero) + 2*x == 2*x + x\nallow add_comm, add_zero",
        "exercise e x : x != -x\nallow nbe",
    ],
)
def test_hints_lead_to_qed_within_the_limits(exercise):
    session = session_after(exercise)
    for _ in range(20):
        (step,) = typed(session, "hint")[0].choices
        outcomes = typed(session, step)
        assert not any(outcome.refused for outcome in outcomes)
        if step == "qed":
            break
    assert outcomes[-1].results[0].status == "proved"
