"""`qmlprove equiv`: a front end to the oracle, for two OpenQASM files."""

import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from qmlprove import limits
from qmlprove.amplitudes import ZERO, Amplitude, I
from qmlprove.circuits.building import definitions
from qmlprove.circuits.library import Library
from qmlprove.circuits.reader import Program, read_circuit
from qmlprove.circuits.registers import counted
from qmlprove.errors import Exit, Problem, Span, Undecided
from qmlprove.kernel.terms import Call, Definition, Var
from qmlprove.kernel.types import Q2
from qmlprove.oracle.compare import UNCONFIRMED, Difference, comparison
from qmlprove.oracle.evaluator import Input, Vector
from qmlprove.oracle.reordering import reordering
from qmlprove.syntax.diagnostics import Diagnostic
from qmlprove.syntax.notation import tuple_of
from qmlprove.syntax.print.terms import Style
from qmlprove.syntax.scope import Scope
from qmlprove.syntax.source import open_source
from qmlprove.terminal.console import Console
from qmlprove.terminal.progress import showing_progress

ORACLE_LIMIT = "the oracle's work, which `--budget N` raises"
TO_BE_EXACT = "--exact-decimals takes every decimal as it is written"
MOST_LISTED = 12
LONGEST_AMPLITUDE = 200


def main(arguments: Namespace, console: Console) -> Exit:
    if arguments.budget is not None and arguments.budget < 1:
        raise Problem("a budget is a whole number above 0")
    messages, library = Console(sys.stderr, ascii=arguments.ascii), Library()
    with showing_progress(messages), limits.deep_recursion():
        first, second = (
            _load(path, library, not arguments.exact_decimals, messages)
            for path in (arguments.first, arguments.second)
        )
        if not (first and second):
            return Exit.UNUSABLE
        try:
            status, lines = _verdict(first, second, arguments, console.style)
        except Undecided as undecided:
            status, lines = Exit.UNDECIDED, [f"undecided: {undecided.cause}"]
    console.say(lines[0], {Exit.WELL: "success", Exit.WRONG: "error"}.get(status, "warning"))
    for line in lines[1:]:
        console.say(line)
    return status


def _load(
    path: Path, library: Library, snap: bool, messages: Console
) -> tuple[Program, Definition] | None:
    source = open_source(path)
    try:
        circuit = read_circuit(source, snap=snap, to_be_exact=TO_BE_EXACT)
        definition = definitions(circuit, "circuit", library, Scope())[-1]
    except Problem as problem:
        span = problem.span or Span(0, 0)
        messages.diagnostic(Diagnostic("error", problem.cause, source, span, problem.fix))
        return None
    for notice in circuit.notices:
        messages.diagnostic(notice)
    return circuit, definition


def _verdict(
    first: tuple[Program, Definition],
    second: tuple[Program, Definition],
    arguments: Namespace,
    style: Style,
) -> tuple[Exit, list[str]]:
    labels, other_labels = first[0].labels, second[0].labels
    if len(labels) != len(other_labels):
        return Exit.WRONG, [
            f"different: {arguments.first} has {counted(len(labels), 'qubit')}, "
            f"and {arguments.second} has {len(other_labels):,}"
        ]
    context = {f"q{number}": Q2 for number in range(len(labels))}
    qubits = tuple_of([Var(name, Q2) for name in context])
    lhs, rhs = Call(first[1], (), qubits), Call(second[1], (), qubits)
    budget = limits.Budget(ORACLE_LIMIT, arguments.budget or limits.ORACLE_WORK)
    difference, unconfirmed = comparison(
        context, lhs, rhs, budget, up_to_phase=arguments.up_to_phase
    )
    if difference is None:
        status, lines = Exit.WELL, ["equal, global phase included"]
    elif difference.factor is not None:
        relation = f"  {arguments.first} = {_phase(difference.factor, style)} * {arguments.second}"
        if arguments.up_to_phase:
            status, lines = Exit.WELL, ["equal up to a global phase", relation]
        else:
            hint = "hint: --up-to-phase accepts this"
            status, lines = Exit.WRONG, ["different, but only by a global phase", relation, hint]
    else:
        status, lines = Exit.WRONG, list(_refutation(difference, labels, arguments, style))
        if order := reordering(context, lhs, rhs, difference):
            moves = [f"{labels[n]} is {labels[m]}" for n, m in enumerate(order) if n != m]
            lines.append(f"they differ only in the order of their outputs: {', '.join(moves)}")
    if unconfirmed:
        lines.append(f"note: {UNCONFIRMED}; a larger --budget gives it more")
    if labels != other_labels and set(labels) == set(other_labels):
        lines.append("note: qubits are matched in the order of their declarations, not by name")
    return status, lines


def _state(labels: Sequence[str], bits: Sequence[int]) -> str:
    if len(labels) <= MOST_LISTED:
        return ", ".join(f"{label} = {bit}" for label, bit in zip(labels, bits, strict=True))
    ones = [f"{label} = 1" for label, bit in zip(labels, bits, strict=True) if bit]
    return ", ".join([*ones, "the other qubits 0"]) if ones else "with every qubit 0"


def _phase(factor: Amplitude, style: Style) -> str:
    text, angle = style.factor(factor), factor.as_phase()
    if angle is None or text.strip("(-)") in ("1", "i"):
        return text
    return f"e^({style.amplitude(I * angle)})"


def _refutation(
    difference: Difference, labels: Sequence[str], arguments: Namespace, style: Style
) -> Iterator[str]:
    def state(given: Input) -> str:
        return _state(labels, [given[f"q{number}"] for number in range(len(labels))])

    def text(amplitude: Amplitude) -> str:
        shown = style.amplitude(amplitude)
        return shown if len(shown) <= LONGEST_AMPLITUDE else f"{shown[:LONGEST_AMPLITUDE]} ..."

    if difference.second and difference.second != difference.given:
        yield "different, even up to a global phase: no one phase fits both of the inputs"
        yield f"  {state(difference.given)}"
        yield f"  {state(difference.second)}"
        return
    even = ", even up to a global phase," if arguments.up_to_phase else ""
    yield f"different{even} on the input {state(difference.given)}"
    if entry := _first_unequal_entry(difference.left, difference.right):
        value, left, right = entry
        bits = [int(digit) for digit in f"{value:0{len(labels)}b}"]
        yield f"the amplitude of the output {_state(labels, bits)} is"
        yield f"  {text(left)} in {arguments.first}"
        yield f"  {text(right)} in {arguments.second}"
    elif difference.overlap is not None:
        yield f"the inner product of the two outputs is {text(difference.overlap)}"


def _first_unequal_entry(
    left: Vector | None, right: Vector | None
) -> tuple[int, Amplitude, Amplitude] | None:
    if left is not None and right is not None:
        for value in sorted({*left, *right}):
            with suppress(Undecided):
                if not left.get(value, ZERO).equals(right.get(value, ZERO)):
                    return value, left.get(value, ZERO), right.get(value, ZERO)
    return None
