"""Proofs at the level of gates. A script that has no operators never imports this package."""
