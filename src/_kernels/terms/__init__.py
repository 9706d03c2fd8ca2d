"""Atoms, coefficients and sums of terms: the expanded form."""
