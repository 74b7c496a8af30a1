"""One link of a chain, opened into the kernel's steps."""

from itertools import islice, takewhile

from qmlprove import limits
from qmlprove.certificates.verifying import with_binders
from qmlprove.certificates.writing import placed_steps
from qmlprove.kernel import equations as e
from qmlprove.kernel.equations import Equation
from qmlprove.kernel.zipper import Zipper
from qmlprove.limits import Budget
from qmlprove.script.render.chains import Chain, ChainLink

OPENED_STEPS = 40  # the axioms shown for one step of a proof


def opened(equation: Equation, nodes: int) -> Chain:
    """The equation's first kernel steps, on their common subterm, in at most `nodes` nodes."""
    steps = list(islice(placed_steps(equation, lambda _: None), OPENED_STEPS))
    levels = zip(*(step.path for step in steps), strict=False)
    shared = [level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels)]
    renaming = Budget("the work of renaming", limits.CERTIFICATE_WORK * limits.TERM_SIZE)
    term, chain = equation.lhs, Chain(Zipper(equation.lhs).down(*shared).focus, [])
    for local, backward, path, binders in steps:
        term = with_binders(term, path, binders, renaming)
        if not chain.links:
            chain = Chain(Zipper(term).down(*shared).focus, [])
            nodes -= chain.start.size
        term = Zipper(term).down(*path).replaced(local.lhs if backward else local.rhs)
        shown = Zipper(term).down(*shared).focus
        nodes -= shown.size
        if nodes < 0:
            break
        reason = "← " * backward + _name(local)
        chain.links.append(ChainLink(shown, reason, path[len(shared) :]))
    return chain


def is_derived(link: ChainLink) -> bool:
    """Whether the link hides kernel steps that are worth showing."""
    if link.equation is None or link.equation.steps != 1:
        return link.equation is not None and link.equation.steps > 1
    steps = placed_steps(link.equation, lambda _: None)
    return any(
        _name(step.equation) != link.reason and not isinstance(step.equation.proof, e.TrustedStep)
        for step in steps
    )


def _name(step: Equation) -> str:
    match step.proof:
        case e.AxiomStep(rule):
            return rule.name
        case e.UnfoldStep(call):
            return f"def {call.definition.name}"
        case e.CitationStep(theorem):
            return theorem.name
    return "sorry" if e.SORRY in step.trust else "nbe"
