"""Jet spaces, their atoms, and the algebra of packed expressions."""
