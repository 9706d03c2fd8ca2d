"""Integrals of coefficients in one variable, as far as they are of use in a solution."""

from contextlib import suppress

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..antiderivatives.one_variable import closed_form
from ..antiderivatives.one_variable.quadratures import with_quadratures
from ..antiderivatives.one_variable.rules import by_rules
from ..errors import FastHomotopyError
from ..jet.atoms import Arbitrary, Quadrature
from ..jet.construct import arbitrary, call
from ..jet.differentiate import partial
from ..jet.powers import cleared, inverse, product, root_of
from ..jet.space import Space
from ..work import SECOND, Budget
from .elementary import (
    call_name,
    expanded_exponential,
    held_except,
    irreducible_factors,
    is_exponential,
    quotient,
    vanishing_combinations,
)
from .forms import Partials
from .splitting import numerator

# The rules of integration answer well within this; what takes longer is a search that nearly always fails.
WORK_PER_ANTIDERIVATIVE = SECOND // 25


def antiderivative(f: Poly, variable: int) -> Poly | None:
    """In closed form, but for integrals of the equations' arbitrary functions."""
    space = f.space
    moving = [atom for atom in f.exponent_ranges() if variable in space.leaves_of(atom)]
    if set(moving) <= {variable}:
        pieces = []
        for monomial, rest in collect(f, moving).items():
            raised = 1 + (monomial[0][1] if monomial else 0)
            own = quotient(space.atom(variable, raised), space.number(raised)) if raised else None
            pieces.append(rest * (call("log", space.atom(variable)) if own is None else own))
        return space.sum(pieces)
    with Budget(WORK_PER_ANTIDERIVATIVE), suppress(FastHomotopyError):
        is_formal = any(
            isinstance(space.describe(atom), Arbitrary) for atom in space.all_atoms(*map(space.atom, moving))
        )
        if is_formal:
            found = _with_integrals_of_functions(f, variable)
        else:
            # What the rules leave of an integrand with roots is nearly always elliptic.
            has_roots = any(root_of(space, atom) for atom in moving)
            found = (by_rules if has_roots else closed_form.antiderivative)(f, variable)
        return found if found is None or all(_is_plain(space, atom) for atom in space.compounds_in(found)) else None
    return None


def _with_integrals_of_functions(f: Poly, variable: int) -> Poly | None:
    """By parts, x*c'(x) leaves the integral of c, so that related integrands share their quadratures."""
    space = f.space
    found = space.number(0)
    for monomial, factor in collect(f, [a for a in space.compounds_in(f) if variable in space.leaves_of(a)]).items():
        atom = space.describe(monomial[0][0]) if len(monomial) == 1 and monomial[0][1] == 1 else None
        if isinstance(atom, Arbitrary) and atom.arguments == (space.atom(variable),):
            for order in reversed(range(atom.orders[0])):
                found += factor * arbitrary(atom.name, atom.arguments, [order])
                factor = -partial(factor, variable)
    integral, left = with_quadratures(f - partial(found, variable), variable)
    return None if left or numerator(partial(found + integral, variable) - f) else found + integral


def _is_plain(space: Space, number: int) -> bool:
    """No sum over roots is, and a quadrature only if all the functions in it are made of arbitrary ones."""
    atom = space.describe(number)
    if not isinstance(atom, Quadrature):
        return call_name(atom) != "RootSum"
    inner = [space.all_atoms(space.atom(own)) for own in space.compounds_in(atom.integrand)]
    return all(any(isinstance(space.describe(a), Arbitrary) for a in atoms) for atoms in inner)


def exponential_of_integral(rate: Poly, variable: int, partials: Partials) -> Poly | None:
    """A solution of y' = rate*y. A product of powers of the rate's own factors is tried before integrating."""
    space = rate.space
    if any(variable in space.leaves_of(atom) for atom in space.compounds_in(rate)):
        (held,), back = held_except([rate], variable)
        atoms = sorted(space.opaque_in(cleared(held)[0]), key=space.key)
        bases = [space.atom(a) for a in atoms if not root_of(space, a)]
        bases += irreducible_factors(cleared(inverse(space.term(cleared(held)[1])))[0])
        degree = held.exponent_ranges().get(variable, (0, 0))[1]
        exponents = [space.atom(variable, k + 1) for k in range(max(degree, 0) + 1)]
        exponents += [call("log", base) for base in dict.fromkeys(bases) if not is_exponential(base)]
        # The last columns are those that the echelon form prefers.
        columns = [held, *(partials(z, variable) for z in reversed(exponents))]
        for vector in vanishing_combinations(columns)[:1]:
            if 0 in vector:
                shares = [product(exponents[-j], quotient(-c, vector[0])) for j, c in vector.items() if j]
                return expanded_exponential(back(space.sum(shares)))
    integral = antiderivative(rate, variable)
    return None if integral is None else expanded_exponential(integral)
