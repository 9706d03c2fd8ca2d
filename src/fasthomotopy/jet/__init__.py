"""Jet spaces, their atoms, and the algebra of packed expressions."""

from .differentiate import atom_rule
from .powers import factored_inverse
from .root_atoms import as_root
from .space import Space

Space.atom_rule = atom_rule
Space.find_root = as_root
Space.factored_inverse = factored_inverse
