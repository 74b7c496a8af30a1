"""LaTeX for Jupyter. None stands for something too large to typeset, which then shows as text."""

from qmlprove.api.errors import guarded
from qmlprove.kernel.statements import Statement
from qmlprove.kernel.terms import Node, Term
from qmlprove.script.render.chains import Chain
from qmlprove.script.render.goals import LARGEST_SHOWN


def typeset(
    subject: Term | Statement | Chain, *, textbook: bool = False, remark: str = ""
) -> str | None:
    """`remark` is a word of our own, never a user's."""
    from qmlprove.export.latex import formulas

    style = formulas.STYLE._replace(textbook=textbook)
    with guarded():
        match subject:
            case Node() if subject.size <= LARGEST_SHOWN:
                math = formulas.term_math(subject, style)
            case Statement(_, lhs, rhs) if lhs.size + rhs.size <= LARGEST_SHOWN:
                math = formulas.statement_math(subject)
            case Chain(start, links) if (
                start.size + sum(link.term.size for link in links) <= LARGEST_SHOWN
            ):
                math = formulas.chain_math(subject, style)
            case _:
                return None
    return rf"$\displaystyle {math}" + (rf"\qquad\textbf{{{remark}}}$" if remark else "$")
