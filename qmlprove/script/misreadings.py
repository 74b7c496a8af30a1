"""Warns where text has a meaning, but probably not the one that its author intended."""

import re
from collections.abc import Iterator, Set
from functools import cached_property

from qmlprove.errors import Problem
from qmlprove.operators.unknowns import sort_of
from qmlprove.script.command import Command, Role
from qmlprove.syntax.elaborate import scalars
from qmlprove.syntax.elaborate.declarations import applied, uses_a_word, with_parameters
from qmlprove.syntax.elaborate.terms import Elaborator, written_slots
from qmlprove.syntax.parse import arguments
from qmlprove.syntax.parse.expressions import Expr, names_of, parts_of
from qmlprove.syntax.scope import Scope, library_gates
from qmlprove.syntax.spelling import did_you_mean

USUAL_VARIABLE = re.compile(r"[^\W\d_][\d']*")
OTHER_NAMES = {
    "cx": "CNOT",
    "ccx": "Toffoli",
    "ccnot": "Toffoli",
    "cswap": "Fredkin",
    "not": "X",
    "hadamard": "H",
    "id": "I",
    "identity": "I",
    "phase": "S",
    "plus": "|+>",
    "minus": "|->",
    **{f"pauli{axis.lower()}": axis for axis in "XYZ"},
}
QUOTED = 40


def misreadings(command: Command, scope: Scope) -> Iterator[Problem]:
    """Each gives the reading taken, and the likely intent."""
    parameters, exprs = arguments.contents(command.argument)
    scope = with_parameters(scope, parameters)
    reviewer, listed = _Reviewer(command, scope), names_of(*(each.pattern for each in parameters))
    is_claim = isinstance(command.argument, arguments.Heading | arguments.Claim)
    for expr, other in zip(exprs, reversed(exprs), strict=True):
        yield from reviewer.review(expr, listed, alone=not is_claim)
        may_vanish = (part.form in ("sum", "*", "zero") for part in parts_of(other))
        if is_claim and _is_nought(expr) and not any(may_vanish) and reviewer.is_plain:
            yield _zero_vector(expr)


def _is_nought(expr: Expr) -> bool:
    while expr.form in ("brackets", "literal"):
        (expr,) = expr.children
    return expr.form == "number" and expr.text == "0"


def _looks_like_an_anticommutator(expr: Expr) -> bool:
    branches = [branch.children for branch in expr.children] if expr.form == "ensemble" else []
    is_gate = (w.span == t.span and t.form == "name" and t.text[0].isupper() for w, t in branches)
    return len(branches) == 2 and all(is_gate)


class _Reviewer:
    def __init__(self, command: Command, scope: Scope) -> None:
        self.text, self.scope = command.source.text, scope
        self.makes_variables = command.role in (Role.STATEMENT, Role.RUBRIC, Role.QUERY)
        self.reported: set[str] = set()
        claim = getattr(command.argument, "claim", command.argument)
        self.is_newer = command.verb.is_newer or getattr(claim, "is_newer", False)
        self.exprs = arguments.contents(command.argument)[1]

    @cached_property
    def has_booleans(self) -> bool:
        """Then 0 and 1 are read as bits."""
        called = (self.scope.definitions.get(part.text) for part in parts_of(*self.exprs))
        return "boolean" in map(sort_of, called)

    @cached_property
    def is_plain(self) -> bool:
        """Whether the first release's reading applies, in which an unknown name is a variable."""
        if self.is_newer and uses_a_word(self.scope, *self.exprs):
            return False
        try:
            for expr in self.exprs:
                is_query = len(self.exprs) == 1
                Elaborator(self.scope, open=True).term(
                    applied(expr, self.scope) if is_query else expr
                )
        except Problem:
            return False
        return True

    def review(self, expr: Expr, listed: Set[str], *, alone: bool = False) -> Iterator[Problem]:
        parts = list(parts_of(expr))
        bound = listed | names_of(*(part.children[0] for part in parts if part.form == "let"))
        for part in parts:
            if part.form == "name" and part.text not in bound:
                yield from self._variable(part, alone and part is expr)
            if not self.has_booleans:
                yield from map(_zero_vector, filter(_is_nought, self._qubit_places(part)))
            yield from self._grouping(part)
            if _looks_like_an_anticommutator(part):
                cause = "braces are read as an ensemble, in which either one happens"
                yield Problem(cause, fix="the anticommutator is A B + B A", span=part.span)

    def _variable(self, expr: Expr, alone: bool) -> Iterator[Problem]:
        name, scope = expr.text, self.scope
        known = (scope.definitions, scope.variables, self.reported, ["e"])
        if not self.makes_variables or any(name in names for names in known):
            return
        is_usual = USUAL_VARIABLE.fullmatch(name) and not (name.isascii() and name[0].isupper())
        if is_usual or scalars.is_symbolic(name, scope.symbols):
            return
        intent = self._intended(name)
        if (intent or alone or name[0].isupper()) and self.is_plain:
            self.reported.add(name)
            yield Problem(
                f"`{name}` is not defined, so it is read as a variable, which stands for any input",
                fix=intent or "define it with `def`, or get the standard gates with `import gates`",
                span=expr.span,
            )

    def _intended(self, name: str) -> str | None:
        definitions, folded = self.scope.definitions, name.casefold()
        known = {each.casefold(): each for each in [*definitions, "true", "false", "zero"]}
        known = {k: v for k, v in OTHER_NAMES.items() if v in definitions or v[0] == "|"} | known
        if name in ("measure", "discard"):
            return f"write `{name} x`"
        if name in library_gates():
            return "it is a standard gate: put `import gates` first"
        if folded in known:
            return f"did you mean `{known[folded]}`?"
        if all(letter in definitions for letter in name[:QUOTED]):
            return f"for one gate after another, write `{' '.join(name)}`"
        return did_you_mean(name, known.values(), cutoff=0.75) if len(name) > 3 else None

    def _qubit_places(self, expr: Expr) -> list[Expr]:
        """The children at which a basis state is far likelier than the zero vector."""
        if expr.form == "call" and (definition := self.scope.definitions.get(expr.text)):
            try:
                slots = written_slots(definition, len(expr.children))
            except Problem:
                return []
            return [child for child, slot in zip(expr.children, slots, strict=True) if not slot]
        return list(expr.children) if expr.form in ("tuple", "if", "let") else []

    def _grouping(self, expr: Expr) -> Iterator[Problem]:
        """Where a textbook groups a product or a quotient differently."""
        if expr.form not in ("*", "/"):
            return
        left, right = expr.children
        last, mine = left, self._quoted(right)
        while last.form in ("*", "negative", "beside", "∘"):
            last = last.children[-1]
        if not last.children or last.children[-1].form == "brackets":
            return
        operand = self._quoted(last.children[-1])
        if expr.form == "*" and left.span.end == right.span.start and last.form in ("/", "^"):
            if not scalars.is_amplitude(right, self._names_amplitude, {}):
                return
            sign = last.form
            taken, meant = f"(...{sign}{operand})*{mine}", f"...{sign}({operand}*{mine})"
        elif expr.form == "/" and (function := self._takes_an_angle(last)):
            taken, meant = f"{function}({operand})/{mine}", f"{function}({operand}/{mine})"
        elif expr.form == "/" and last.form == "^" and last.children[0].text == "e":
            taken, meant = f"e^({operand})/{mine}", f"e^({operand}/{mine})"
        else:
            return
        yield Problem(
            f"this is read as {taken}",
            fix=f"write that with its brackets, or {meant} if you mean it as a textbook does",
            span=expr.span,
        )

    def _takes_an_angle(self, call: Expr) -> str | None:
        """The function of which the call's last word is the argument, as in `X Rx π`."""
        name = [call, *call.children][-2].text if call.form == "call" else ""
        gate = self.scope.definitions.get(name)
        return name if (gate.parameters if gate else name in ("sin", "cos", "exp")) else None

    def _names_amplitude(self, expr: Expr) -> bool:
        return expr.text in scalars.FUNCTIONS or scalars.is_symbolic(expr.text, self.scope.symbols)

    def _quoted(self, expr: Expr) -> str:
        return self.text[expr.span.start : min(expr.span.end, expr.span.start + QUOTED)]


def _zero_vector(expr: Expr) -> Problem:
    return Problem(
        "`0` is read as the zero vector, and not as the state |0>",
        fix="wires count from 1"
        if expr.form == "literal"
        else "write |0> for the state, or `zero` for the vector",
        span=expr.span,
    )
