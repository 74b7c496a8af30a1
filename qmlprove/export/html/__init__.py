"""Proofs as web pages."""
