"""Reads and prints Dirac's notation. A script that uses none of it never imports this package."""
