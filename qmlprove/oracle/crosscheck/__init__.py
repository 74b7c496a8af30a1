"""A second route to every verdict on wide terms. It starts from the term, and builds no circuit.

It proves nothing by itself: it confirms a verdict, contradicts it, or runs out of work.
"""
