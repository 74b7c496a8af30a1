"""What the exercises of a script earn."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from qmlprove.script.state import Result


class Score(NamedTuple):
    earned: Fraction
    points: Fraction


def score(results: Iterable[Result]) -> Score | None:
    """None if there are no exercises. Of two with one name, the better counts."""
    scores = {
        result.name: Score(result.earned, rubric.points)
        for result in sorted(results, key=lambda result: result.earned)
        if (rubric := result.proof.rubric)
    }
    totals = (sum(column, Fraction()) for column in zip(*scores.values(), strict=True))
    return Score(*totals) if scores else None


def number(score: Fraction) -> int | float:
    """A score as JSON and spreadsheets want it."""
    return int(score) if score.denominator == 1 else round(float(score), 6)
