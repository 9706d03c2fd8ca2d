"""Sparse linear algebra, exact and modulo a prime."""
