"""Syntax trees to typed terms and amplitudes."""
