"""Finds the instances of rules and theorems that fit a term."""
