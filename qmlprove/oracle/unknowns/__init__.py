"""Statements with unknowns and hypotheses. An unknown is a matrix of symbols."""
