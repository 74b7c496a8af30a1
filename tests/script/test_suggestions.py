import pytest

from qmlprove.script.command import verbs
from qmlprove.script.completion import words_after
from qmlprove.syntax.rulebook import rulebook
from tests.support.sessions import session_after, typed

PRELUDE = """
symbol θ : real
def X q = ifo q then false else true
def Z q = ifo q then -true else false
def H q = ifo q then |-> else |+>
def P q = ifo q then exp(i*θ)*true else false
def cnot c t = ifo c then (true, X t) else (false, t)
def dup x = (x, x)
"""
GOALS = [
    "H (H x) == x",
    "H (X (H x)) == Z x",
    "cnot (cnot (x, y)) == (x, y)",
    "cnot (cnot p) == p",
    "cnot (P x) y == let (a, b) = cnot x y in (P a, b)",
    "(let (a, b) = cnot (H x) (H y) in (H a, H b)) == let (b, a) = cnot y x in (a, b)",
    "dup |+> == 1/sqrt(2)*|00> + 1/sqrt(2)*|11>",
    "(u : Q1) == ()",
    "0*x == x - x",
    "dup |+> != (|+>, |+>)",
    "P x != x",
]


@pytest.mark.parametrize("goal", GOALS)
def test_following_hints_alone_finishes_the_proof(goal):
    session = session_after(f"{PRELUDE}\ntheorem t : {goal}")
    for _ in range(200):
        (suggestion,) = typed(session, "hint")[0].output
        assert "nbe" not in suggestion.text
        assert not any(outcome.refused for outcome in typed(session, suggestion.text))
        if not session.state.proof:
            break
    assert session.state.facts["t"].result().status == "proved"


@pytest.mark.parametrize("goal", GOALS)
def test_every_listed_rewrite_replays_as_printed(goal):
    session = session_after(f"{PRELUDE}\ngoal {goal}")
    for _ in range(3):
        choices = typed(session, "rules")[0].choices
        for command in choices:
            assert not typed(session, command)[0].refused, command
            typed(session, "undo")
        if choices:
            typed(session, "rules")
            assert not typed(session, "1")[0].refused


def test_a_hint_prefers_theorems_that_finish_the_proof():
    session = session_after("import gates\ngoal H (T (T (Sdg (H x)))) == x")
    assert typed(session, "hint")[0].output[0].text == "rw T_T  -- 3 steps from qed"


def test_a_number_from_an_old_list_is_refused():
    session = session_after(f"{PRELUDE}\ngoal H (H x) == x\nrules\nunfold H")
    assert typed(session, "1")[0].refused


def test_there_is_no_hint_for_a_false_goal():
    session = session_after(f"{PRELUDE}\ngoal X x == x")
    assert "x := false" in typed(session, "hint")[0].diagnostics[0].message


@pytest.mark.parametrize("name", rulebook())
def test_help_shows_each_rule_with_an_example(name):
    output = typed(session_after(""), f"help {name}")[0].output
    assert rulebook()[name].equations[0].split("≡")[0].strip() in output[1].text
    assert "≡" in output[-1].text or "≈" in output[-1].text


def test_help_knows_every_command():
    assert [word for word, verb in verbs().items() if not verb.summary] == ["=="]


def test_after_rw_only_the_rules_that_fit_are_offered():
    state = session_after(f"{PRELUDE}\ngoal X (X x) == x\nunfold X").state
    assert words_after("rw ", state) == {"if_if": rulebook()["if_if"].equations[0]}
    assert "if_true" in words_after("rw <- ", state)
    assert words_after("unfold ", state)["cnot"] == "cnot : Q2 ⊗ Q2 → Q2 ⊗ Q2"
