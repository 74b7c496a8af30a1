"""Where a name is defined: in this script, an imported one, the library or the rules."""

import re
from pathlib import Path
from typing import NamedTuple

from qmlprove.editor.analysis import Analysis, CheckedCommand
from qmlprove.editor.names import referent
from qmlprove.editor.subterms import subterm_at
from qmlprove.errors import Span
from qmlprove.script.command import Command
from qmlprove.script.commands.exercise import answer
from qmlprove.script.commands.imports import read_imported
from qmlprove.script.reader import Reader
from qmlprove.script.state import State
from qmlprove.syntax.parse.arguments import Declare, Import
from qmlprove.syntax.rulebook import rule_file
from qmlprove.syntax.source import Source, bundled, read_source


class Place(NamedTuple):
    """Without a `path`, it is in the script that is being edited."""

    span: Span
    path: Path | None = None


def definition(analysis: Analysis, offset: int) -> Place | None:
    token, index = analysis.token_at(offset), analysis.index_at(offset)
    if not token or index < 0 or not analysis.knows(offset):
        return None
    step = analysis.steps[index]
    if isinstance(step.outcome.command.argument, Import):
        return _imported_file(step.outcome.command)
    part = subterm_at(step, token.start)
    if not (found := referent(analysis.steps, index, token, part)):
        return None
    kind, name, state = found
    match kind:
        case "variable" if part and part.binder and step.verb is not answer:
            return Place(part.binder)
        case "variable":
            return _in_statement(analysis, step, name)
        case "symbol":
            return _in_statement(analysis, step, name) or _declaration(analysis, name, state)
        case "definition":
            command = state.origins[name].command
            return _imported_file(command) or _name_of(analysis, command)
        case "theorem":
            return _name_of(analysis, state.facts[name].header)
        case "rule":
            return _rule(name)


def _imported_file(command: Command) -> Place | None:
    if not isinstance(command.argument, Import):
        return None
    target, is_file, _ = command.argument
    folder = (command.source.folder or Path()) if is_file else bundled("rules")
    path = folder / (target.text if is_file else f"{target.text}.qmlp")
    return Place(Span(0, 0), path)


def _name_of(analysis: Analysis, command: Command) -> Place:
    span = name.span if (name := command.name) else command.span
    if command.source.name == analysis.source.name:
        return Place(analysis.placed(command.source, span))
    return Place(span, Path(command.source.name))


def _in_statement(analysis: Analysis, step: CheckedCommand, name: str) -> Place | None:
    """Its first mention in the statement or definition that binds it."""
    command, proof = step.outcome.command, step.outcome.before.proof
    header = proof.header if proof and not command.name else command
    parameters = getattr(header.argument, "parameters", ())
    if name in step.before.scope.symbols and all(p.pattern.text != name for p in parameters):
        return None
    if not (found := re.search(rf"(?<![\w']){re.escape(name)}(?![\w'])", header.text)):
        return None
    return Place(step.moved(Span(*(header.span.start + end for end in found.span()))))


def _declaration(analysis: Analysis, name: str, state: State) -> Place | None:
    for step in analysis.steps:
        if span := _declared(step.outcome.command, name):
            return Place(step.moved(span))
    for path, module in state.modules.items():
        reader = Reader(read_imported(path) if name in module.scope.symbols else Source("", ""))
        while command := reader.read(module.scope):
            if span := _declared(command, name):
                return Place(span, path)
    return None


def _declared(command: Command, name: str) -> Span | None:
    names = command.argument.names if isinstance(command.argument, Declare) else ()
    return next((span for text, span in names if text == name), None)


def _rule(name: str) -> Place | None:
    path = bundled("rules") / ("axioms.rules" if name in rule_file("axioms") else "derived.rules")
    found = re.search(rf"^(?:axiom|rule) ({name})$", read_source(path).text, re.MULTILINE)
    return Place(Span(*found.span(1)), path) if found else None
