"""What a mixed term means: a map on density matrices. Branches are summed, and never listed."""

from collections.abc import Mapping
from typing import TypeAlias, TypeVar, assert_never

from qmlprove.amplitudes import ONE, Amplitude
from qmlprove.errors import InternalError
from qmlprove.kernel.terms import (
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
from qmlprove.oracle.evaluator import Evaluator, Input, Symbols, Vector, bind
from qmlprove.oracle.lowering import resolved

Matrix: TypeAlias = Mapping[tuple[int, int], Amplitude]
"""The entries that may not be zero, by the values of their ket and their bra."""

Values: TypeAlias = tuple[int, ...]
Key = TypeVar("Key")


class Densities:
    """`matrix(t, x, y)` is what `t` makes of |x><y|, for basis inputs `x` and `y`."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.calls: dict[tuple[Definition, tuple[Amplitude, ...], int, int], Matrix] = {}

    def matrix(self, term: Term, ket: Input, bra: Input, symbols: Symbols = {}) -> Matrix:
        def pure(part: Term, given: Input) -> Vector:
            return self.evaluator.vector(part, given, symbols)

        if not term.is_mixed:
            return self._outer(pure(term, ket), pure(term, bra))
        total: dict[tuple[int, int], Amplitude] = {}
        match term:
            case Ensemble():
                for weight, branch in zip(term.amplitudes, term.children, strict=True):
                    self.add(
                        total, weight.substitute(symbols), self.matrix(branch, ket, bra, symbols)
                    )
            case Scale(amplitude, body):
                factor = amplitude.substitute(symbols)
                self.add(total, factor * factor.conjugate(), self.matrix(body, ket, bra, symbols))
            case Let():
                return self._lets(term, ket, bra, symbols)
            case Pair(first, second):
                seconds, shift = self.matrix(second, ket, bra, symbols), second.type.qubits
                for (a, b), weight in self.matrix(first, ket, bra, symbols).items():
                    moved = {(a << shift | c, b << shift | d): x for (c, d), x in seconds.items()}
                    self.add(total, weight, moved)
            case If(condition, then, otherwise):
                for (a, b), weight in self.matrix(condition, ket, bra, symbols).items():
                    kets, bras = (
                        pure(then if a else otherwise, ket),
                        pure(then if b else otherwise, bra),
                    )
                    self.add(total, weight, self._outer(kets, bras))
            case Inner(other, mixed) | Density(other, mixed):
                for (a, b), weight in self.matrix(mixed, ket, bra, symbols).items():
                    kets, bras = (
                        self._row(term, other, *at, symbols) for at in ((a, ket), (b, bra))
                    )
                    self.add(total, weight, self._outer(kets, bras))
            case Call() if term.operands:
                return self.matrix(resolved(term), ket, bra, symbols)
            case Call(definition, amplitudes, argument):
                passed = tuple([amplitude.substitute(symbols) for amplitude in amplitudes])
                given = self.matrix(argument, ket, bra, symbols) if argument else {(0, 0): ONE}
                for (a, b), weight in given.items():
                    self.add(total, weight, self._call(definition, passed, a, b))
            case Var() | Constant() | Zero() | Add():
                raise InternalError(f"a term of the form `{term.form}` is marked as mixed")
            case _:
                assert_never(term)
        return total

    def applied(self, state: Term, ket: Vector, given: Input, symbols: Symbols) -> Vector:
        """The state's density matrix times a vector."""
        total: dict[tuple[int, int], Amplitude] = {}
        for (a, b), entry in self.matrix(state, given, given, symbols).items():
            if b in ket:
                self.add(total, entry, {(a, 0): ket[b]})
        return {value: amplitude for (value, _), amplitude in total.items()}

    def _row(self, term: Term, other: Term, value: int, given: Input, symbols: Symbols) -> Vector:
        """What a bra, or a density matrix, makes of one basis state."""
        if isinstance(term, Density):
            return self.applied(other, {value: ONE}, given, symbols)
        entry = self.evaluator.vector(other, given, symbols).get(value)
        return {0: entry.conjugate()} if entry else {}

    def _outer(self, kets: Vector, bras: Vector) -> Matrix:
        total: dict[tuple[int, int], Amplitude] = {}
        conjugates = {b: amplitude.conjugate() for b, amplitude in bras.items()}
        for a, weight in kets.items():
            self.add(total, weight, {(a, b): amplitude for b, amplitude in conjugates.items()})
        return total

    def add(
        self, total: dict[Key, Amplitude], weight: Amplitude, part: Mapping[Key, Amplitude]
    ) -> None:
        self.evaluator.budget.spend(
            1 + sum([1 + self.evaluator.price(weight, each) for each in part.values()])
        )
        for key, amplitude in part.items():
            amplitude = weight * amplitude
            if key in total:
                amplitude += total.pop(key)
            if amplitude:
                total[key] = amplitude

    def _call(self, f: Definition, amplitudes: tuple[Amplitude, ...], a: int, b: int) -> Matrix:
        if not f.body.is_mixed:
            return self._outer(*(self.evaluator.call(f, amplitudes, value) for value in (a, b)))
        if (key := (f, amplitudes, a, b)) not in self.calls:
            ket, bra = (bind(f.pattern, value, f.domain) if f.domain else {} for value in (a, b))
            self.calls[key] = self.matrix(
                f.body, ket, bra, dict(zip(f.parameters, amplitudes, strict=True))
            )
        return self.calls[key]

    def _lets(self, term: Term, ket: Input, bra: Input, symbols: Symbols) -> Matrix:
        """Carry one density matrix over the live variables through a run of `let`s."""
        names = list(term.free)
        state = {(tuple([ket[x] for x in names]), tuple([bra[x] for x in names])): ONE}
        while isinstance(term, Let) and term.is_mixed:
            live, after = list(term.body.free), dict[tuple[Values, Values], Amplitude]()
            for sides, weight in state.items():
                kets, bras = (dict(zip(names, side, strict=True)) for side in sides)
                moved: dict[tuple[Values, Values], Amplitude] = {}
                for (a, b), entry in self.matrix(term.bound, kets, bras, symbols).items():
                    kets.update(bind(term.pattern, a, term.bound.type))
                    bras.update(bind(term.pattern, b, term.bound.type))
                    key = (tuple([kets[x] for x in live]), tuple([bras[x] for x in live]))
                    self.add(moved, ONE, {key: entry})
                self.add(after, weight, moved)
            names, state, term = live, after, term.body
        total: dict[tuple[int, int], Amplitude] = {}
        for sides, weight in state.items():
            kets, bras = (dict(zip(names, side, strict=True)) for side in sides)
            self.add(total, weight, self.matrix(term, kets, bras, symbols))
        return total
