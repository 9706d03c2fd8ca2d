"""What an atom can be. An expression is a sum of rational multiples of products of atoms.

The classes are defined in the kernel `meanings`.
"""

from fractions import Fraction

from .._kernels.jet.catalogue import as_atom, as_number, times
from .._kernels.jet.meanings import Arbitrary, Bound, Bracket, Call, Jet, Power, Quadrature, Symbol, parts

__all__ = ["Arbitrary", "Atom", "Bound", "Bracket", "Call", "Jet", "Leaf", "Monomial", "Number", "Power", "Quadrature"]
__all__ += ["Symbol", "as_atom", "as_number", "magnitude", "parts", "times"]

Number = int | Fraction
Monomial = tuple[tuple[int, int], ...]
Leaf = Symbol | Jet | Bound
Atom = Leaf | Call | Arbitrary | Bracket | Power | Quadrature


def magnitude(value: Number) -> Number:
    return -value if value < 0 else value
