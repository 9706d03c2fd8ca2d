"""Packed expressions to SymEngine, SymPy, plain text, LaTeX and Mathematica."""
