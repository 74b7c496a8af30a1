"""Reads OpenQASM 2, and the gate-only part of OpenQASM 3, as a list of operations."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from qmlprove import limits
from qmlprove.amplitudes import Symbol, symbol
from qmlprove.amplitudes.print.text import show
from qmlprove.circuits import gates
from qmlprove.circuits.angles import AngleReader, Snap
from qmlprove.circuits.gates import Composite, Operation, QasmGate
from qmlprove.circuits.registers import Operand, Registers, broadcast, counted, require_width
from qmlprove.circuits.scanner import Scanner
from qmlprove.circuits.standard import BUILT_IN, INCLUDES, Signature, signature
from qmlprove.errors import Problem, Span
from qmlprove.limits import Budget
from qmlprove.syntax.diagnostics import Diagnostic
from qmlprove.syntax.source import Source
from qmlprove.syntax.spelling import did_you_mean

Item = TypeVar("Item")
MODIFIERS = ("inv", "pow", "ctrl", "negctrl")
PLAIN_STATEMENT = re.compile(r"(?P<gate>\w++(?:\([^;()]*+\))?+)(?P<operands>[\w\[\]$, ]++);")
ONLY_GATES = "only gates, followed by measurements, can be read"
REFUSED = {
    "reset": "a reset is not unitary",
    "opaque": "an opaque gate has no matrix",
    **dict.fromkeys(["if", "while", "switch"], "a classical condition is not unitary"),
    **{
        word: f"`{word}` is outside the gate-only part of OpenQASM"
        for words in (
            ("for", "def", "extern", "let", "const", "input", "output", "array"),
            ("int", "uint", "float", "angle", "bool", "complex", "duration", "stretch"),
            ("box", "delay", "cal", "defcal", "defcalgrammar", "pragma"),
        )
        for word in words
    },
}


class Program(NamedTuple):
    """`labels` name the qubits as the file does. `notices` say where it was not read literally."""

    body: Composite
    labels: Sequence[str]
    notices: Sequence[Diagnostic]


def read_circuit(source: Source, *, snap: bool, to_be_exact: str) -> Program:
    """With `snap`, a print of a simple multiple of π is read as that multiple.

    The notice of this ends with `to_be_exact`. A `Problem` has its span in `source`.
    """
    with limits.deep_recursion():
        reader = _Reader(source, snap)
        body = reader.program()
    notices = []
    if measurements := reader.measurements:
        message = f"{counted(measurements, 'final measurement')} set aside"
        notices.append(Diagnostic("note", message, source, min(reader.measured.values())))
    if snaps := reader.angles.snaps:
        span, angle = snaps[0]
        message = f"{source.text[span.start : span.end][:40]} is read as {show(angle)}"
        if len(snaps) > 1:
            message += f", and {counted(len(snaps) - 1, 'more decimal')} likewise"
        notices.append(Diagnostic("note", message, source, span, to_be_exact))
    return Program(body, reader.registers.labels, notices)


class _Reader:
    def __init__(self, source: Source, snap: bool) -> None:
        self.source, self.scanner = source, Scanner(source.text)
        self.angles = AngleReader(self.scanner, self._version(), snap)
        self.registers = Registers(self.scanner)
        self.standard, self.own = dict(BUILT_IN), dict[str, Signature]()
        self.operations: list[Operation] = []
        self.familiar: dict[str, tuple[Operation, list[Snap]]] = {}
        self.measured: dict[int, Span] = {}
        self.measurements = 0
        self.written = Budget("the operations in a circuit", limits.CIRCUIT_OPERATIONS)
        self.expanded = Budget("the gates in a circuit, written out", limits.CIRCUIT_GATES)

    def _version(self) -> int:
        scanner = self.scanner
        if scanner.text != "OPENQASM":
            return 2 if "qelib1.inc" in self.source.text else 3
        scanner.advance()
        major = scanner.text.partition(".")[0]
        if major not in ("2", "3"):
            raise scanner.unexpected("the version 2.0 or 3.0")
        scanner.advance()
        scanner.expect(";")
        return int(major)

    def program(self) -> Composite:
        scanner = self.scanner
        while scanner.kind != "end":
            start = scanner.start
            try:
                self._statement(start)
            except Problem as problem:
                raise problem.at(scanner.span_from(start)) from None
        if not self.registers.labels:
            fix = "declare some, as in `qreg q[2];`"
            raise Problem("this file has no qubits", fix=fix, span=Span(0, 0))
        return Composite("", (), len(self.registers.labels), self.operations)

    def _statement(self, start: int) -> None:
        scanner = self.scanner
        match scanner.text:
            case word if word in self.own or word in self.standard:
                self._gate_statement(start)
                return
            case "gate":
                self._define()
                self.familiar.clear()
                return
            case "include":
                self._include()
            case "qreg" | "creg" | "qubit" | "bit":
                self._declare(start)
            case "barrier":
                self._barrier(self.registers.qubits)
            case "measure":
                self._measure(start, None)
            case word if word in self.registers.classical:
                bits = self.registers.bits()
                scanner.expect("=")
                self._measure(start, bits)
            case ";":
                pass
            case _:
                self._apply(start, self._operations(self.registers.qubits))
        scanner.expect(";")

    def _include(self) -> None:
        """No file is opened, so a circuit cannot make its reader look at another."""
        self.scanner.advance()
        name = self.scanner.expect("string", "a file name in quotes")[1:-1]
        if name not in INCLUDES:
            cause = f"only {' and '.join(INCLUDES)} can be included"
            raise Problem(cause, fix=f"paste the gates of {name} into this file")
        self.standard.update(INCLUDES[name])

    def _declare(self, start: int) -> None:
        scanner = self.scanner
        word = scanner.advance()
        if word in ("qreg", "creg"):
            name, size = scanner.expect("name", "a name"), self._size()
        else:
            size, name = self._size(), scanner.expect("name", "a name")
        self.registers.declare(name, size, quantum=word in ("qreg", "qubit"))
        if word == "bit" and scanner.accept("="):
            self._measure(start, self.registers.classical[name])

    def _size(self) -> int | None:
        if not self.scanner.accept("["):
            return None
        size = self.scanner.whole_number("a size")
        self.scanner.expect("]")
        return size

    def _separated(self, item: Callable[[], Item], closer: str) -> list[Item]:
        """Items with commas between them. The `closer` is left to be read."""
        items = []
        while self.scanner.kind != closer:
            items.append(item())
            if not self.scanner.accept(","):
                break
        return items

    def _barrier(self, operand: Callable[[], Operand]) -> None:
        self.scanner.advance()
        self._separated(operand, ";")

    def _measure(self, start: int, bits: Operand | None) -> None:
        scanner = self.scanner
        if scanner.text != "measure":
            raise Problem("a classical assignment is not a gate", fix=ONLY_GATES)
        scanner.advance()
        qubits = self.registers.qubits()
        if bits is None and scanner.accept("->"):
            bits = self.registers.bits()
        for qubit, *_ in broadcast([qubits] if bits is None else [qubits, bits]):
            self.written.spend()
            self.measurements += 1
            self.measured.setdefault(qubit, scanner.span_from(start))

    def _gate_statement(self, start: int) -> None:
        """Most lines repeat a gate on other qubits, and need not be read token by token."""
        scanner, snaps = self.scanner, self.angles.snaps
        plain = scanner.peek(PLAIN_STATEMENT)
        if plain and plain["gate"] in self.familiar:
            (gate, earlier), snapped = self.familiar[plain["gate"]]
            numbers, labels = self.registers.numbers, plain["operands"].split(",")
            qubits = tuple([numbers.get(label.strip(), -1) for label in labels])
            if -1 not in qubits and len(qubits) == len(set(qubits)) == len(earlier):
                scanner.skip(plain)
                self.written.spend()
                snaps += snapped
                self._apply(start, [Operation(gate, qubits)])
                return
        before, operations = len(snaps), self._operations(self.registers.qubits)
        self._apply(start, operations)
        scanner.expect(";")
        if plain and operations and plain.end() == scanner.previous_end:
            self.familiar[plain["gate"]] = operations[0], snaps[before:]

    def _apply(self, start: int, operations: Sequence[Operation]) -> None:
        for operation in operations:
            self.expanded.spend(operation.gate.weight)
            self.operations.append(operation)
            for qubit in self.measured.keys() & operation.qubits:
                raise Problem(
                    f"this is a mid-circuit measurement: line {self.source.position(start)[0]} "
                    f"applies a gate to {self.registers.labels[qubit]} after it",
                    fix=ONLY_GATES,
                    span=self.measured[qubit],
                )

    def _operations(self, operand: Callable[[], Operand]) -> list[Operation]:
        """One gate with its modifiers, angles and operands."""
        scanner = self.scanner
        modifiers = self._modifiers()
        name, (angle_count, qubit_count, make) = scanner.text, self._signature()
        angles = []
        if scanner.accept("("):
            angles = self._separated(self.angles.angle, ")")
            scanner.expect(")")
        if len(angles) != angle_count:
            wanted = counted(angle_count, "angle")
            fix = "a decimal has a point, not a comma" if len(angles) > angle_count > 0 else None
            raise Problem(f"`{name}` takes {wanted}, and is given {len(angles)}", fix=fix)
        gate = plain = make(tuple(angles))
        for modifier in reversed(modifiers):
            gate = modifier(gate)
        qubit_count += len(gate.controls) - len(plain.controls)
        operands = self._separated(operand, ";")
        if len(operands) < qubit_count and scanner.kind not in (";", "end"):
            raise scanner.unexpected("`,`")
        if len(operands) != qubit_count:
            wanted = counted(qubit_count, "qubit")
            raise Problem(f"`{name}` takes {wanted} here, and is given {len(operands)}")
        operations = []
        for qubits in broadcast(operands):
            if len(set(qubits)) != qubit_count:
                raise Problem(f"`{name}` is given the same qubit twice")
            self.written.spend(abs(gate.times) or 1)
            operations.append(Operation(gate, qubits))
        return operations

    def _signature(self) -> Signature:
        scanner = self.scanner
        name = scanner.text
        if found := self.own.get(name) or self.standard.get(name):
            scanner.advance()
            return found
        if scanner.kind != "name":
            raise scanner.unexpected("a statement")
        if name in REFUSED:
            raise Problem(REFUSED[name], fix=ONLY_GATES, span=scanner.span)
        if name.upper() == "OPENQASM":
            cause = "the version must come first, as `OPENQASM 2.0;` or `OPENQASM 3.0;`"
            raise Problem(cause, span=scanner.span)
        files = [file for file, known in INCLUDES.items() if name in known]
        if files:
            fix: str | None = f'add `include "{files[0 if self.angles.version == 2 else -1]}";`'
        else:
            fix = did_you_mean(name, [*self.own, *self.standard])
        raise Problem(f"there is no gate `{name}`", fix=fix, span=scanner.span)

    def _modifiers(self) -> list[Callable[[QasmGate], QasmGate]]:
        scanner, modifiers, total = self.scanner, list[Callable[[QasmGate], QasmGate]](), 0
        while scanner.text in MODIFIERS and scanner.text not in self.own:
            word, count = scanner.advance(), 1
            if word in ("ctrl", "negctrl") and scanner.accept("("):
                if not (count := scanner.whole_number("a number of controls")):
                    raise Problem(f"`{word}` needs at least one control")
                scanner.expect(")")
            if (total := total + count) > limits.GATE_MODIFIERS:
                raise limits.exceeded("the modifiers on a gate", limits.GATE_MODIFIERS)
            match word:
                case "inv":
                    modifiers.append(gates.inverse)
                case "pow":
                    scanner.expect("(")
                    if (exponent := self.angles.angle().as_fraction()) is None:
                        raise Problem("the exponent of `pow` must be a rational constant")
                    scanner.expect(")")
                    modifiers.append(partial(gates.power, exponent=exponent))
                case _:
                    modifiers.append(partial(gates.controlled, values=(word == "ctrl",) * count))
            scanner.expect("@")
        return modifiers

    def _define(self) -> None:
        """A file's own gate hides a standard one, which an older qelib1.inc may have lacked."""
        scanner = self.scanner
        scanner.advance()
        name = scanner.expect("name", "a name for the gate")
        if name in self.own or name in BUILT_IN:
            raise Problem(f"the gate `{name}` is defined already")
        parameters: list[str] = []
        if scanner.accept("("):
            parameters = self._separated(partial(scanner.expect, "name", "a parameter"), ")")
            scanner.expect(")")
        qubits = self._separated(partial(scanner.expect, "name", "a qubit"), "{")
        if not qubits:
            raise scanner.unexpected("a qubit")
        if len({*parameters, *qubits}) < len(parameters) + len(qubits):
            raise Problem(f"two arguments of `{name}` have the same name")
        require_width(len(qubits))
        symbols = [Symbol(parameter, True) for parameter in parameters]
        self.angles.parameters = {each.name: symbol(each) for each in symbols}
        operations = self._body({qubit: number for number, qubit in enumerate(qubits)})
        self.angles.parameters = {}
        composite = Composite(name, symbols, len(qubits), operations)
        self.own[name] = signature(composite, angles=len(symbols), targets=len(qubits))

    def _body(self, qubits: Mapping[str, int]) -> list[Operation]:
        scanner, operations = self.scanner, list[Operation]()

        def argument() -> int:
            if scanner.text not in qubits:
                raise scanner.unexpected("one of this gate's qubits")
            return qubits[scanner.advance()]

        scanner.expect("{")
        while not scanner.accept("}"):
            start = scanner.start
            try:
                if scanner.text == "barrier":
                    self._barrier(argument)
                elif scanner.kind == "end" or scanner.text in ("gate", "measure", "qreg", "creg"):
                    raise scanner.unexpected("a gate or `}`")
                else:
                    operations += self._operations(argument)
                scanner.expect(";")
            except Problem as problem:
                raise problem.at(scanner.span_from(start)) from None
        return operations
