"""Reads a term as gates on numbered wires, to draw it, export it or match it."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias, assert_never

from qmlprove import limits
from qmlprove.errors import Problem
from qmlprove.kernel.binding import substitute
from qmlprove.kernel.equations import unfolding
from qmlprove.kernel.terms import (
    FALSE,
    INPUT,
    TRUE,
    UNIT,
    Add,
    Call,
    Constant,
    Definition,
    Density,
    Ensemble,
    If,
    Inner,
    Let,
    Pair,
    Scale,
    Term,
    Var,
    Zero,
)
from qmlprove.kernel.types import Q2
from qmlprove.kernel.usage import Context
from qmlprove.operators.algebra import identity
from qmlprove.operators.combinators import Combinator, Kind, kind_of

Wires: TypeAlias = tuple[int, ...]
ROUTING = (Kind.APPLY, Kind.TENSOR, Kind.FLAT, Kind.WIRES, Kind.POWER)


class NotACircuit(Problem):
    """The term copies a qubit, where a circuit has one wire for it."""


class Gate(NamedTuple):
    """With no `inputs` the `operator` is a state that is prepared, or a scalar."""

    operator: Term
    inputs: Wires
    outputs: Wires
    controls: Wires = ()
    inverse: bool = False

    @property
    def definition(self) -> Definition | None:
        return self.operator.definition if isinstance(self.operator, Call) else None


class Circuit(NamedTuple):
    """Wires count from 0, with the `inputs` first. The gates are in the order in which they act."""

    inputs: int
    width: int
    gates: list[Gate]
    outputs: Wires


def only_routes(definition: Definition) -> bool:
    """Whether it does nothing but pass qubits to its operands, or on as they are."""
    if isinstance(definition, Combinator):
        return definition.kind in ROUTING
    return bool(definition.classical and definition.domain and definition.body.is_value)


def read_circuit(context: Context, term: Term, opens: Callable[[Definition], bool]) -> Circuit:
    """A call is one gate, unless it `opens` into those of its definition."""
    reader = _Reader(opens)
    scope = {name: reader.new_wires(type_.qubits) for name, type_ in context.items()}
    inputs = reader.width
    outputs = reader.wires(term, scope)
    return Circuit(inputs, reader.width, reader.gates, outputs)


class _Reader:
    def __init__(self, opens: Callable[[Definition], bool]) -> None:
        self.opens, self.width = opens, 0
        self.gates: list[Gate] = []
        self.budget = limits.Budget("the operations in a circuit", limits.CIRCUIT_OPERATIONS)

    def new_wires(self, count: int) -> Wires:
        self.width += count
        return tuple(range(self.width - count, self.width))

    def wires(self, term: Term, scope: dict[str, Wires]) -> Wires:
        """Add the term's gates. A variable leaves the scope when it is used."""
        match term:
            case Var(name):
                if name not in scope and term.type.qubits:
                    raise NotACircuit(
                        f"`{name}` is used twice, where a circuit has one wire for it"
                    )
                return scope.pop(name, ())
            case Pair(first, second):
                return self.wires(first, scope) + self.wires(second, scope)
            case Let(pattern, bound, body):
                wires, hidden = (
                    self.wires(bound, scope),
                    {x: scope.pop(x) for x in pattern if x in scope},
                )
                middle = term.binds[pattern[0]].qubits
                scope.update(zip(pattern, (wires[:middle], wires[middle:]), strict=False))
                wires = self.wires(body, scope)
                scope.update(hidden)
                return wires
            case Scale(amplitude, body):
                self._add(Scale(amplitude, UNIT), ())
                return self.wires(body, scope)
            case Call():
                return self._call(term, scope)
            case Inner(bra, ket) if not bra.free:
                return self._add(Inner(bra, identity(ket.type)), self.wires(ket, scope))
            case If() if (controlled := self._controlled(term, scope)) is not None:
                return controlled
            case Constant() | Zero() | Add() | If() | Inner() | Ensemble() | Density():
                return () if term is UNIT else self._opaque(term, scope)
        assert_never(term)

    def _add(self, operator: Term, inputs: Wires) -> Wires:
        self.budget.spend()
        count = operator.type.qubits
        outputs = inputs[:count] + self.new_wires(max(0, count - len(inputs)))
        self.gates.append(Gate(operator, inputs, outputs))
        return outputs

    def _opaque(self, term: Term, scope: dict[str, Wires]) -> Wires:
        variables = sorted(term.free.items(), key=lambda item: scope.get(item[0], ()))
        inputs = tuple(wire for each in variables for wire in self.wires(Var(*each), scope))
        if len(variables) == 1:
            term = substitute(term, {name: identity(type_) for name, type_ in variables})
        return self._add(term, inputs)

    def _call(self, call: Call, scope: dict[str, Wires]) -> Wires:
        is_wide_meter = (
            kind_of(call) in (Kind.MEASURE, Kind.DISCARD) and call.children[0].type is not Q2
        )
        if not (is_wide_meter or self.opens(call.definition)):
            inputs = self.wires(call.argument, scope) if call.argument else ()
            gate = call.with_child(0, identity(call.argument.type)) if call.argument else call
            return self._add(gate, inputs)
        self.budget.spend()
        if kind_of(call) is not Kind.ADJOINT:
            return self.wires(unfolding(call).rhs, scope)
        inputs, start = self.wires(call.children[0], scope), len(self.gates)
        is_square = call.type.qubits == len(inputs)
        outputs = self.wires(call.operands[0], {INPUT: inputs}) if is_square else None
        gates, self.gates[start:] = self.gates[start:], []
        if outputs != inputs or any(gate.inputs != gate.outputs for gate in gates):
            return self._add(call.with_child(0, identity(call.children[0].type)), inputs)
        self.gates += [gate._replace(inverse=not gate.inverse) for gate in reversed(gates)]
        return inputs

    def _chosen(self, term: If, scope: dict[str, Wires]) -> Wires | None:
        """`if measure c then gates else the same wires`. The outcome controls them, and ends."""
        start, width, inner = len(self.gates), self.width, dict(scope)
        control = self.wires(term.condition, inner)
        middle = len(self.gates)
        idle = self.wires(term.otherwise, dict(inner))
        is_idle, wires = len(self.gates) == middle, self.wires(term.then, inner)
        gates = self.gates[middle:]
        if not is_idle or wires != idle or any(gate.inputs != gate.outputs for gate in gates):
            self.gates[start:], self.width = [], width
            return None
        for name in scope.keys() - inner.keys():
            del scope[name]
        self.gates[middle:] = [gate._replace(controls=control + gate.controls) for gate in gates]
        return wires

    def _controlled(self, term: If, scope: dict[str, Wires]) -> Wires | None:
        """`if° c then (true, gates) else (false, the same wires)`."""
        condition, then, otherwise = term.children
        if kind_of(condition) is Kind.MEASURE:
            return self._chosen(term, scope)
        if not (
            isinstance(then, Pair) and isinstance(otherwise, Pair) and isinstance(condition, Var)
        ):
            return None
        if then.first is not TRUE or otherwise.first is not FALSE or condition.name in then.free:
            return None
        start, width, inner = len(self.gates), self.width, dict(scope)
        idle = self.wires(otherwise.second, dict(scope))
        is_idle = len(self.gates) == start
        wires = self.wires(then.second, inner)
        gates, self.gates[start:] = self.gates[start:], []
        if not is_idle or wires != idle or any(gate.inputs != gate.outputs for gate in gates):
            self.width = width
            return None
        for name in scope.keys() - inner.keys():
            del scope[name]
        control = self.wires(condition, scope)
        self.gates += [gate._replace(controls=control + gate.controls) for gate in gates]
        return control + wires
