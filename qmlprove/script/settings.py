"""What `set` can change. Each setting is declared here alone, with what `help` says of it."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

from qmlprove import limits


class Settings(NamedTuple):
    normalise: Annotated[bool, "reads false + true as the paper does, with its 1/√2"] = False
    strict: Annotated[bool, "lets each calc link use one rule once"] = False
    budget: Annotated[int, "limits the work"] = limits.ORACLE_WORK
    exact_decimals: Annotated[bool, "never reads a circuit's decimal as a multiple of π"] = False

    def changed(self, values: Mapping[str, Any]) -> "Settings":
        return self._replace(**values)

    def switches(self) -> dict[str, bool]:
        """Those that are `on` or `off`. They end with the file that sets them."""
        return {name: value for name, value in self._asdict().items() if isinstance(value, bool)}


DESCRIPTIONS: dict[str, str] = {
    name: annotation.__metadata__[0] for name, annotation in Settings.__annotations__.items()
}
