"""Ordinary integrals in one leaf, with all other jets, variables and parameters held constant."""
