"""Near names for misspelt ones."""

from collections.abc import Iterable


def did_you_mean(name: str, known: Iterable[str], cutoff: float = 0.65) -> str | None:
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in known if candidate != name}
    close = get_close_matches(name[:80].casefold(), by_folded, n=1, cutoff=cutoff)
    return f"did you mean `{by_folded[close[0]]}`?" if close else None
