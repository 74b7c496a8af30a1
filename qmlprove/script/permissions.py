"""What an exercise may use. Every proof records what it uses, so that a lemma can hide nothing."""

import re

from qmlprove.errors import Problem, Span
from qmlprove.script.context import Context, Mistake
from qmlprove.script.state import Fact, Proof
from qmlprove.syntax.rulebook import rulebook

ALWAYS_ALLOWED = ("lhs", "rhs", "top", "up", "down", "focus", "rw", "calc", "refl", "symm")
PARTS_OF_ANSWERS = ("==", "sorry", "prove", "refute", "answer")
BY_DEFAULT = ("def", "arith", "cases", "witness")
ON_REQUEST = ("simp", "nbe", "derive")
LOOSE_LINK = "a link that was not checked under `set strict on`"
RESTRICTED_WORDS = {
    **{word: word for word in ("arith", "cases", "witness", *ON_REQUEST)},
    **dict.fromkeys(["def", "unfold", "fold"], "def"),
}
ADVISED_STEP = re.compile(r"`(?:rw (?:<- )?(\w+)|unfold )")


def is_rule(name: str) -> bool:
    """Whether the name means a rule or a tactic after `by` or `allow`."""
    return name in rulebook() or name in BY_DEFAULT or name in ON_REQUEST


def needed_for(tactic: str) -> str | None:
    """The name that an exercise must allow. A tactic that no list here knows is forbidden."""
    if tactic in ALWAYS_ALLOWED or tactic in PARTS_OF_ANSWERS:
        return None
    return RESTRICTED_WORDS.get(tactic, tactic)


def may(proof: Proof | None, name: str) -> bool:
    """Whether the proof may use a rule or a tactic."""
    if not (proof and proof.rubric):
        return True
    if name == LOOSE_LINK:
        return not proof.strict
    allow = proof.rubric.allow
    return name in BY_DEFAULT or name in rulebook() if allow is None else name in allow


def obstacle(proof: Proof | None, name: str, fact: Fact) -> str | None:
    """The theorem itself, or something that it rests on, if the proof may not use that."""
    if not (proof and proof.rubric):
        return None
    allow = proof.rubric.allow
    pending, seen = [(name, fact)], set[int]()
    while pending:
        name, fact = pending.pop()
        if id(fact) in seen or name in (allow or ()):
            continue
        seen.add(id(fact))
        if fact.imported or (fact.is_exercise and allow is not None):
            return name
        if not fact.is_exercise:
            lemma = fact.result().proof
            if forbidden := [used for used in lemma.uses if not may(proof, used)]:
                return min(forbidden)
            pending += lemma.cites.items()
    return None


def use(context: Context, name: str, span: Span | None = None) -> None:
    proof = context.proof
    if not may(proof, name):
        raise forbidden(proof, name, f"`{name}` is not allowed in this exercise", span)
    if name not in proof.uses:
        context.update(uses=proof.uses | {name})


def cite(context: Context, name: str, fact: Fact) -> None:
    proof = context.proof
    if proof.cites.get(name) is fact:
        return
    if found := obstacle(proof, name, fact):
        cause = f"`{name}` is not allowed in this exercise"
        if found == LOOSE_LINK:
            fix = "state the lemma just above this exercise"
            raise Mistake("a lemma is not strict", f"{cause}, since it rests on {found}", fix=fix)
        if found != name:
            cause += f", since it rests on `{found}`"
        raise forbidden(proof, found, cause)
    context.update(cites={**proof.cites, name: fact})


def within_limits(proof: Proof, problem: Problem) -> Problem:
    """Withdraw advice to take a step that the exercise does not allow."""
    advised = [rule or "def" for rule in ADVISED_STEP.findall(problem.fix or "")]
    if any(is_rule(name) and not may(proof, name) for name in advised):
        problem.fix = "`rules` lists the rewrites that are allowed"
    return problem


def forbidden(proof: Proof, name: str, cause: str, span: Span | None = None) -> Mistake:
    assert proof.rubric
    if proof.rubric.allow is None:
        allowed = f"every rule, {', '.join(BY_DEFAULT)} and the earlier exercises"
    else:
        allowed = ", ".join(sorted(proof.rubric.allow)) or "none"
    return Mistake(f"`{name}` is not allowed", cause, fix=f"it allows {allowed}", span=span)
