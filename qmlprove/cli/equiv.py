"""`qmlprove equiv`: compares two OpenQASM files."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from fractions import Fraction

from qmlprove import limits
from qmlprove.circuits.reader import Program, read_circuit
from qmlprove.circuits.registers import counted, require_width
from qmlprove.equivalence.judging import answer
from qmlprove.equivalence.pairing import Layout
from qmlprove.equivalence.questions import Answer, Files, Question
from qmlprove.errors import Exit, Problem, Span
from qmlprove.syntax.diagnostics import Diagnostic
from qmlprove.syntax.source import Source, open_source
from qmlprove.terminal.console import Console
from qmlprove.terminal.progress import showing_progress

ORACLE_LIMIT = "the oracle's work, which `--budget N` raises"
TO_BE_EXACT = "--exact-decimals takes every decimal as it is written"
DECIMAL = re.compile(r"([0-9]{1,99}\.?[0-9]{0,99}|\.[0-9]{1,99})([eE][-+]?[0-9]{1,2})?")
PLACES = re.compile(r"\[?\s*[0-9]{1,9}(?:[\s,]+[0-9]{1,9})*\s*\]?")


def main(arguments: Namespace, console: Console) -> Exit:
    if arguments.budget is not None and arguments.budget < 1:
        raise Problem("a budget is a whole number above 0")
    messages = Console(sys.stderr, ascii=arguments.ascii)
    with limits.deep_recursion():
        with showing_progress(messages):
            if not (files := _files(arguments, console, messages)):
                return Exit.UNUSABLE
            question = _question(arguments, files)
            found = answer(files, question, _budget(arguments))
        colour = {Exit.WELL: "success", Exit.WRONG: "error"}.get(found.status, "warning")
        console.say(found.lines[0], colour)
        for line in found.lines[1:]:
            console.say(line)
        console.stream.flush()
        with showing_progress(messages):
            advice = list(_advice(arguments, files, question, found))
    for line in advice:
        console.say(line)
    return found.status


def _budget(arguments: Namespace) -> limits.Budget:
    return limits.Budget(ORACLE_LIMIT, arguments.budget or limits.ORACLE_WORK)


def _files(arguments: Namespace, console: Console, messages: Console) -> Files | None:
    """Reads both, and reports on them. None if either is refused."""
    sources = [open_source(path) for path in (arguments.first, arguments.second)]
    programs = []
    for source in sources:
        try:
            programs.append(_read(source, arguments, arguments.spec_u))
        except Problem as problem:
            span = problem.span or Span(0, 0)
            messages.diagnostic(Diagnostic("error", problem.cause, source, span, problem.fix))
    if len(programs) < len(sources):
        return None
    is_by_gates = all(each.is_unitary for each in programs) and not arguments.measured
    is_by_gates &= arguments.gates_only or not all(each.readout for each in programs)
    for source, program in zip(sources, programs, strict=True):
        for notice in *program.set_aside(source) * is_by_gates, *program.notices:
            messages.diagnostic(notice)
    return Files(sources, programs, console.ascii)


def _read(source: Source, arguments: Namespace, spec_u: bool) -> Program:
    snap = not arguments.exact_decimals
    return read_circuit(source, snap=snap, to_be_exact=TO_BE_EXACT, spec_u=spec_u)


def _question(arguments: Namespace, files: Files) -> Question:
    if arguments.within is not None and not DECIMAL.fullmatch(arguments.within):
        raise Problem(f"--within takes a number such as 1e-9, and not `{arguments.within}`")
    is_given = arguments.layout not in (None, "auto")
    if is_given and arguments.by_name:
        raise Problem(
            "--layout and --by-name both say which qubit is which", fix="give one of them"
        )
    return Question(
        arguments.up_to_phase,
        None if arguments.within is None else Fraction(arguments.within),
        arguments.measured,
        _layout(arguments.layout, files) if is_given else None,
        arguments.layout == "auto",
        arguments.by_name,
        arguments.gates_only,
    )


def _layout(text: str, files: Files) -> Layout:
    """Compilers list the spare qubits too, after the others."""
    halves, width = [half.strip() for half in text.split(":")], len(files.programs[0].labels)
    if len(halves) > 2 or not all(map(PLACES.fullmatch, halves)):
        raise Problem("--layout takes INITIAL:FINAL, as in 2,0,1:0,2,1, or `auto`")
    lists = [tuple(map(int, re.findall("[0-9]+", half))) for half in halves]
    for places in lists:
        require_width(max(places) + 1)
        if len(places) < width:
            raise Problem(f"the layout places {len(places)} of {counted(width, 'qubit')}")
        if len(set(places)) < len(places):
            raise Problem("the layout puts two qubits in one place")
    return Layout(lists[0][:width], lists[-1][:width])


def _advice(arguments: Namespace, files: Files, question: Question, found: Answer) -> Iterator[str]:
    if found.status is not Exit.WELL and not found.is_explained:
        from qmlprove.equivalence.weaker import hint

        yield from filter(None, [hint(files, question, _budget(arguments))])
    first, second = (program.labels for program in files.programs)
    is_placed = question.by_name or question.layout or question.finds_layout or question.measured
    if first != second and set(first) == set(second) and not is_placed:
        yield "note: qubits are matched in the order of their declarations, not by name"
    if found.status is not Exit.UNDECIDED and any(program.uses_u for program in files.programs):
        programs = [_read(source, arguments, not arguments.spec_u) for source in files.sources]
        status = answer(files._replace(programs=programs), question, _budget(arguments)).status
        if status is not found.status:
            verdict = {Exit.WELL: "equal", Exit.WRONG: "different"}.get(status, "undecided")
            yield (
                "note: this depends on the phase of U, which Qiskit and version 3's specification "
                f"define differently; with{'out' * arguments.spec_u} --spec-u it is {verdict}"
            )
