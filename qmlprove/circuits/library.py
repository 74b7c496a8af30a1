"""The QML definitions of the standard gates. Each is read only when a circuit uses it."""

import re
from collections.abc import Mapping
from functools import cache

from qmlprove.kernel.terms import Definition
from qmlprove.syntax.elaborate import declarations
from qmlprove.syntax.parse.grammar import Grammar
from qmlprove.syntax.scope import Scope
from qmlprove.syntax.source import Source, bundled, read_source

DEFINITION = re.compile(r"^def (\w+).*(?:\n .*)*", re.MULTILINE)


class Library:
    """It starts from the definitions of `import gates`, where theorems about them must apply."""

    def __init__(self, definitions: Mapping[str, Definition] = {}) -> None:
        self._definitions = dict(definitions)

    def __getitem__(self, name: str) -> Definition:
        if name not in self._definitions:
            text = _texts()[name]
            called = (_texts().keys() & re.findall(r"\w+", text)) - {name}
            scope = Scope({other: self[other] for other in called})
            grammar = Grammar(Source(text.removeprefix("def"), name))
            grammar.parser.arity = scope.arity
            self._definitions[name] = declarations.definition(grammar.define(), scope)
        return self._definitions[name]


@cache
def _texts() -> Mapping[str, str]:
    return {
        found[1]: found[0]
        for file in ("gates.qmlp", "qasm.qmlp")
        for found in DEFINITION.finditer(read_source(bundled("rules") / file).text)
    }
