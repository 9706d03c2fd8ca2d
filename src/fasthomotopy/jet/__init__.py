"""Jet spaces, their atoms, and the algebra of packed expressions."""

from .differentiate import binder_rule, slope
from .powers import factored_inverse
from .root_atoms import as_root
from .space import Space

Space.binder_rule = binder_rule
Space.slope = slope
Space.find_root = as_root
Space.factored_inverse = factored_inverse
