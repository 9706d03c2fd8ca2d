"""Point and generalised symmetries, and the operators that map them to one another."""
