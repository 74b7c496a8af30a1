"""A circuit as QML: a definition with a parameter for each qubit and a `let` for each gate."""

from collections.abc import Sequence
from functools import cache

from qmlprove import limits
from qmlprove.amplitudes import Amplitude, Symbol, symbol
from qmlprove.circuits.gates import MEASURE, RESET, Composite, Operation, QasmGate, inverse
from qmlprove.circuits.library import Library
from qmlprove.circuits.naming import Namer
from qmlprove.circuits.standard import WITH_CONTROL
from qmlprove.kernel.terms import FALSE, TRUE, Call, Definition, If, Let, Pair, Term, Var
from qmlprove.kernel.types import Q2, power
from qmlprove.limits import Budget
from qmlprove.operators.algebra import discarded, measured
from qmlprove.syntax.notation import flatten, nest, nested_let, tuple_of
from qmlprove.syntax.scope import Scope


def definitions(
    body: Composite, name: str, library: Library, scope: Scope, bits: int = 0
) -> list[Definition]:
    """All that the circuit calls, under names that `scope` leaves free, and last the circuit.

    Its last wires are `bits`, which start at 0 and are discarded.
    """
    with limits.deep_recursion():
        builder = _Builder(library, Namer(name, scope))
        whole = builder.sequence(name, (), body.width, body.operations, bits)
    return [*builder.names.definitions.values(), whole]


class _Builder:
    def __init__(self, library: Library, names: Namer) -> None:
        self.library, self.names = library, names
        self.size = Budget("the size of a circuit as QML", limits.CIRCUIT_SIZE)
        self.built: dict[tuple[str | Composite, bool, tuple[bool, ...]], Definition] = {}

    def sequence(
        self,
        name: str,
        symbols: Sequence[Symbol],
        width: int,
        operations: Sequence[Operation],
        bits: int = 0,
    ) -> Definition:
        parameters = self.names.parameters(symbols)
        renaming = {old: symbol(new) for old, new in zip(symbols, parameters, strict=True)}
        qubits = [Var(qubit, Q2) for qubit in self.names.qubits(width)]

        @cache
        def function(gate: QasmGate) -> tuple[Definition, list[Amplitude]]:
            return self._gate(gate), [angle.substitute(renaming) for angle in gate.angles]

        @cache
        def binding(gate: QasmGate, numbers: tuple[int, ...]) -> tuple[tuple[str, ...], Term]:
            # A global phase has no qubit of its own, so the first one carries it.
            operands = [qubits[number] for number in numbers or (0,)]
            names = tuple([operand.name for operand in operands])
            if gate == MEASURE:
                return names, measured(operands[0])
            if gate == RESET:
                return names, Let(("_",), discarded(operands[0]), FALSE)
            return names, Call(*function(gate), tuple_of(operands))

        bindings = [binding(gate, on) for gate, on in operations for _ in range(abs(gate.times))]
        kept, extra = qubits[: width - bits], qubits[width - bits :]
        body = tuple_of(kept)
        for bit in extra:
            body = Let(("_",), discarded(bit), body)
        for names, call in reversed(bindings):
            self.size.spend(call.size + len(names))
            if len(names) <= 2:
                body = Let(names, call, body)
            else:
                # Each `let` of a nested pattern keeps its own copy of the context.
                self.size.spend((len(names) - 1) * (width // 16))
                body = nested_let(nest(names), call, body)
        for bit in reversed(extra):
            body = Let((bit.name,), FALSE, body)
        return self._definition(name, parameters, kept, body)

    def _gate(self, gate: QasmGate) -> Definition:
        base, backwards, controls = key = gate.base, gate.times < 0, gate.controls
        if key not in self.built:
            if base == "GPhase" and controls:
                base, controls = "P" if controls[-1] else "Pfalse", controls[:-1]
            while isinstance(base, str) and base in WITH_CONTROL and controls and controls[-1]:
                base, controls = WITH_CONTROL[base], controls[:-1]
            if controls:
                target = self._gate(QasmGate(base, times=-1 if backwards else 1))
                self.built[key] = self._controlled(target, controls)
            elif isinstance(base, str):
                self.built[key] = self.names.standard(self.library[base])
            else:
                self.built[key] = self._composite(base, backwards)
        return self.built[key]

    def _composite(self, gate: Composite, backwards: bool) -> Definition:
        operations = gate.operations
        if backwards:
            operations = [Operation(inverse(step), qubits) for step, qubits in reversed(operations)]
        # Its callees take their names first, so that none of them can take this one.
        for step, _ in operations:
            if step.times:
                self._gate(step)
        name = self.names.own(f"inv_{gate.name}" if backwards else gate.name)
        return self._own(self.sequence(name, gate.parameters, gate.width, operations))

    def _controlled(self, target: Definition, controls: tuple[bool, ...]) -> Definition:
        qubits = [Var(qubit, Q2) for qubit in self.names.qubits(len(controls) + target.arity)]
        idle = tuple_of(qubits[len(controls) :])
        body: Term = Call(target, [symbol(each) for each in target.parameters], idle)
        for control, value in reversed(list(zip(qubits, controls, strict=False))):
            then, otherwise = (body, idle) if value else (idle, body)
            body = If(control, Pair(TRUE, then), Pair(FALSE, otherwise))
            idle = Pair(control, idle)
        self.size.spend(body.size)
        prefix = "".join("c" if value else "n" for value in controls)
        name = self.names.own(f"{prefix}_{target.name.removeprefix(f'{self.names.circuit}_')}")
        return self._own(self._definition(name, target.parameters, qubits, body))

    def _own(self, definition: Definition) -> Definition:
        self.names.definitions[definition.name] = definition
        return definition

    def _definition(
        self, name: str, parameters: Sequence[Symbol], qubits: Sequence[Var], body: Term
    ) -> Definition:
        self.size.spend(len(qubits))
        domain = power(Q2, len(qubits))
        pattern, body = flatten(nest([qubit.name for qubit in qubits]), domain, body)
        return Definition(name, [*parameters, *[None] * len(qubits)], pattern, domain, body)
