"""Sums over paths, and the rules that sum a variable out.

A variable is one bit of an integer, and a monomial is the mask of its variables.
"""

from collections.abc import Collection, Iterable
from copy import copy
from functools import reduce
from operator import or_
from typing import Self, TypeAlias

from qmlprove import limits
from qmlprove.limits import Budget
from qmlprove.oracle.wide.circuit import Wires, bits_of

PATH_SUM_TERMS = 200_000  # in one operation on a sum over paths

Boolean: TypeAlias = frozenset[int]
"""The exclusive or of monomials."""

NEVER: Boolean = frozenset()
ALWAYS: Boolean = frozenset([0])
TERMS_PER_UNIT = 6


def variables(monomials: Iterable[int]) -> int:
    return reduce(or_, monomials, 0)


def _linear(polynomial: Collection[int], among: int) -> int:
    """Those of the variables that occur only as a monomial of their own."""
    alone = mixed = 0
    for monomial in polynomial:
        if monomial & (monomial - 1):
            mixed |= monomial
        else:
            alone |= monomial
    return alone & among & ~mixed


class PathSum:
    """The map |x⟩ ↦ √2^`power` · Σ over `paths` of e^(2πi·`phase`/`modulus`) |`outputs`⟩.

    The input variable of wire w is `1 << w`. `phase` gives each monomial's coefficient.
    """

    def __init__(self, outputs: list[Boolean], modulus: int, budget: Budget) -> None:
        self.outputs, self.modulus, self.budget = outputs, modulus, budget
        self.supports = [variables(output) for output in outputs]
        self.phase: dict[int, int] = {}
        self.paths = self.power = 0
        self.is_zero = False
        self.reserved = (1 << len(outputs)) - 1
        self.stirred = 0  # the variables for which a rule may have come to apply

    def copy(self) -> Self:
        twin = copy(self)
        twin.outputs, twin.supports = list(self.outputs), list(self.supports)
        twin.phase = dict(self.phase)
        self._charge(len(self.phase) // 4 + 20)
        return twin

    def _charge(self, terms: int) -> None:
        if terms > PATH_SUM_TERMS:
            raise limits.exceeded("the terms of a sum over paths", PATH_SUM_TERMS)
        self.budget.spend(1 + terms // TERMS_PER_UNIT)

    # Polynomials

    def _times(self, first: Collection[int], second: Collection[int]) -> Boolean:
        self._charge(len(first) * len(second))
        product: set[int] = set()
        for one in first:
            for other in second:
                if (monomial := one | other) in product:
                    product.remove(monomial)
                else:
                    product.add(monomial)
        return frozenset(product)

    def _lift(self, polynomial: Boolean, coefficient: int) -> dict[int, int]:
        """The coefficient times a polynomial, by p ⊕ m = p + m - 2pm."""
        modulus = self.modulus
        if len(polynomial) < 2 or 2 * coefficient == modulus:
            return dict.fromkeys(polynomial, coefficient)
        lifted: dict[int, int] = {}
        for monomial in polynomial:
            self._charge(len(lifted))
            for other, value in list(lifted.items()):
                if 2 * value != modulus:
                    other |= monomial
                    if total := (lifted.pop(other, 0) - 2 * value) % modulus:
                        lifted[other] = total
            if total := (lifted.pop(monomial, 0) + coefficient) % modulus:
                lifted[monomial] = total
        return lifted

    def _add(self, terms: dict[int, int], factor: int = 0) -> None:
        phase, modulus, stirred = self.phase, self.modulus, factor
        self._charge(2 * len(terms))
        for monomial, value in terms.items():
            stirred |= monomial
            monomial |= factor
            if total := (phase.pop(monomial, 0) + value) % modulus:
                phase[monomial] = total
        self.stirred |= stirred

    def _terms_with(self, variable: int) -> list[int]:
        self._charge(len(self.phase) // 6)
        return [monomial for monomial in self.phase if monomial & variable]

    def set_output(self, wire: int, polynomial: Boolean) -> None:
        self._charge(len(polynomial))
        self.stirred |= self.supports[wire]
        self.outputs[wire], self.supports[wire] = polynomial, variables(polynomial)

    def substitute(self, variable: int, value: Boolean) -> None:
        """The value may mention the variable itself."""
        removed = [(term ^ variable, self.phase.pop(term)) for term in self._terms_with(variable)]
        lifts: dict[int, dict[int, int]] = {}
        work = 0
        for rest, coefficient in removed:
            if coefficient not in lifts:
                lifts[coefficient] = self._lift(value, coefficient)
            if (work := work + len(lifts[coefficient])) > PATH_SUM_TERMS:
                self._charge(work)
            self._add(lifts[coefficient], rest)
        self._charge(len(self.supports) // 4)
        for wire in [wire for wire, support in enumerate(self.supports) if support & variable]:
            output = self.outputs[wire]
            terms = [term for term in output if term & variable]
            rests = [term ^ variable for term in terms]
            self.set_output(wire, output.difference(terms) ^ self._times(rests, value))

    def _new_path(self) -> int:
        used = self.paths | self.reserved
        self.paths |= (path := ~used & (used + 1))
        return path

    # Gates after the map

    def at_outputs(self, ones: Wires, zeros: Wires) -> Boolean:
        factors = [self.outputs[wire] for wire in ones]
        factors += [self.outputs[wire] ^ ALWAYS for wire in zeros]
        return reduce(self._times, factors) if factors else ALWAYS

    def turn(self, where: Boolean, angle: int) -> None:
        self._add(self._lift(where, angle))

    def flip_output(self, wire: int, where: Boolean) -> None:
        self.set_output(wire, self.outputs[wire] ^ where)

    def hadamard_output(self, wire: int) -> None:
        path = self._new_path()
        self._add(dict.fromkeys(self.outputs[wire], self.modulus // 2), path)
        self.set_output(wire, frozenset([path]))
        self.power -= 1
        self.simplify()

    def require(self, wire: int, value: Boolean) -> None:
        """Keep only the paths on which the wire has the value, and then set it to 0."""
        if mismatch := self.outputs[wire] ^ value:
            self._add(dict.fromkeys(mismatch, self.modulus // 2), self._new_path())
            self.power -= 2
        self.set_output(wire, NEVER)

    # Gates before the map

    def at_inputs(self, ones: Wires, zeros: Wires) -> Boolean:
        where = frozenset([sum([1 << wire for wire in ones])])
        for wire in zeros:
            where = self._times(where, (0, 1 << wire))
        return where

    def flip_input(self, wire: int, where: Boolean) -> None:
        self.substitute(1 << wire, where | {1 << wire})

    def hadamard_input(self, wire: int) -> None:
        self.substitute(1 << wire, frozenset([path := self._new_path()]))
        self._add({1 << wire: self.modulus // 2}, path)
        self.power -= 1
        self.simplify()

    # Rules

    def simplify(self) -> None:
        while self.paths and not self.is_zero:
            self._straighten()
            shown = variables(self.supports)
            if not (hidden := self.paths & self.stirred & ~shown):
                return
            for path in bits_of(hidden):
                self.stirred &= ~path
                if path & self.paths & ~shown and self._sum_out(path, shown):
                    shown = variables(self.supports)

    def _straighten(self) -> None:
        """Change variables so that an output y ⊕ f is just y, which may hide the paths in f."""
        self._charge(len(self.supports) // 2)
        paths = self.paths
        wires = [wire for wire, support in enumerate(self.supports) if support & paths]
        loose = paths & ~variables(self.supports[w] for w in wires if len(self.outputs[w]) == 1)
        for wire in wires:
            if self.supports[wire] & loose and (linear := _linear(self.outputs[wire], loose)):
                self.substitute(path := linear & -linear, self.outputs[wire])
                loose ^= path

    def _sum_out(self, path: int, shown: int) -> bool:
        """Sum over a variable that no output has, if a rule applies."""
        phase, half = self.phase, self.modulus // 2
        terms, own = self._terms_with(path), phase.get(path, 0)
        if 2 * own % half or any(phase[term] != half for term in terms if term != path):
            return False
        partner = frozenset([term ^ path for term in terms])
        linear = _linear(partner, self.paths)
        if not own % half and not linear and partner - ALWAYS:
            return False
        for term in terms:
            del phase[term]
        self.paths ^= path
        self.stirred |= variables(partner)
        if own % half:
            # Σ_y i^y (-1)^(y·q) = √2 · e^(iπ/4) · (-i)^q, and its conjugate for -i.
            self.power += 1
            self._add({0: half // 4 if own < half else -half // 4})
            self.turn(partner - ALWAYS, self.modulus - own)
            return True
        # Σ_y (-1)^(y·q) is 2 where q = 0, and 0 elsewhere.
        self.power += 2
        if linear:
            solved = 1 << (linear & ~shown or linear).bit_length() - 1
            self.paths ^= solved
            self.substitute(solved, partner - {solved})
        elif partner:
            self.is_zero = True
        return True
