"""`hint`: a next step that is known to lead to `qed`, because the whole way has been walked.

The next step depends on the goal alone, so to follow hints is to follow one plan to its end.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from qmlprove.errors import Problem
from qmlprove.kernel.terms import Definition, definitions_in
from qmlprove.limits import Budget
from qmlprove.syntax.rulebook import rulebook
from qmlprove.tactics.arith import arith
from qmlprove.tactics.cases import cases, undecided_variable
from qmlprove.tactics.goal import Goal
from qmlprove.tactics.moves import BETA, CONVERSIONS, ETA, LINEARITY
from qmlprove.tactics.rewrite import Law, command_for, rewrites
from qmlprove.tactics.unfold import unfold

FINISHING_MATCHES = 8


class Suggestion(NamedTuple):
    command: str
    goal: Goal


class Planner:
    """Plans with `definitions` and `theorems`, and with the rules and tactics that it `may` use."""

    def __init__(
        self,
        definitions: Mapping[str, Definition],
        theorems: Sequence[Law],
        may: Callable[[str], bool],
        budget: Budget,
    ) -> None:
        self.definitions, self.theorems, self.may, self.budget = definitions, theorems, may, budget

    def plan(self, goal: Goal, most: int) -> list[Suggestion] | None:
        """At most so many steps, after which the sides are the same."""
        steps: list[Suggestion] = []
        with suppress(Problem):
            while not goal.met:
                self.budget.spend(goal.term(0).size + goal.term(1).size)
                step = (None if steps else self._finish(goal)) or self._next(goal)
                if step is None:
                    return self._cut_short(steps)
                if len(steps) == most:
                    return None
                steps.append(step)
                goal = step.goal
            return steps
        return None

    def _cut_short(self, steps: list[Suggestion]) -> list[Suggestion] | None:
        """Rescue a failed plan, if one more rewrite would have finished it at some earlier step."""
        for count, (_, goal) in enumerate(steps, 1):
            self.budget.spend(len(rulebook()) * (goal.term(0).size + goal.term(1).size))
            if last := self._finish(goal):
                return [*steps[:count], last]
        return None

    def _laws(self, names: Sequence[str]) -> list[Law]:
        return [rulebook()[name] for name in names if self.may(name)]

    def _finish(self, goal: Goal) -> Suggestion | None:
        """One rewrite that makes the sides the same."""
        for backward in (False, True):
            rules = [name for name, entry in rulebook().items() if entry.forms]
            for law in [*self._laws(rules), *self.theorems]:
                matches = islice(rewrites(goal, law, backward), FINISHING_MATCHES)
                for number, after in enumerate(matches, 1):
                    if after.met:
                        return Suggestion(command_for(law, backward, number), after)
        return None

    def _next(self, goal: Goal) -> Suggestion | None:
        for step in self._simplifications(goal):
            if step.goal is not goal:
                return step
        if goal.side is not None:
            return Suggestion("top", goal.at(None))
        variable = undecided_variable(goal.term(0), goal.term(1))
        if variable and self.may("cases") and variable.name in goal.statement.context:
            command = f"cases {variable.name}"
            return Suggestion(command, goal.converted(partial(cases, variable=variable), command))
        return None

    def _simplifications(self, goal: Goal) -> Iterator[Suggestion]:
        yield from self._contractions(goal)
        yield from self._rewrites(goal, BETA)
        if self.may("arith"):
            yield Suggestion("arith", goal.converted(partial(arith, budget=self.budget), "arith"))
        called = [d for site in goal.focus() for d in definitions_in(site.place.focus)]
        called = [d for d in called if self.definitions.get(d.name) is d and self.may("def")]
        if called:
            definition = max(called, key=lambda d: d.height)
            unfolding = partial(unfold, definition=definition, budget=self.budget)
            yield Suggestion(f"unfold {definition.name}", goal.converted(unfolding, "def"))
        yield from self._rewrites(goal, (*CONVERSIONS, *LINEARITY))

    def _rewrites(self, goal: Goal, names: Sequence[str]) -> Iterator[Suggestion]:
        for law in self._laws(names):
            for after in islice(rewrites(goal, law), 1):
                yield Suggestion(command_for(law, False, 1), after)

    def _contractions(self, goal: Goal) -> Iterator[Suggestion]:
        """η undoes `cases`, so it is suggested only where it finishes the proof."""
        first, current = None, goal
        while step := next(self._rewrites(current, ETA), None):
            first, current = first or step, step.goal
            if current.met:
                yield first
                return
