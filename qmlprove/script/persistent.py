"""Names and their values, in a mapping that grows at no cost to its older versions."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TypeVar

Value = TypeVar("Value")


class _Table(Mapping[str, Value]):
    """The first `count` entries of a log that later versions share and append to."""

    def __init__(self, log: list[tuple[str, Value]], places: dict[str, int]) -> None:
        self.log, self.places, self.count = log, places, len(log)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.places.get(name, self.count) < self.count

    def __getitem__(self, name: str) -> Value:
        if (place := self.places[name]) >= self.count:
            raise KeyError(name)
        return self.log[place][1]

    def __iter__(self) -> Iterator[str]:
        return (name for name, _ in islice(self.log, self.count))

    def __len__(self) -> int:
        return self.count


def extended(table: Mapping[str, Value], name: str, value: Value) -> Mapping[str, Value]:
    """`{**table, name: value}`, with no copy if the name is new and `table` is the latest."""
    if isinstance(table, _Table) and table.count == len(table.log) and name not in table:
        table.places[name] = table.count
        table.log.append((name, value))
        return _Table(table.log, table.places)
    entries = {**table, name: value}
    return _Table(list(entries.items()), {key: place for place, key in enumerate(entries)})
