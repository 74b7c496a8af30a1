"""The side condition of `mix`: two ensembles of sums have the same table of amplitudes."""

from collections.abc import Iterator
from itertools import product

from qmlprove import limits
from qmlprove.amplitudes import ONE, ZERO, Amplitude
from qmlprove.kernel.binding import alpha_equal
from qmlprove.kernel.terms import Add, Constant, Ensemble, Scale, Term, Zero


class Atoms:
    """Numbers the terms that sums are made of. Basis states are found at once, by their bits."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self.alike: dict[tuple[str, ...], list[int]] = {}

    def place(self, term: Term) -> int:
        constants = tuple(part.name for part in term.subterms() if isinstance(part, Constant))
        places = self.alike.setdefault(constants, [])
        for place in places:
            limits.count_node()
            if alpha_equal(self.terms[place], term):
                return place
        places.append(len(self.terms))
        self.terms.append(term)
        return places[-1]


def branches(term: Term) -> Iterator[tuple[Amplitude, Term]]:
    """Each branch with its weight, through nested ensembles and their multiples."""
    pending = [(ONE, term)]
    while pending:
        weight, term = pending.pop()
        if isinstance(term, Ensemble):
            pending += [(weight * term.amplitudes[n], term.children[n]) for n in (1, 0)]
        elif isinstance(term, Scale) and term.is_mixed:
            pending.append((weight * term.amplitude * term.amplitude.conjugate(), term.body))
        else:
            yield weight, term


def coordinates(term: Term, atoms: Atoms) -> dict[int, Amplitude]:
    """A sum's amplitude for each of the `atoms`, to which any new summand is added."""
    found: dict[int, Amplitude] = {}
    pending = [(ONE, term)]
    while pending:
        weight, term = pending.pop()
        if isinstance(term, Add):
            pending += [(weight, term.right), (weight, term.left)]
        elif isinstance(term, Scale):
            pending.append((weight * term.amplitude, term.body))
        elif not isinstance(term, Zero):
            place = atoms.place(term)
            found[place] = found.get(place, ZERO) + weight
    return found


def table_gap(lhs: Term, rhs: Term, atoms: Atoms) -> dict[tuple[int, int], Amplitude]:
    """The entries Σ p conj(aᵢ) aⱼ of the left side, less those of the right."""
    gap: dict[tuple[int, int], Amplitude] = {}
    budget = limits.Budget("the work of one `mix`", limits.MIX_WORK)
    for sign, side in (ONE, lhs), (-ONE, rhs):
        for weight, branch in branches(side):
            row = coordinates(branch, atoms)
            budget.spend(len(row) ** 2)
            for (i, a), (j, b) in product(row.items(), repeat=2):
                limits.count_node()
                gap[i, j] = gap.get((i, j), ZERO) + sign * weight * a.conjugate() * b
    return gap
