"""The current of a family in one function of as many arguments as there are axes.

The Jacobian J of the arguments is a divergence, and so is f_j*J: that of f times the cofactors of the j-th
argument. If the balance is J times a function of the arguments, this gives its current without any integral.
"""

from collections.abc import Sequence

from ..._kernels.terms.poly import Poly
from ...algebra.zero.zero_test import is_zero
from ...jet.atoms import Arbitrary, as_atom
from ...jet.construct import arbitrary
from ...jet.differentiate import total_derivative
from ...jet.instantiate import functions_in
from ...jet.powers import inverse, product
from ...linear_pde.elementary import lowest_terms, quotient
from ...linear_pde.families import Family
from ...linear_pde.forms import Partials
from ...linear_pde.unknown_functions import coordinate_fields


def _cofactors(rows: Sequence[list[Poly]], one: Poly) -> list[Poly]:
    """Those of a further first row, which would make the matrix square."""
    minors = [[row[:i] + row[i + 1 :] for row in rows] for i in range(len(rows) + 1)]
    determinants = [one.space.sum(map(product, m[0], _cofactors(m[1:], one))) if m else one for m in minors]
    return [determinant.scaled((-1) ** i) for i, determinant in enumerate(determinants)]


def jacobian_currents(equations: Sequence[Poly], family: Family) -> list[tuple[Family, list[Poly]]]:
    """One for each argument, with the family in the function's derivative by that argument."""
    space, function = equations[0].space, family.functions[0]
    atom, partials = space.describe(as_atom(function) or 0), Partials(space)
    factors = [multiplier * inverse(function) for multiplier in family.vector]
    if (
        not isinstance(atom, Arbitrary)
        or len(atom.arguments) != space.dimensions
        or atom.name in functions_in(*factors)
    ):
        return []
    gradients = [[total_derivative(a, axis) for axis in range(space.dimensions)] for a in atom.arguments]
    balance = space.sum(map(product, factors, equations))
    across = (coordinate_fields(atom.arguments, partials) or ([], []))[1]
    found = []
    for j, gradient in enumerate(gradients):
        cofactors = _cofactors(gradients[:j] + gradients[j + 1 :], space.number(1))
        ratio = lowest_terms(quotient(lowest_terms(space.sum(map(product, gradient, cofactors))), balance))
        changes = [space.sum(product(rate, partials(ratio, v)) for v, rate in field.items()) for field in across]
        changes += [partials(ratio, v) for v in space.leaves(ratio) - space.leaves(function) if space.varies(v)]
        if not ratio or not all(map(is_zero, changes)):
            return []
        slope = arbitrary(atom.name, atom.arguments, [int(i == j) for i in range(space.dimensions)])
        multipliers = [product(lowest_terms(product(ratio, factor)), slope) for factor in factors]
        found.append((Family(multipliers, family.functions), [product(function, lowest_terms(c)) for c in cofactors]))
    return found
