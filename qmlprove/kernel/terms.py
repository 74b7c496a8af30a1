"""The terms of QML. Each constructor is a typing rule, so an ill-typed term cannot exist.

Terms are never changed after they are built. Compare them with `binding.alpha_equal`.
A `match` over a `Term` ends in `assert_never`, so mypy lists every place that lacks a case.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import ClassVar, TypeAlias, cast

from qmlprove import limits
from qmlprove.amplitudes import Amplitude, Symbol
from qmlprove.kernel import usage
from qmlprove.kernel.types import Q1, Q2, Type, tensor
from qmlprove.kernel.usage import Context, IllTyped, Pattern, alternatives, require_used, shared

NO_VARIABLES: Context = {}


class Node:
    """What all terms have. A constructor is quantum, and no value, unless it says otherwise."""

    __slots__ = ("absorbs", "children", "classical", "depth", "free", "size", "type")
    form: ClassVar[str]
    amplitudes: tuple[Amplitude, ...] = ()
    is_value = False
    classical_form = False

    def _judge(self, free: Context, type_: Type, absorbs: bool, *children: Term) -> None:
        """Record the judgement `free ⊢ self : type_`."""
        size, depth, classical = 1, 0, self.classical_form
        for child in children:
            size += child.size
            classical = classical and child.classical
            if child.depth > depth:
                depth = child.depth
        limits.count_node(size, depth + 1, len(free))
        self.free: Context = free
        self.type: Type = type_
        self.absorbs: bool = absorbs
        self.children: tuple[Term, ...] = children
        self.size: int = size
        self.depth: int = depth + 1
        self.classical: bool = classical

    def rebuild(self, children: Sequence[Term]) -> Term:
        """The same construct around other children."""
        return cast("Term", type(self)(*children) if children else self)

    def with_child(self, index: int, child: Term) -> Term:
        children = list(self.children)
        children[index] = child
        return self.rebuild(children)

    def subterms(self) -> Iterator[Term]:
        pending = [cast("Term", self)]
        while pending:
            yield (term := pending.pop())
            pending.extend(reversed(term.children))


class Var(Node):
    __slots__ = __match_args__ = ("name",)
    form = "variable"
    is_value = classical_form = True

    def __init__(self, name: str, type_: Type) -> None:
        self.name = name
        self._judge({name: type_}, type_, False)


class Constant(Node):
    __slots__ = __match_args__ = ("name",)
    form = "constant"
    is_value = classical_form = True

    def __init__(self, name: str, type_: Type) -> None:
        self.name = name
        self._judge(NO_VARIABLES, type_, False)


UNIT, FALSE, TRUE = Constant("()", Q1), Constant("false", Q2), Constant("true", Q2)
CONSTANTS = {constant.name: constant for constant in (UNIT, FALSE, TRUE)}


class Pair(Node):
    __slots__ = ("first", "is_value", "second")
    __match_args__ = ("first", "second")
    form = "pair"
    classical_form = True

    def __init__(self, first: Term, second: Term) -> None:
        self.first, self.second = first, second
        self.is_value = first.is_value and second.is_value
        free, type_ = shared(first.free, second.free), tensor(first.type, second.type)
        self._judge(free, type_, first.absorbs or second.absorbs, first, second)


class Let(Node):
    __slots__ = ("binds", "body", "bound", "pattern")
    __match_args__ = ("pattern", "bound", "body")
    form = "let"
    classical_form = True

    def __init__(self, pattern: Pattern, bound: Term, body: Term) -> None:
        self.pattern, self.bound, self.body = pattern, bound, body
        self.binds = usage.pattern_context(pattern, bound.type)
        require_used(self.binds, body, "the body that binds it")
        free = body.free
        # A gate's `let` rebinds variables that it uses, and so leaves the context as it is.
        if not self.binds.items() <= bound.free.items() <= free.items():
            outer = dict(shared(free, self.binds))
            for name in pattern:
                del outer[name]
            free = shared(outer, bound.free)
        self._judge(free, body.type, bound.absorbs or body.absorbs, bound, body)

    def rebuild(self, children: Sequence[Term]) -> Term:
        return Let(self.pattern, *children)


class If(Node):
    __slots__ = __match_args__ = ("condition", "then", "otherwise")
    form = "if"
    classical_form = True

    def __init__(self, condition: Term, then: Term, otherwise: Term) -> None:
        if condition.type is not Q2:
            raise IllTyped(f"the condition of an if° must be a Q2, but is a {condition.type}")
        if then.type is not otherwise.type:
            raise IllTyped(f"one branch is a {then.type} and the other a {otherwise.type}")
        self.condition, self.then, self.otherwise = condition, then, otherwise
        free = shared(condition.free, alternatives(then, otherwise, "branch"))
        absorbs = condition.absorbs or (then.absorbs and otherwise.absorbs)
        self._judge(free, then.type, absorbs, condition, then, otherwise)


class Zero(Node):
    __slots__ = ()
    form = "zero"

    def __init__(self, type_: Type) -> None:
        self._judge(NO_VARIABLES, type_, True)


class Scale(Node):
    __slots__ = ("amplitude", "amplitudes", "body")
    __match_args__ = ("amplitude", "body")
    form = "scale"

    def __init__(self, amplitude: Amplitude, body: Term) -> None:
        self.amplitude, self.body, self.amplitudes = amplitude, body, (amplitude,)
        self._judge(body.free, body.type, body.absorbs, body)

    def rebuild(self, children: Sequence[Term]) -> Term:
        return Scale(self.amplitude, *children)


class Add(Node):
    __slots__ = __match_args__ = ("left", "right")
    form = "add"

    def __init__(self, left: Term, right: Term) -> None:
        if left.type is not right.type:
            raise IllTyped(f"one summand is a {left.type} and the other a {right.type}")
        self.left, self.right = left, right
        free = alternatives(left, right, "summand")
        self._judge(free, left.type, left.absorbs and right.absorbs, left, right)


class Definition:
    """`name parameters t` means `let pattern = t in body`; with no pattern it means `body`.

    Several term parameters are one tuple here. `slots` only records how a call is written:
    for each written argument, its amplitude parameter or None.
    """

    def __init__(
        self,
        name: str,
        slots: Sequence[Symbol | None],
        pattern: Pattern,
        domain: Type | None,
        body: Term,
    ) -> None:
        closed = body if domain is None else Let(pattern, Zero(domain), body)
        if closed.free:
            raise IllTyped(f"`{min(closed.free)}` is not a parameter of `{name}`")
        self.name, self.pattern, self.domain, self.body = name, pattern, domain, body
        self.slots = tuple(slots)
        self.parameters = tuple(slot for slot in slots if slot is not None)
        self.arity = len(self.slots) - len(self.parameters)
        self.calls = definitions_in(body)
        self.height: int = 1 + max((called.height for called in self.calls), default=0)
        # The declared symbols that its meaning depends on, at any depth.
        self.symbols: frozenset[Symbol] = fixed_symbols(body) | (
            written_symbols(body) - set(self.parameters)
        )


class Call(Node):
    """A definition applied. `spread` is notation: `f t u` rather than `f (t, u)`."""

    __slots__ = ("amplitudes", "argument", "definition", "spread")
    __match_args__ = ("definition", "amplitudes", "argument")
    form = "call"
    classical_form = True

    def __init__(
        self,
        definition: Definition,
        amplitudes: Sequence[Amplitude],
        argument: Term | None,
        spread: bool = True,
    ) -> None:
        given = argument.type if argument else None
        if given is not definition.domain or len(amplitudes) != len(definition.parameters):
            raise IllTyped(f"`{definition.name}` takes a {definition.domain}, not a {given}")
        for parameter, amplitude in zip(definition.parameters, amplitudes, strict=True):
            require_fits(parameter, amplitude)
        self.definition, self.amplitudes = definition, tuple(amplitudes)
        self.argument, self.spread = argument, spread
        if argument:
            self._judge(argument.free, definition.body.type, argument.absorbs, argument)
        else:
            self._judge(NO_VARIABLES, definition.body.type, False)
        self.classical = self.classical and definition.body.classical

    def rebuild(self, children: Sequence[Term]) -> Term:
        argument = children[0] if children else None
        return Call(self.definition, self.amplitudes, argument, self.spread) if argument else self


Term: TypeAlias = Var | Constant | Pair | Let | If | Zero | Scale | Add | Call


def require_fits(symbol: Symbol, amplitude: Amplitude) -> None:
    if symbol.real and not amplitude.is_real():
        raise IllTyped(f"`{symbol.name}` is real, and is given an amplitude that is not")


def definitions_in(term: Term) -> tuple[Definition, ...]:
    """The definitions that `term` calls directly, in reading order."""
    return tuple({part.definition: None for part in term.subterms() if isinstance(part, Call)})


def definitions_below(*terms: Term) -> list[Definition]:
    """The definitions that the terms call at any depth, the nearest first."""
    found = list({definition: None for term in terms for definition in definitions_in(term)})
    seen = set(found)
    for definition in found:
        found += [called for called in definition.calls if called not in seen]
        seen.update(definition.calls)
    return found


def written_symbols(term: Term) -> frozenset[Symbol]:
    return frozenset(s for part in term.subterms() for a in part.amplitudes for s in a.symbols)


def fixed_symbols(term: Term) -> frozenset[Symbol]:
    """The symbols that `term` reaches through a definition, where no substitution can go."""
    return frozenset(s for definition in definitions_in(term) for s in definition.symbols)
