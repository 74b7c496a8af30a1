"""Every small change to the functions of a module, each under a name that outlives line numbers."""

import ast
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any, NamedTuple

OTHER_OPERATOR: dict[type, list[type]] = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.LShift: [ast.RShift],
    ast.RShift: [ast.LShift],
    ast.BitXor: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.BitAnd: [ast.BitOr],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
}
OTHER_NAME = {"all": "any", "any": "all", "min": "max", "max": "min", "ZERO": "ONE", "ONE": "ZERO"}
DROPPED_CALLS = {"abs", "conjugate", "reversed"}
UNCHANGED_FIELDS = {"annotation", "returns", "decorator_list", "pattern"}


class Mutant(NamedTuple):
    name: str
    function: str
    lines: range
    source: str


def mutants(source: str) -> Iterator[Mutant]:
    for qualified, function in _functions(ast.parse(source)):
        function.decorator_list = []
        seen: Counter[str] = Counter()
        for parent, field, index, node, lines in _slots(function, _lines(function)):
            for other in _variants(node):
                change = f"{qualified}: {_brief(node)} → {_brief(other)}"
                seen[change] += 1
                name = change if seen[change] == 1 else f"{change} #{seen[change]}"
                with _replaced(parent, field, index, other):
                    text = ast.unparse(function)
                yield Mutant(name, qualified, lines, text)


def _functions(scope: ast.Module | ast.ClassDef) -> Iterator[tuple[str, ast.FunctionDef]]:
    for node in scope.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from ((f"{node.name}.{name}", method) for name, method in _functions(node))


def _lines(statement: ast.stmt) -> range:
    return range(statement.lineno, (statement.end_lineno or statement.lineno) + 1)


def _slots(parent: ast.AST, lines: range) -> Iterator[tuple[ast.AST, str, int | None, Any, range]]:
    """Each node, where it hangs, and its statement's lines. Messages and `strict=` are left out."""
    if isinstance(parent, ast.Raise | ast.JoinedStr) or (
        isinstance(parent, ast.keyword) and parent.arg == "strict"
    ):
        return
    for field, value in ast.iter_fields(parent):
        for index, node in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(node, ast.AST) and field not in UNCHANGED_FIELDS and not _is_inert(node):
                own = _lines(node) if isinstance(node, ast.stmt) else lines
                yield parent, field, index, node, own
                yield from _slots(node, own)


def _is_inert(node: ast.AST) -> bool:
    """Whether it only prices work, or states what the types already say."""
    match node:
        case ast.Expr(ast.Call(ast.Attribute(attr=name) | ast.Name(name))):
            return name in ("spend", "_charge", "assert_never")
        case ast.match_case(body=[statement], guard=None):
            return isinstance(statement, ast.Pass) or _is_inert(statement)
    return isinstance(node, ast.Assert)


@contextmanager
def _replaced(parent: ast.AST, field: str, index: int | None, node: ast.AST) -> Iterator[None]:
    before = getattr(parent, field)
    setattr(parent, field, node if index is None else [*before[:index], node, *before[index + 1 :]])
    yield
    setattr(parent, field, before)


def _with(node: ast.AST, **fields: object) -> ast.AST:
    changed = copy(node)
    vars(changed).update(fields)
    return changed


def _variants(node: ast.AST) -> list[ast.AST]:
    match node:
        case ast.Expr(ast.Constant()):
            return []
        case ast.Expr() | ast.Raise() | ast.Break() | ast.Continue() | ast.Delete():
            return [ast.Pass()]
        case ast.AugAssign(op=op):
            return [ast.Pass(), *(_with(node, op=new()) for new in OTHER_OPERATOR[type(op)])]
        case ast.If() | ast.IfExp():
            return [_with(node, test=ast.Constant(value)) for value in (True, False)]
        case ast.match_case(guard=guard):
            guards = [False, True] if guard else [False]
            return [_with(node, guard=ast.Constant(value)) for value in guards]
        case ast.comprehension(ifs=[_, *_]):
            return [_with(node, ifs=[])]
        case ast.BoolOp(values=values):
            return [_with(node, values=values[:k] + values[k + 1 :]) for k in range(len(values))]
        case ast.BinOp(op=op):
            return [_with(node, op=new()) for new in OTHER_OPERATOR[type(op)]]
        case ast.Compare(ops=ops):
            return [
                _with(node, ops=[*ops[:k], new(), *ops[k + 1 :]])
                for k, op in enumerate(ops)
                for new in OTHER_OPERATOR[type(op)]
            ]
        case ast.UnaryOp(operand=operand):
            return [operand]
        case ast.Call(ast.Name(name), [argument]) if name in DROPPED_CALLS:
            return [argument]
        case ast.Call(ast.Attribute(owner, name), []) if name in DROPPED_CALLS:
            return [owner]
        case ast.Constant(bool(value)):
            return [ast.Constant(not value)]
        case ast.Constant(int(value)):
            return [ast.Constant(value + 1)]
        case ast.Name(name) if name in OTHER_NAME:
            return [_with(node, id=OTHER_NAME[name])]
    return []


def _brief(node: ast.AST) -> str:
    match node:
        case ast.If(test) | ast.IfExp(test):
            return f"if {ast.unparse(test)}"
        case ast.Raise(ast.Call(error)):
            return f"raise {ast.unparse(error)}"
    return ast.unparse(node).strip().splitlines()[0].removesuffix(":")
