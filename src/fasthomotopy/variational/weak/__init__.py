"""Weak forms: half of the derivatives of an equation go over to its test function."""
