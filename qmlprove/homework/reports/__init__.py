"""Marks and feedback, as text and as web pages."""
