"""How the two sides of a statement can be related."""

from enum import Enum
from typing import assert_never


class Relation(Enum):
    """Each has its sign in ASCII as its value, and its sign in Unicode as `sign`."""

    sign: str
    EQUAL = "==", "≡"
    DIFFERENT = "!=", "≢"

    def __new__(cls, ascii_sign: str, sign: str = "") -> "Relation":
        relation = object.__new__(cls)
        relation._value_, relation.sign = ascii_sign, sign
        return relation

    @property
    def is_equation(self) -> bool:
        """Whether it is proved by rewriting and is then a rule. Otherwise it needs a witness."""
        match self:
            case Relation.EQUAL:
                return True
            case Relation.DIFFERENT:
                return False
        assert_never(self)
