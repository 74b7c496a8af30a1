"""Turns any term into a circuit with the same meaning, by evaluating it on wires."""

from collections import Counter
from collections.abc import Mapping
from typing import TypeAlias, assert_never

from qmlprove.amplitudes import ONE, ZERO, Amplitude
from qmlprove.errors import Undecided
from qmlprove.kernel import terms
from qmlprove.kernel.terms import (
    Add,
    Call,
    Constant,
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
from qmlprove.kernel.types import Type
from qmlprove.kernel.usage import Context, Pattern
from qmlprove.limits import Budget
from qmlprove.oracle.evaluator import Evaluator, Symbols, Vector, qubits
from qmlprove.oracle.lowering import resolved, without_bra
from qmlprove.oracle.trial import trial
from qmlprove.oracle.wide.audit import Auditor, Translation
from qmlprove.oracle.wide.builder import OFF, ON, Arm, Bits, Builder, normalised, preparation
from qmlprove.oracle.wide.circuit import NEW_ANGLE_COST, NO_TARGET, Circuit, Gate
from qmlprove.oracle.wide.synthesis import synthesise

SYNTHESIS_QUBITS = 4  # of a gate that is given as a table
GATE_MATRIX_WORK = 1_000  # for each column of the matrix of a small gate

Scope: TypeAlias = dict[str, Bits]
"""The wires of each variable. Whoever is passed a scope becomes the holder of those wires."""

Templates: TypeAlias = dict[tuple[terms.Definition, tuple[Amplitude, ...]], tuple[Circuit, bool]]
"""The circuit of each call so far, and whether it is unitary."""


def compile_term(context: Context, term: Term, budget: Budget, templates: Templates) -> Circuit:
    """The input wires are the qubits of the context, in order."""
    scope, count = {}, 0
    for name, type_ in context.items():
        scope[name] = tuple(range(count, count := count + type_.qubits))
    compiler = _Compiler(count, budget, templates, Auditor(budget))
    return compiler.finish(compiler.whole(term, scope, {}))


def _bind(pattern: Pattern, bits: Bits, type_: Type) -> Scope:
    if len(pattern) == 1:
        return {pattern[0]: bits}
    middle = type_.factors[0].qubits
    return {pattern[0]: bits[:middle], pattern[1]: bits[middle:]}


def _entered(
    definition: terms.Definition, amplitudes: tuple[Amplitude, ...], argument: Bits
) -> tuple[Scope, Symbols]:
    scope = _bind(definition.pattern, argument, definition.domain) if definition.domain else {}
    return scope, dict(zip(definition.parameters, amplitudes, strict=True))


class _Compiler(Builder):
    def __init__(self, inputs: int, budget: Budget, templates: Templates, auditor: Auditor) -> None:
        super().__init__(inputs, budget)
        self.templates, self.auditor = templates, auditor

    def whole(self, term: Term, scope: Scope, symbols: Symbols) -> Bits:
        """As `value`, where the scope may have variables that the term ignores."""
        for name in [name for name in scope if name not in term.free]:
            self.release(scope.pop(name))
        return self.value(term, scope, symbols)

    def value(self, term: Term, scope: Scope, symbols: Symbols) -> Bits:
        """Add the gates of the term. The scope has exactly its free variables."""
        self.budget.spend()
        match term:
            case Var(name):
                return scope[name]
            case Zero():
                return self._nothing(term, scope)
            case _ if term.absorbs:
                return self._nothing(term, scope)
            case Pair(first, second):
                firsts = self.value(first, self._take(scope, first, second.free), symbols)
                return firsts + self.value(second, scope, symbols)
            case Let():
                return self._lets(term, scope, symbols)
            case Density() | Ensemble():
                raise Undecided("a density matrix is left to the plain evaluator")
            case Inner():
                return self.value(without_bra(term), scope, symbols)
            case Call() if term.operands:
                return self.value(resolved(term), scope, symbols)
            case Call(definition, amplitudes, argument):
                bits = self.value(argument, scope, symbols) if argument else ()
                amplitudes = tuple([amplitude.substitute(symbols) for amplitude in amplitudes])
                return self._call(definition, amplitudes, bits)
            case Constant():
                return (ON if term is terms.TRUE else OFF,) * term.type.qubits
            case Scale(amplitude, body):
                self.multiply(amplitude.substitute(symbols))
                return self.value(body, scope, symbols)
            case If() | Add():
                return self._audited(term, scope, symbols)
        assert_never(term)

    def _nothing(self, term: Term, scope: Scope) -> Bits:
        """For a term in which every path meets a `zero`."""
        self.weight = ZERO
        for bits in scope.values():
            self.release(bits)
        return (OFF,) * term.type.qubits

    def _audited(self, term: If | Add, scope: Scope, symbols: Symbols) -> Bits:
        """Add the gates of a conditional or a sum, and check them just as they stand here."""
        before, start, outer_weight = dict(scope), len(self.gates), self.weight
        own = Counter([bit for bits in scope.values() for bit in bits if bit >= 0])
        kept = tuple([wire for wire, count in own.items() if self.holders[wire] > count])
        self.weight = ONE
        result = self._alternatives(term, scope, symbols)
        if self.auditor.wants(term, before, len(self.gates) - start):
            gates, weight = self.gates[start:], self.weight
            self.auditor.check(
                Translation(term, before, symbols, gates, weight, result, self.ones, kept)
            )
        self.weight *= outer_weight
        return result

    def _alternatives(self, term: If | Add, scope: Scope, symbols: Symbols) -> Bits:
        if (result := self._by_matrix(term, scope, symbols)) is not None:
            return result
        if isinstance(term, If):
            condition, then, otherwise = term.children
            tested = self._take(scope, condition, {**then.free, **otherwise.free})
            (bit,) = self.value(condition, tested, symbols)
            if bit < 0:
                return self.whole(then if bit == ON else otherwise, scope, symbols)
            return self._conditional(bit, then, otherwise, scope, symbols)
        if term.left.absorbs or term.right.absorbs:
            return self.whole(term.right if term.left.absorbs else term.left, scope, symbols)
        return self._sum(term, scope, symbols)

    def _take(
        self, scope: Scope, term: Term, later: Mapping[str, Type], hidden: Pattern = ()
    ) -> Scope:
        """Take the term's variables out of the scope. Those that are needed `later` are shared."""
        taken = {}
        for name in term.free:
            if name in later and name not in hidden:
                taken[name] = scope[name]
                self.hold(scope[name])
            else:
                taken[name] = scope.pop(name)
        return taken

    def _lets(self, term: Term, scope: Scope, symbols: Symbols) -> Bits:
        while isinstance(term, Let):
            pattern, bound, term = term.pattern, term.bound, term.body
            bits = self.value(bound, self._take(scope, bound, term.free, pattern), symbols)
            self.budget.spend(len(bits) // 128)
            for name, part in _bind(pattern, bits, bound.type).items():
                if name in term.free:
                    scope[name] = part
                else:
                    self.release(part)
        return self.value(term, scope, symbols)

    def _call(
        self, definition: terms.Definition, amplitudes: tuple[Amplitude, ...], bits: Bits
    ) -> Bits:
        if (key := (definition, amplitudes)) not in self.templates:
            self.templates[key] = self._template(definition, amplitudes, len(bits))
        circuit, is_unitary = self.templates[key]
        if is_unitary or all(bit >= 0 and self.holders[bit] == 1 for bit in bits):
            return self.inline(circuit, bits, definition.result.qubits)
        # If the body only reads an argument that the caller keeps, unfolding it may be unitary.
        return self._unfold(definition, amplitudes, bits)

    def _unfold(
        self, definition: terms.Definition, values: tuple[Amplitude, ...], bits: Bits
    ) -> Bits:
        scope, symbols = _entered(definition, values, bits)
        return self.whole(definition.body, scope, symbols)

    def _template(
        self, definition: terms.Definition, amplitudes: tuple[Amplitude, ...], inputs: int
    ) -> tuple[Circuit, bool]:
        self.budget.spend(NEW_ANGLE_COST * len(amplitudes))
        inner, body = _Compiler(inputs, self.budget, self.templates, self.auditor), definition.body
        circuit = inner.finish(inner._unfold(definition, amplitudes, tuple(range(inputs))))
        if 1 < inputs == body.type.qubits <= SYNTHESIS_QUBITS and not circuit.is_unitary():
            with trial(self.budget, GATE_MATRIX_WORK << inputs) as little:
                evaluator = Evaluator(little)
                columns = [evaluator.call(definition, amplitudes, n) for n in range(1 << inputs)]
                circuit = synthesise(columns, inputs) or circuit
        scope, symbols = _entered(definition, amplitudes, tuple(range(inputs)))
        if self.auditor.wants(definition, scope, len(circuit.gates)):
            result = tuple(circuit.outputs[: body.type.qubits])
            self.auditor.check(
                Translation(body, scope, symbols, circuit.gates, circuit.scale, result)
            )
        return circuit, circuit.is_unitary()

    def _by_matrix(self, term: Term, scope: Scope, symbols: Symbols) -> Bits | None:
        """A term that makes one qubit, from at most one that it may change, is one gate."""
        if term.type.qubits != 1 or qubits(term.free) > 1:
            return None
        wires = [bit for bits in scope.values() for bit in bits if bit >= 0]
        if wires and self.holders[wires[0]] > 1:
            return None
        columns: list[Vector] = []
        with trial(self.budget, GATE_MATRIX_WORK) as little:
            for ones in [(ON,), (ON, *wires)][: 1 + len(wires)]:
                given = {name: sum(bit in ones for bit in bits) for name, bits in scope.items()}
                columns.append(Evaluator(little).vector(term, given, symbols))
        if len(columns) <= len(wires):
            return None
        matrix = tuple([column.get(row, ZERO) for row in (0, 1) for column in columns])
        if wires:
            self.apply(wires[0], matrix)
            return (wires[0],)
        low, high = matrix
        if not (low and high):
            self.multiply(low or high)
            return (ON if high else OFF,)
        self.apply(wire := self.own(OFF), preparation(low, high))
        return (wire,)

    def _conditional(
        self, control: int, then: Term, otherwise: Term, scope: Scope, symbols: Symbols
    ) -> Bits:
        first, second = self._branches(control, then, otherwise, scope, symbols)
        if first.weight is second.weight:
            self.multiply(first.weight)
        else:
            if first.weight is not ONE:
                self.emit(NO_TARGET, (first.weight,), ones=(control,))
            if second.weight is not ONE:
                self.emit(NO_TARGET, (second.weight,), zeros=(control,))
        return self.join(control, first, second)

    def _sum(self, term: Add, scope: Scope, symbols: Symbols) -> Bits:
        """`λ*t + κ*u` is `if° λ*false + κ*true then u else t`."""
        control, start = self.own(OFF), len(self.gates)
        high, low = self._branches(control, term.right, term.left, scope, symbols)
        matrix, norm = normalised(preparation(low.weight, high.weight))
        self.gates.insert(start, Gate(self.ones, self.zeros, control, matrix))
        self.multiply(norm)
        return self.join(control, high, low)

    def _branches(
        self, control: int, then: Term, otherwise: Term, scope: Scope, symbols: Symbols
    ) -> tuple[Arm, Arm]:
        ones, zeros, width, weight = self.ones, self.zeros, self.width, self.weight
        for bits in scope.values():
            self.hold(bits, -1)
            self.budget.spend(len(bits) // 4)
        branches = []
        for term, known in (then, ON), (otherwise, OFF):
            self.ones = (*ones, control) if known == ON else ones
            self.zeros = zeros if known == ON else (*zeros, control)
            self.width, self.weight = width, ONE
            inner = {x: tuple([known if b == control else b for b in scope[x]]) for x in scope}
            for bits in inner.values():
                self.hold(bits)
            self.hold(bits := self.whole(term, inner, symbols), -1)
            branches.append(Arm(self.ones, self.zeros, self.width, bits, self.weight))
        self.ones, self.zeros, self.weight = ones, zeros, weight
        return branches[0], branches[1]
