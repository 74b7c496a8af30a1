"""Changes that keep enough of an input's structure to get past its parser."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from random import Random
from typing import Any

Mutator = Callable[[bytes, Random], bytes]
PIECE = re.compile(r"\|[01+-]+>|[^\W\d][\w']*°?|\d+\.?\d*|[=!:]=|<-|->|--|\s+|.", re.DOTALL)
BRACKETED = re.compile(r"\([^()\n]*\)")
ODD_PIECES = ["0", "00", "64", "9" * 30, "1e400", "0.0", "()", "(1/0)", "(-1)", "_", "²", "–", "?"]
ODD_PIECES += [
    "†",
    "[2]",
    "[2,1]",
    "^⊗2",
    "⊗",
    "⊕",
    "<0|",
    "|",
    "<",
    ">",
    "□",
    "I",
    "ctrl",
    "tr",
    "exp",
]
ODD_VALUES = [None, True, -1, 0, 1, 2**70, 0.5, "", "x", "\ud800", [], [[]], {}]


def _class_of(piece: str) -> tuple[bool, ...]:
    return piece.isspace(), piece[0].isdigit(), piece[0].isalpha(), piece in "+-*/^"


def text_mutator(seeds: Sequence[bytes]) -> Mutator:
    """Moves tokens, bracketed groups and lines, within an input and from the seeds."""
    text = b"\n".join(seeds).decode()
    lines = sorted(set(text.splitlines(keepends=True)))
    groups = sorted(set(BRACKETED.findall(text)))
    alike = defaultdict(list)
    for piece in sorted({*PIECE.findall(text), *ODD_PIECES}):
        alike[_class_of(piece)].append(piece)

    def mutate(data: bytes, random: Random) -> bytes:
        text = data.decode(errors="replace") or "\n"
        by_line = random.random() < 0.3
        parts = text.splitlines(keepends=True) if by_line else PIECE.findall(text)
        at = random.choice([i for i, part in enumerate(parts) if part.strip()] or [0])
        part = parts[at]
        if by_line:
            others = [random.choice(parts), random.choice(lines)]
            choices = ["", *others, *(other + part for other in others)]
        else:
            own = random.choice([other for other in parts if _class_of(other) == _class_of(part)])
            group, odd = random.choice(groups), random.choice(ODD_PIECES)
            foreign = random.choice(alike.get(_class_of(part), ODD_PIECES))
            operation = f"({part} {random.choice('+-*/^,⊗⊕ ')} {random.choice([own, group, odd])})"
            choices = ["", own, own, foreign, group, odd, operation, f"{part} {own}"]
        parts[at] = random.choice(choices)
        return "".join(parts).encode()

    return mutate


def _slots(value: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(value, list | dict):
        for key in range(len(value)) if isinstance(value, list) else value:
            yield value, key
            yield from _slots(value[key])


def json_mutator(seeds: Sequence[bytes]) -> Mutator:
    """Replaces, removes or repeats one value of a document."""

    def mutate(data: bytes, random: Random) -> bytes:
        document = None
        with suppress(ValueError, RecursionError):
            document = json.loads(data)
        if not (slots := list(_slots(document))):
            return random.choice(seeds)
        holder, key = random.choice(slots)
        old, values = holder[key], [json.dumps(h[k]) for h, k in random.choices(slots, k=30)]
        others = [json.loads(value) for value in values]
        match random.randrange(7):
            case 0:
                del holder[key]
            case 1 if isinstance(holder, list):
                holder.insert(key, old)
            case 2:
                holder[key] = random.choice(ODD_VALUES)
            case 3:
                holder[key] = others[0]
            case 4 if isinstance(old, int):
                holder[key] = old + random.choice([-1, 1])
            case _:
                holder[key] = next((other for other in others if type(other) is type(old)), [old])
        return json.dumps(document, separators=(",", ":")).encode()

    return mutate
