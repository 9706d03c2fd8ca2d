"""Text, data files, SymEngine and SymPy, in and out."""
