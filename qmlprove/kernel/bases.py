"""The computational basis of a type, and terms that are built from it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from itertools import count

from qmlprove import limits
from qmlprove.amplitudes import Amplitude
from qmlprove.kernel.terms import FALSE, TRUE, UNIT, Add, If, Let, Pair, Scale, Term, Var
from qmlprove.kernel.types import Q2, Type


def packed(qubits: Iterator[Term], type_: Type) -> Term:
    """A tuple of this type, whose qubits are the next ones given."""
    if type_.factors:
        return Pair(packed(qubits, type_.factors[0]), packed(qubits, type_.factors[1]))
    return next(qubits) if type_ is Q2 else UNIT


def basis_state(number: int, type_: Type) -> Term:
    """The value whose qubits spell the number, the first qubit highest."""
    bits = [TRUE if number >> place & 1 else FALSE for place in reversed(range(type_.qubits))]
    return packed(iter(bits), type_)


def basis_sum(type_: Type) -> Term:
    """Σ, the sum of all basis states, written as a product so that it stays small."""
    return packed(iter([Add(FALSE, TRUE)] * type_.qubits), type_)


def unpacked(whole: Term, stem: str, body: Callable[[list[Term]], Term]) -> Term:
    """`let`s that name each qubit of `whole`, around a body that is made from those names."""
    names, qubits, splits = count(1), list[Term](), list[tuple[tuple[str, ...], Term]]()

    def split(part: Term) -> None:
        if part.type.factors:
            halves = [Var(f"{stem}{next(names)}", factor) for factor in part.type.factors]
            splits.append(((halves[0].name, halves[1].name), part))
            split(halves[0])
            split(halves[1])
        elif isinstance(part, Var):
            qubits.extend([part] * part.type.qubits)
        else:
            splits.append(((name := f"{stem}{next(names)}",), part))
            split(Var(name, part.type))

    split(whole)
    term = body(qubits)
    for pattern, bound in reversed(splits):
        term = Let(pattern, bound, term)
    return term


def require_writable(qubits: int) -> None:
    """For a matrix with so many qubits of input and output together."""
    if qubits > limits.ENTRY_QUBITS:
        raise limits.exceeded("the qubits of a matrix that is written out", limits.ENTRY_QUBITS)


def matrix_term(given: Var | None, result: Type, entry: Callable[[int, int], Amplitude]) -> Term:
    """The operator with these entries, by row and column. With no input it is one column."""
    require_writable((given.type.qubits if given else 0) + result.qubits)
    state = cache(lambda row: basis_state(row, result))

    def columns(qubits: Sequence[Term], column: int = 0) -> Term:
        if not qubits:
            rows = range(1 << result.qubits)
            summands: list[Term] = [Scale(entry(row, column), state(row)) for row in rows]
            return reduce(Add, summands)
        rest = qubits[1:]
        return If(qubits[0], columns(rest, 2 * column + 1), columns(rest, 2 * column))

    return unpacked(given, "x", columns) if given else columns([])
