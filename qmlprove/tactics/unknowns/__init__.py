"""Proofs with unknowns and hypotheses: by rewriting at any width, or entry by entry."""
