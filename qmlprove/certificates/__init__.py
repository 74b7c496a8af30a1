"""Proofs as steps of the axioms, in JSON. `docs/certificates.md` describes the format."""

FORMAT = "qmlprove-certificate"
VERSIONS = (1, 2)
"""A certificate has the lowest that it can. The second adds operators and the inner product."""
UNFOLD, CITE = "def", "theorem"
"""The two steps that are not axioms. Both are reserved words, so no rule can have their names."""
