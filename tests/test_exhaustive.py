"""A new kind of term must make mypy list every place that needs a case for it."""

import ast
from pathlib import Path
from typing import get_args

from qmlprove.kernel.terms import Node, Term
from qmlprove.kernel.types import Q1

PACKAGE = Path(__file__).parent.parent / "qmlprove"
CONSTRUCTORS = {constructor.__name__ for constructor in get_args(Term)}


def constructors_of(pattern):
    if isinstance(pattern, ast.MatchOr):
        return set().union(*map(constructors_of, pattern.patterns))
    if isinstance(pattern, ast.MatchAs) and pattern.pattern:
        return constructors_of(pattern.pattern)
    is_class = isinstance(pattern, ast.MatchClass)
    return {ast.unparse(pattern.cls)} & CONSTRUCTORS if is_class else set()


def test_every_match_over_terms_ends_in_assert_never():
    checked = 0
    for path in PACKAGE.rglob("*.py"):
        for function in ast.walk(ast.parse(path.read_text("utf-8"))):
            for match in ast.walk(function) if isinstance(function, ast.FunctionDef) else ():
                cases = match.cases if isinstance(match, ast.Match) else ()
                if len(set().union(*(constructors_of(case.pattern) for case in cases))) > 1:
                    checked += 1
                    assert "assert_never(" in ast.unparse(function), f"{path}:{match.lineno}"
    assert checked > 20


def test_a_new_kind_of_term_is_neither_classical_nor_a_value():
    class Novel(Node):
        def __init__(self):
            self._judge({}, Q1, False)

    assert not Novel().classical and not Novel().is_value
