"""The field of coefficients, and sparse linear systems over it."""
