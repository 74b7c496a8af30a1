"""Amplitudes as text that reads back to the same value."""

from functools import lru_cache

from qmlprove.amplitudes.form import Amplitude
from qmlprove.amplitudes.print.arrangement import layout
from qmlprove.amplitudes.print.notation import Notation


@lru_cache(4096)
def show(amplitude: Amplitude, *, ascii: bool = False, exp_call: bool = False) -> str:
    """`exp_call` writes exp(x) for e^(x), as is needed wherever `e` names something else."""
    exp_call = exp_call or any(each.name == "e" for each in amplitude.symbols)
    return Notation(ascii, exp_call).sum(layout(amplitude))


def show_factor(amplitude: Amplitude, *, ascii: bool = False, exp_call: bool = False) -> str:
    """Text that may stand directly to the left of `*`."""
    text = show(amplitude, ascii=ascii, exp_call=exp_call)
    return f"({text})" if len(layout(amplitude)) > 1 else text


def looks_negative(amplitude: Amplitude) -> bool:
    """Whether it is written as one product, with a minus in front."""
    products = layout(amplitude)
    return len(products) == 1 and products[0].coefficient < 0
