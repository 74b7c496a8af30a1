"""Gates for a small table that permutes the basis and changes phases."""

from collections.abc import Sequence

from qmlprove.amplitudes import ONE
from qmlprove.oracle.evaluator import Vector
from qmlprove.oracle.wide.circuit import NO_TARGET, NOT, Circuit, Gate, Wires, bits_of, is_unitary


def synthesise(columns: Sequence[Vector], width: int) -> Circuit | None:
    """None if the matrix with these columns is not of that kind."""
    images = [value for column in columns for value in column]
    phases = [(phase,) for column in columns for phase in column.values()]
    if not all(columns) or sorted(images) != list(range(1 << width)):
        return None
    if not all(map(is_unitary, phases)):
        return None

    def wires(number: int) -> Wires:
        return tuple([wire for wire in range(width) if number >> (width - 1 - wire) & 1])

    gates = [
        Gate(wires(number), wires(~number), NO_TARGET, phase)
        for number, phase in enumerate(phases)
        if phase != (ONE,)
    ]
    # Map each image back to its input in turn. The controls leave earlier inputs unchanged.
    undoing = []
    for number in range(1 << width):
        image = images[number]
        flips = [(image, bit) for bit in bits_of(number & ~image)]
        for controls, bit in flips + [(number, bit) for bit in bits_of(image & ~number)]:
            images = [each ^ bit if each & controls == controls else each for each in images]
            undoing.append(Gate(wires(controls), (), wires(bit)[0], NOT))
    return Circuit(width, gates + undoing[::-1], list(range(width)))
