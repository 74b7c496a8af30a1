"""A pair of circuits as an equation of QML, for the oracle."""

from collections.abc import Sequence
from typing import NamedTuple

from qmlprove.circuits.building import definitions
from qmlprove.circuits.gates import Composite
from qmlprove.circuits.library import Library
from qmlprove.equivalence.pairing import Pair, Side
from qmlprove.kernel.terms import FALSE, Call, Let, Term, Var
from qmlprove.kernel.types import Q2
from qmlprove.kernel.usage import Context
from qmlprove.operators.algebra import discarded, measured
from qmlprove.syntax.notation import nest, nested_let, tuple_of
from qmlprove.syntax.scope import Scope


class Claim(NamedTuple):
    context: Context
    lhs: Term
    rhs: Term


def claim(pair: Pair, bits: Sequence[str] = (), *, final: bool = True) -> Claim:
    """If the circuits measure, each side gives its qubits and then these `bits`.

    Without `final`, the measurements at their ends are left out.
    """
    context, library = {f"q{number}": Q2 for number in range(pair.inputs)}, Library()
    given = tuple_of([*(Var(name, Q2) for name in context), *[FALSE] * (pair.width - pair.inputs)])
    wires = [Var(f"w{number}", Q2) for number in range(pair.width)]

    def term(side: Side) -> Term:
        body = Composite("", (), pair.width, side.operations)
        call = Call(definitions(body, "circuit", library, Scope())[-1], (), given)
        if pair.is_unitary and side.outputs == list(range(pair.width)):
            return call
        outputs = [wires[wire] for wire in side.outputs]
        result = tuple_of(outputs) if pair.is_unitary else _read_out(side, outputs)
        return nested_let(nest([wire.name for wire in wires]), call, result)

    def _read_out(side: Side, outputs: Sequence[Var]) -> Term:
        read = [outputs[side.readout[bit]] if bit in side.readout else FALSE for bit in bits]
        result = tuple_of([*outputs[: pair.qubits], *read])
        for place, wire in enumerate(outputs):
            if wire.name not in result.free:
                result = Let(("_",), discarded(wire), result)
            elif place in side.measured and final:
                result = Let((wire.name,), measured(wire), result)
        return result

    return Claim(context, *map(term, pair.sides))
