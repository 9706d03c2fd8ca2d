"""Integration of expressions in unknown functions, and conservation laws, by the homotopy operator method.

The method is that of Douglas Poole and Willy Hereman, "The homotopy operator method for symbolic
integration by parts and inversion of divergences with applications" (2009).
"""

from ._limits import limits
from .api.operators import (
    b_coefficient,
    degree_operator,
    divergence,
    euler_operator,
    homotopy_integrand,
    homotopy_operator,
    integrate,
    integrate_by_parts,
    inverse_degree_operator,
    invert_divergence,
    is_exact,
    pack,
    remove_curl,
    total_derivative,
)
from .api.packed import Packed
from .errors import FastHomotopyError, InputError, LimitError, NotExactError, ParseError, UnsupportedError
from .parallel import get_threads, set_threads
