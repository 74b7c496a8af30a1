"""Bounds on a distance, in floating point, with every rounding error counted."""
