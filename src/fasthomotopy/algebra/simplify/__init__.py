"""Shorter forms of a result."""
