"""Proofs as steps of the axioms, in JSON. `docs/certificates.md` describes the format."""

FORMAT = "qmlprove-certificate"
VERSIONS = (1, 2)
"""A certificate has the lowest that it can. The second adds operators and measurement."""
UNFOLD, CITE, MIX = "def", "theorem", "mix"
"""The steps that are not in the file of axioms."""
ASSUME = "hypothesis"
