"""Amplitudes in TeX's mathematics."""

from qmlprove.export.latex.glyphs import name_math
from qmlprove.export.mathematics import Mathematics

TEX = Mathematics(
    name=lambda name: name_math(name) if len(name) == 1 else rf"\,{name_math(name)}\,",
    pi=r"\pi ",
    minus="{-}",
    fraction=r"\tfrac{%s}{%s}",
    root=r"\sqrt{%s}",
    power="%s^{%s}",
    exponential=r"\mathrm{e}^{%s}",  # upright, so that it differs from a symbol that is called e
    conjugate=r"\overline{%s}",
    function=r"\%s%s",
    brackets=r"\left(%s\right)",
    group="{%s}",
)
