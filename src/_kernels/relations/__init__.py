"""Rewriting by the relations between atoms."""
