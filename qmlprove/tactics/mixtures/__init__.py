"""Proofs about measurement. A script that has none never imports this package."""
