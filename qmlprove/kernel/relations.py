"""How the two sides of a statement can be related."""

from enum import Enum


class Relation(Enum):
    """Each has its sign in ASCII as its value, and its sign in Unicode as `sign`.

    An equation is proved by rewriting, and is then a rule; anything else needs a witness.
    An exact relation is between pure terms, and counts the global phase.
    """

    sign: str
    is_equation: bool
    is_exact: bool
    EQUAL = "==", "≡", True, True
    DIFFERENT = "!=", "≢", False, True
    ALIKE = "~=", "≈", True, False
    UNLIKE = "!~", "≉", False, False

    def __new__(cls, ascii_sign: str, *facts: object) -> "Relation":
        relation = object.__new__(cls)
        relation._value_ = ascii_sign
        return relation

    def __init__(self, _: str, sign: str = "", equation: bool = True, exact: bool = True) -> None:
        self.sign, self.is_equation, self.is_exact = sign, equation, exact

    @staticmethod
    def of(*, equation: bool = True, exact: bool) -> "Relation":
        return next(r for r in Relation if (r.is_equation, r.is_exact) == (equation, exact))
