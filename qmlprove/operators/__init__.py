"""The textbook's ways to build operators, as ordinary definitions. None of it is trusted."""
