"""Integration of expressions in unknown functions, and conservation laws, by the homotopy operator method.

The method is that of Douglas Poole and Willy Hereman, "The homotopy operator method for symbolic
integration by parts and inversion of divergences with applications" (2009).
"""

from ._limits import limits
from .api.balance import BalanceLaw, balance_law, on_solutions
from .api.data_file import DataFile, read_data_file
from .api.fluxes import flux
from .api.homotopy import b_coefficient, degree_operator, homotopy_integrand, homotopy_operator, inverse_degree_operator
from .api.inversion import integrate, integrate_by_parts, invert_divergence, remove_curl
from .api.law import ConservationLaw, Laws
from .api.laws import conservation_laws, find_laws, multiplier_laws, scaling_weights
from .api.operator_calls import is_hamiltonian, operator
from .api.operator_class import Operator
from .api.operators import divergence, euler_operator, is_exact, pack, shift, total_derivative
from .api.packed import Packed
from .api.structures import HamiltonianStructure, HamiltonianStructures, hamiltonian_structures, recursion_operator
from .api.symmetries import commutator, find_symmetries, is_symmetry
from .api.symmetry import CommutatorTable, Symmetries, Symmetry
from .api.variational import frechet_derivative, is_variational, lagrangian, noether_law
from .api.weak_forms import first_variation, weak_form
from .errors import (
    FastHomotopyError,
    FastHomotopyWarning,
    InputError,
    LimitError,
    NotExactError,
    ParseError,
    UnsuitableError,
    UnsupportedError,
)
from .io.writers.to_numpy import NumpyFunction
from .settings import using
from .threads import get_threads, set_threads

__version__ = "0.1.0"
__all__ = [
    "BalanceLaw",
    "CommutatorTable",
    "ConservationLaw",
    "DataFile",
    "FastHomotopyError",
    "FastHomotopyWarning",
    "HamiltonianStructure",
    "HamiltonianStructures",
    "InputError",
    "Laws",
    "LimitError",
    "NotExactError",
    "NumpyFunction",
    "Operator",
    "Packed",
    "ParseError",
    "Symmetries",
    "Symmetry",
    "UnsuitableError",
    "UnsupportedError",
    "b_coefficient",
    "balance_law",
    "commutator",
    "conservation_laws",
    "degree_operator",
    "divergence",
    "euler_operator",
    "find_laws",
    "find_symmetries",
    "first_variation",
    "flux",
    "frechet_derivative",
    "get_threads",
    "hamiltonian_structures",
    "homotopy_integrand",
    "homotopy_operator",
    "integrate",
    "integrate_by_parts",
    "inverse_degree_operator",
    "invert_divergence",
    "is_exact",
    "is_hamiltonian",
    "is_symmetry",
    "is_variational",
    "lagrangian",
    "limits",
    "multiplier_laws",
    "noether_law",
    "on_solutions",
    "operator",
    "pack",
    "read_data_file",
    "recursion_operator",
    "remove_curl",
    "scaling_weights",
    "set_threads",
    "shift",
    "total_derivative",
    "using",
    "weak_form",
]
