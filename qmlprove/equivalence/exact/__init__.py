"""Verdicts that involve no floating point."""
