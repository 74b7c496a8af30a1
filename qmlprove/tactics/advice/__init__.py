"""Finds what to suggest: a next step, or the reason why one failed."""
