"""Operators on packed expressions, and the inversion of total derivatives."""
