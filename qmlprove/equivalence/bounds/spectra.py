"""How far a small operator, which is nearly unitary, is from a multiple of the identity."""

import cmath
from collections.abc import Sequence
from itertools import combinations
from math import atan2, cos, sin, sqrt
from operator import mul

from qmlprove.equivalence.bounds.floats import UNIT, norm
from qmlprove.equivalence.bounds.tensors import Rows

SWEEPS = 8


def _inner(first: Sequence[complex], second: Sequence[complex]) -> complex:
    return sum(map(mul, [z.conjugate() for z in first], second), 0j)


def _eigenvectors(matrix: Rows) -> Rows:
    """Jacobi's method, on a Hermitian matrix that commutes with this one. They are only a guess."""
    size, trace = len(matrix), sum(row[n] for n, row in enumerate(matrix))
    turn = cmath.rect(1, -1.1 - cmath.phase(trace))
    table = [
        [turn * matrix[m][n] + (turn * matrix[n][m]).conjugate() for n in range(size)]
        for m in range(size)
    ]
    vectors = [[complex(m == n) for n in range(size)] for m in range(size)]
    for m, n in [*combinations(range(size), 2)] * SWEEPS:
        if abs(entry := table[m][n]) > 8 * UNIT:
            angle = atan2(2 * abs(entry), (table[m][m] - table[n][n]).real) / 2
            c, s = cos(angle), sin(angle) * entry / abs(entry)
            for rows, weight in (table, s), (vectors, s.conjugate()):
                rows[m], rows[n] = (
                    [c * a + weight * b for a, b in zip(rows[m], rows[n], strict=True)],
                    [c * b - weight.conjugate() * a for a, b in zip(rows[m], rows[n], strict=True)],
                )
            for row in table:
                row[m], row[n] = c * row[m] + s.conjugate() * row[n], c * row[n] - s * row[m]
    return vectors


def eigenvalues(matrix: Rows) -> tuple[list[complex], float]:
    """The spectrum of some unitary, and a bound on its distance from the matrix."""
    vectors, values, residue = _eigenvectors(matrix), [], list[complex]()
    for vector in vectors:
        image = [sum(map(mul, row, vector), 0j) for row in matrix]
        value = _inner(vector, image)
        values.append(value := value / abs(value) if abs(value) > 0.5 else 1 + 0j)
        residue += [a - value * b for a, b in zip(image, vector, strict=True)]
    skew = norm([_inner(u, v) - (u is v) for u in vectors for v in vectors])
    return values, norm(residue) + 4 * skew + 32 * UNIT * len(matrix) * sqrt(len(matrix))


def nearest_phase(columns: Rows, rows: Sequence[int]) -> tuple[complex, float]:
    """The best z for columns that should be z in these rows, and their Frobenius distance."""
    trace = sum([column[row] for column, row in zip(columns, rows, strict=True)], 0j)
    phase = trace / abs(trace) if trace else 1 + 0j
    gaps = (
        z - phase * (n == row)
        for column, row in zip(columns, rows, strict=True)
        for n, z in enumerate(column)
    )
    return phase, norm(gaps)
