"""The densities of a lattice that are any function of the states at one site.

The rate of such a density, summed over the lattice, does not change with the states at the site 0. With numbers at all
other sites, its gradient there is a set of unknown constants, and linear equations for the gradient at 0 are left.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, count

from ..._kernels.terms.poly import Poly
from ...antiderivatives.one_variable.closed_form import closed_part
from ...calculus.invert import invert
from ...calculus.operators import Inexact
from ...errors import InputError, UnsupportedError
from ...jet.atoms import Symbol
from ...jet.differentiate import total_derivative
from ...jet.extrema import has_extrema
from ...jet.shifts import shift
from ...jet.space import Space
from ...jet.substitute import quadrature, substitute, transplant
from ...linear_pde.families import Solutions
from ...linear_pde.forms import form_of
from ...linear_pde.solving import solve
from ...linear_pde.system import LinearPDEs
from ...search.suggested import is_function, varying_parts
from ...systems.evolution import Evolution
from ...systems.ranking import jet_parts, jets_in
from .terms import TermsOfOneKind


def _potential(gradient: dict[int, Poly]) -> Poly:
    """In several states, by integration along a path, on which the states are functions of one further variable."""
    space = next(iter(gradient.values())).space
    if len(held := [state for state, f in gradient.items() if f]) == 1:
        state, variable = held[0], space.temporary()
        closed, rest = closed_part(gradient[state], state)
        # Only the terms matter, and some may have a closed form by themselves.
        parts = [closed_part(space.term(monomial), state) for monomial in varying_parts(rest)]
        left = substitute(space.sum(f for _, f in parts), {state: space.atom(variable)})
        return space.sum([closed, *(f for f, _ in parts), quadrature(left, variable, None, space.atom(state))])
    path = Space(replace(space.signature, independent=("#s",), axes=(*space.signature.axes, "#s"), arguments={}))
    steps = (transplant(f, path) * total_derivative(transplant(space.atom(s), path), 0) for s, f in gradient.items())
    return transplant(invert(path.sum(steps))[0], space)


def one_site_terms(evolution: Evolution) -> TermsOfOneKind:
    """Those of every such density that is no polynomial, and perhaps of some that only these numbers allow."""
    home, space = evolution.space, Space(evolution.space.signature)
    if evolution.is_stepwise or len(home.discrete_axes) < home.dimensions or any(map(has_extrema, evolution.rates())):
        return TermsOfOneKind("", [])
    states = [space.jet_atom(state.name, dict(state.steps)) for state in evolution.states()]
    rates = [transplant(f, space) for f in evolution.rates()]
    names = space.signature.independent
    neighbours = [
        shift(rate, {name: -n for name, n in zip(names, site, strict=True)})
        for rate in rates
        for site in dict.fromkeys(jet_parts(space, jet)[1] for jet in jets_in(rate))
        if any(site)
    ]
    system, numbers = LinearPDEs(space), count(2)
    gradient = {state: system.new_function(states) for state in states}
    one = space.number(1)
    equations = [{gradient[a].along(b): one, gradient[b].along(a): -one} for a, b in combinations(states, 2)]
    clock = transplant(home.atom(evolution.clock), space)
    buried = space.leaves(
        *(
            space.atom(a)
            for a in space.all_atoms(*rates, *neighbours)
            if space.is_compound(a) and not space.is_bracket(a)
        )
    )

    def value(jet: int, k: int) -> Poly:
        """Functions of numbers would obey relations of high degree, so inside those it is a parameter."""
        return space.symbol(f"#site value {k}") if jet in buried else space.number(Fraction(k * k + 1, 2 * k + 5))

    for _ in range(len(states) + 1):
        values = {jet: value(jet, next(numbers)) for jet in jets_in(*rates, *neighbours) if jet not in states}
        # The site and the time stay the same, since the density may depend on them.
        values |= dict.fromkeys([*range(space.dimensions), *clock.exponent_ranges()], space.number(11))
        terms = list(zip(gradient.values(), rates, strict=True))
        terms += [(system.new_function(()), f) for f in (*neighbours, space.number(1))]
        try:
            equations.append(form_of((derivative, substitute(f, values)) for derivative, f in terms))
        except InputError as fault:
            raise UnsupportedError(f"at the sample values, {fault}") from None
    samples = {space.intern(Symbol(f"#site value {k}")) for k in range(next(numbers))}
    system.values = [{function: one} for function in gradient.values()]
    system.impose(equations)
    solve(system)
    found = []
    for single in Solutions(system, rates).singles():
        # The solver takes some factors to be positive, and a gradient that needs this is none.
        with suppress(Inexact):
            found.append(_potential(dict(zip(states, single.vector, strict=True))))
    genuine = [
        space.term(m) for f in found for m in varying_parts(f) if samples.isdisjoint(space.leaves(space.term(m)))
    ]
    parts = dict.fromkeys(part for f in genuine for part in varying_parts(transplant(f, home)))
    monomials = [part for part in parts if is_function(home, part) or sum(e for _, e in part) > 2]
    return TermsOfOneKind("densities that are a function of one site", monomials)
