"""Completion and integration of linear overdetermined systems of PDEs."""
