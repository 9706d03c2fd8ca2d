"""Terms to and from text, bytes, and the sums of SymEngine and SymPy."""
