"""Conditions on parameters, and the branches of a system that depends on them."""
