"""The qubits and bits that a file declares, and the operands that refer to them."""

from collections.abc import Iterator, Mapping, Sequence

from qmlprove import limits
from qmlprove.circuits.angles import AngleReader
from qmlprove.errors import Problem
from qmlprove.syntax.spelling import did_you_mean

Operand = int | Sequence[int]
"""The number of one qubit or bit, or those of a register."""

MIXED = "physical qubits such as $0 cannot be mixed with declared ones"


class Registers:
    """Qubits and bits are each numbered in the order of their declarations."""

    def __init__(self, numbers: AngleReader) -> None:
        self.scanner, self.integer = numbers.scanner, numbers.integer
        self.quantum: dict[str, Operand] = {}
        self.classical: dict[str, Operand] = {}
        self.labels: list[str] = []
        self.numbers: dict[str, int] = {}
        self.bit_labels: list[str] = []

    def require_new(self, name: str) -> None:
        if name in self.quantum or name in self.classical:
            raise Problem(f"`{name}` is declared twice")

    def declare(self, name: str, size: int | None, *, quantum: bool) -> None:
        """Without a size, the name stands for a single qubit or bit."""
        self.require_new(name)
        if size is not None and size < 0:
            raise Problem("a size cannot be negative")
        first = len(self.labels if quantum else self.bit_labels)
        end = first + (1 if size is None else size)
        if not quantum and end > limits.CIRCUIT_OPERATIONS:
            raise limits.exceeded("the bits in a register", limits.CIRCUIT_OPERATIONS)
        if quantum and self.labels and not self.quantum:
            raise Problem(MIXED)
        if quantum:
            require_width(end)
        (self.quantum if quantum else self.classical)[name] = (
            first if size is None else range(first, end)
        )
        labels = [name] if size is None else [f"{name}[{n}]" for n in range(size)]
        if quantum:
            self._add(labels)
        else:
            self.bit_labels += labels

    def alias(self, name: str) -> None:
        """Reads what follows `let name =`."""
        self.require_new(name)
        is_classical = self.scanner.text in self.classical
        part = self.bits if is_classical else self.qubits
        whole = part()
        while self.scanner.accept("++"):
            whole = [*listed(whole), *listed(part())]
            if len(set(whole)) < len(whole):
                raise Problem("these parts of an alias overlap")
        (self.classical if is_classical else self.quantum)[name] = whole

    def _add(self, labels: Sequence[str]) -> None:
        for label in labels:
            self.numbers[label] = len(self.labels)
            self.labels.append(label)

    def qubits(self) -> Operand:
        if self.scanner.kind != "physical":
            return self._operand(self.quantum, "qubit")
        if self.quantum:
            raise Problem(MIXED, span=self.scanner.span)
        number = self.scanner.whole_number("a qubit")
        require_width(number + 1)
        self._add([f"${n}" for n in range(len(self.labels), number + 1)])
        return number

    def bits(self) -> Operand:
        return self._operand(self.classical, "bit")

    def _operand(self, declared: Mapping[str, Operand], kind: str) -> Operand:
        scanner = self.scanner
        start, name = scanner.start, scanner.expect("name", f"a {kind}")
        if (register := declared.get(name)) is None:
            cause = f"`{name}` is not a declared {kind} or register of {kind}s"
            raise Problem(cause, fix=did_you_mean(name, declared), span=scanner.span_from(start))
        while scanner.accept("["):
            if isinstance(register, int):
                cause = f"`{name}` is a single {kind}, and takes no index"
                raise Problem(cause, span=scanner.span_from(start))
            chosen = self.indices(size := len(register))
            scanner.expect("]")
            try:
                register = _selected(register, chosen)
            except IndexError:
                cause = f"this index is out of range: `{name}` has {counted(size, kind)}"
                raise Problem(
                    cause, fix="indices start at 0", span=scanner.span_from(start)
                ) from None
            if not listed(register):
                raise Problem("this slice is empty", span=scanner.span_from(start))
        return register

    def indices(self, size: int | None) -> Operand:
        """One number, a set, or a range, which includes its end.

        In a register of that `size`, an end may be left out, or counted from the back.
        """
        scanner = self.scanner
        if scanner.accept("{"):
            members = scanner.separated(self.integer, "}")
            scanner.expect("}")
            return members

        def bound() -> int | None:
            return None if size is not None and scanner.kind in (":", "]") else self.integer()

        bounds = [bound()]
        while len(bounds) < 3 and scanner.accept(":"):
            bounds.append(bound())
        first, last, step = bounds[0], bounds[-1], bounds[1] if len(bounds) == 3 else None
        if len(bounds) == 1:
            if first is None:
                raise scanner.unexpected("an index")
            return first
        if (step := 1 if step is None else step) == 0:
            raise Problem("the step of a range cannot be 0")
        first = (0 if step > 0 else -1) if first is None else first
        last = (-1 if step > 0 else 0) if last is None else last
        if size is not None:
            first, last = (end + size if -size <= end < 0 else end for end in (first, last))
        return range(first, last + (1 if step > 0 else -1), step)


def _selected(register: Sequence[int], chosen: Operand) -> Operand:
    return register[chosen] if isinstance(chosen, int) else [register[n] for n in chosen]


def listed(operand: Operand) -> Sequence[int]:
    return [operand] if isinstance(operand, int) else operand


def require_width(qubits: int) -> None:
    if qubits > limits.CIRCUIT_QUBITS:
        raise limits.exceeded("the qubits in a circuit", limits.CIRCUIT_QUBITS)


def broadcast(operands: Sequence[Operand]) -> Iterator[tuple[int, ...]]:
    """Registers go in step, and a single qubit goes with each step."""
    sizes = {len(operand) for operand in operands if not isinstance(operand, int)}
    if len(sizes) > 1:
        raise Problem(f"these registers differ in size: {' and '.join(map(str, sorted(sizes)))}")
    for step in range(sizes.pop() if sizes else 1):
        yield tuple([each if isinstance(each, int) else each[step] for each in operands])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
