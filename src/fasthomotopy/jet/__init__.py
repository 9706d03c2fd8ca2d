"""Jet spaces, their atoms, and the algebra of packed expressions."""

from .differentiate import atom_rule
from .space import Space

Space.atom_rule = atom_rule
