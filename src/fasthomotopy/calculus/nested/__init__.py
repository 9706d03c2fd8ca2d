"""Exactness and inversion in the nested form."""
