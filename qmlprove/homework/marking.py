"""Marks a submission by going through the sheet. The student supplies proofs, and nothing else."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from qmlprove import limits
from qmlprove.errors import Span
from qmlprove.homework.marks import ExerciseMark, Marks, Remark
from qmlprove.homework.remarks import REMARKS, Remarks, kind_of, placed
from qmlprove.homework.sheet import Consequence, Exercise, Sheet
from qmlprove.homework.submission import Section, Submission
from qmlprove.script import engine
from qmlprove.script.command import END_OF_TEXT, UNKNOWN, Command, Role
from qmlprove.script.commands import close, theorem
from qmlprove.script.context import Options, Outcome
from qmlprove.script.exercises import permissions
from qmlprove.script.state import Fact, Result, State, Status
from qmlprove.syntax.source import Source

MARKING = Options(marking=True)


def mark(
    sheet: Sheet, submission: Source, on_exercise: Callable[[ExerciseMark], None] | None = None
) -> Marks:
    """`on_exercise` hears of each mark as soon as it is settled."""
    if len(submission.text) > limits.MARKED_CHARACTERS:
        limit = limits.exceeded("the characters in a submission", limits.MARKED_CHARACTERS)
        return unmarked(sheet, "undecided", Remark("a limit was reached", limit.cause))
    marker, marks = Marker(sheet, submission), []
    for found in marker.marks():
        marks.append(found)
        if on_exercise:
            on_exercise(found)
    return Marks(tuple(marks), marker.remarks.all())


def unmarked(sheet: Sheet, status: Status, remark: Remark) -> Marks:
    marks = (_mark_of(exercise, status, remark) for exercise in sheet.exercises)
    return Marks(tuple(mark._replace(score=Fraction()) for mark in marks), (remark,))


def _mark_of(exercise: Exercise, status: Status, mistake: Remark | None) -> ExerciseMark:
    score = exercise.points * (status == "proved")
    return ExerciseMark(exercise.name, exercise.statement, status, score, exercise.points, mistake)


class Attempt:
    """One proof being marked. Errors that lie in the sheet's text are reported at `place`."""

    def __init__(self, state: State, source: Source, place: Span) -> None:
        self.state, self.source, self.place = state, source, place
        self.result: Result | None = None
        self.mistake: Remark | None = None

    def run(self, command: Command) -> None:
        self._note(engine.run(self.state, command, MARKING))

    def end(self) -> Result:
        if self.result is None:
            self._note(engine.end_of_text(self.state, self.source, MARKING))
        assert self.result
        return self.result

    def _note(self, outcome: Outcome) -> None:
        self.state, self.result = outcome.state, next(iter(outcome.results), None)
        proof = self.result.proof if self.result else self.state.proof
        if proof and proof.failure and not self.mistake:
            found = proof.failure[1]
            span = found.span if found.source is self.source else self.place
            message = (
                "this proof has no `qed`" if outcome.command.verb is END_OF_TEXT else found.message
            )
            self.mistake = placed(kind_of(outcome), message, self.source, span, found.fix)
        if self.result and self.result.status == "admitted":
            self.mistake = self._admission(self.result)

    def _admission(self, result: Result) -> Remark:
        for command in result.proof.trail.commands():
            if command.verb is close.sorry:
                return placed("`sorry`", "the proof ends in `sorry`", self.source, command.span)
        cited = result.proof.cites
        name = next(name for name in cited if cited[name].result().status == "admitted")
        steps = result.proof.trail.commands()[1:]
        own = (step for step in steps if step.source is self.source and name in step.wording)
        message = f"the proof cites `{name}`, which rests on `sorry`"
        span = next((step.span for step in own), self.place)
        return placed("an unproved theorem is cited", message, self.source, span)


class Marker:
    """`facts` are the student's results so far. They replace the copy's admitted ones."""

    def __init__(self, sheet: Sheet, source: Source) -> None:
        self.sheet, self.source = sheet, source
        self.submission, self.remarks = Submission(source), Remarks(sheet, source)
        self.facts: dict[str, Fact] = {}
        self.proofs: dict[str, Section] = {}
        self.lemmas: dict[str, list[Section]] = {e.name: [] for e in sheet.exercises}

    def marks(self) -> Iterator[ExerciseMark]:
        unused = self._sort_sections()
        for part in self.sheet.parts:
            state = part.before.with_facts({**part.before.facts, **self.facts})
            state = replace(state, spent=0)
            if isinstance(part, Consequence):
                self._follow(part, state)
            else:
                yield self._exercise(part, self._with_lemmas(self.lemmas[part.name], state))
        for section in unused[: REMARKS + len(self.sheet.given)]:
            self._pass_over(section)

    def _sort_sections(self) -> list[Section]:
        """Give each exercise its proof and its lemmas, and return the sections that are left."""
        unused, waiting = [self.submission.preamble], list[Section]()
        for section in self.submission.sections:
            name = section.name
            if section.verb.in_exercises and name in self.lemmas:
                if earlier := self.proofs.get(name):
                    message = f"`{name}` is here again further down, and only the last counts"
                    self.remarks.add("an exercise is repeated", message, earlier.span)
                    unused.append(earlier)
                self.proofs[name] = section
                self.lemmas[name] += waiting
                waiting = []
            elif self.sheet.end.scope.knows(name) or permissions.is_rule(name):
                unused.append(section)
            else:
                if section.verb.in_exercises:
                    message = f"the sheet has no exercise `{name}`, so this is only a lemma"
                    self.remarks.add("an exercise is added", message, section.span)
                waiting.append(section)
        for section in waiting:
            message = f"no exercise follows `{section.name}`, so it is ignored"
            self.remarks.add("a lemma comes too late", message, section.span)
        return unused + waiting

    def _follow(self, consequence: Consequence, state: State) -> None:
        for command in consequence.commands:
            outcome = engine.run(state, command, Options())
            state = outcome.state
            self.facts |= {result.name: Fact.of(result) for result in outcome.results}

    def _with_lemmas(self, sections: list[Section], state: State) -> State:
        for index, section in enumerate(sections):
            attempt = Attempt(state, self.source, section.span)
            commands = self._commands(section, attempt)
            attempt.run(next(commands)._replace(verb=theorem.lemma))
            for command in self._steps(commands, attempt):
                self.remarks.add(
                    "a lemma has a rubric", f"a lemma's `{command.word}` is ignored", command.span
                )
            result, state = attempt.end(), attempt.state
            self.facts[result.name] = Fact.of(result)
            if mistake := attempt.mistake:
                message = f"in the lemma `{result.name}`: {mistake.message}"
                self.remarks.keep(mistake._replace(message=message))
            if state.spent > state.settings.budget:
                unreached = Fact.of(Result(result.proof, "undecided"))
                self.facts |= {later.name: unreached for later in sections[index + 1 :]}
                break
        return state

    def _exercise(self, exercise: Exercise, state: State) -> ExerciseMark:
        section = self.proofs.get(exercise.name)
        attempt = Attempt(state, self.source, section.span if section else Span(0, 0))
        for command in exercise.heading:
            attempt.run(command)
        if section:
            commands = self._commands(section, attempt)
            written = [next(commands), *self._steps(commands, attempt)]
            self.remarks.heading(exercise, section, written)
        result = attempt.end()
        self.facts[exercise.name] = Fact.of(result)
        missing = Remark("not handed in", f"the file has no `exercise {exercise.name}`")
        return _mark_of(exercise, result.status, attempt.mistake if section else missing)

    def _commands(self, section: Section, attempt: Attempt) -> Iterator[Command]:
        return self.submission.commands(
            section, lambda: self.sheet.end if attempt.result else attempt.state
        )

    def _steps(self, commands: Iterator[Command], attempt: Attempt) -> list[Command]:
        """Run the steps of a proof, and return the rubric that the student wrote in it."""
        rubric = []
        for command in commands:
            if command.role is Role.RUBRIC:
                rubric.append(command)
            elif command.role in (Role.DECLARATION, Role.QUERY):
                self.remarks.not_run(command)
            elif command.verb is theorem.goal:
                commands = chain([command], commands)
                break
            else:
                attempt.run(command)
                if attempt.result:
                    break
        self._ignore(commands, in_proof=False)
        return rubric

    def _pass_over(self, section: Section) -> None:
        commands = list(self.submission.commands(section, lambda: self.sheet.end))
        name, given = section.name, self.sheet.given.get(section.name)
        if given:
            if not _starts_with(commands, given.trail.commands()):
                message = f"`{name}` is the sheet's theorem, and this version is ignored"
                self.remarks.add("a given theorem is changed", message, section.span)
        elif not (section.verb.in_exercises and name in self.lemmas):
            is_rule = permissions.is_rule(name)
            if is_rule or self.sheet.end.scope.knows(name):
                owner = "a rule" if is_rule else "something of the sheet's"
                message = f"`{name}` is the name of {owner}, so this {section.verb.word} is ignored"
                self.remarks.add("a name is taken", message, section.span)
        self._ignore(iter(commands), in_proof=section.verb is not UNKNOWN)

    def _ignore(self, commands: Iterator[Command], *, in_proof: bool) -> None:
        for command in commands:
            in_proof = in_proof or command.verb is theorem.goal
            if command.role is Role.DECLARATION or not in_proof:
                self.remarks.not_run(command)
            in_proof = in_proof and command.verb is not theorem.qed


def _starts_with(commands: list[Command], original: list[Command]) -> bool:
    steps = [command for command in commands if command.role is not Role.QUERY]
    return [each.wording for each in steps[: len(original)]] == [each.wording for each in original]
