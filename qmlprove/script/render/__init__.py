"""Goals, chains, matrices and counterexamples as text."""
