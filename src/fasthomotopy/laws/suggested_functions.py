"""The functions of the dependent variables that the equations suggest for a density.

An energy holds the integral of a force, and D_t brings in derivatives. So each non-polynomial factor of
a rate comes with the terms of both: sin(u) suggests cos(u), and 1/(1 + u) suggests log(1 + u).
"""

from collections.abc import Callable, Iterable, Iterator

from .._kernels.calculus.grading import split_by_degree
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, partition
from ..algebra.linear.system import LinearSystem, tagged_monomials
from ..algebra.zero.normal_form import normal_form
from ..antiderivatives.one_variable.closed_form import closed_part
from ..errors import UnsupportedError
from ..jet.atoms import Arbitrary, Call, Monomial, Power, as_number
from ..jet.construct import arbitrary
from ..jet.differentiate import partial
from ..jet.space import Space
from ..jet.substitute import compose, quadrature
from ..systems.evolution import Evolution
from ..work import SECOND, Budget
from .site_monomials import Placed, Window, centred

# An integral that takes longer is too intricate to be a term of a density.
WORK_PER_SUGGESTED_INTEGRAL = SECOND // 4


def _parts_in(f: Poly, atoms: Iterable[int]) -> list[Monomial]:
    return sorted(filter(None, collect(f, atoms)), key=f.space.term_key)


def varying_parts(f: Poly) -> list[Monomial]:
    """The terms of f without their constant factors."""
    return _parts_in(f, filter(f.space.varies, f.exponent_ranges()))


def is_function(space: Space, monomial: Monomial) -> bool:
    return any(exponent < 0 or space.is_compound(atom) for atom, exponent in monomial)


def integral_terms(f: Poly, jet: int) -> list[Monomial]:
    """Those of the integral of f in one jet, as far as that is easily found."""
    space = f.space
    atoms = [space.describe(atom) for atom in f.exponent_ranges()]
    if len(atoms) == 1 and isinstance(unknown := atoms[0], Arbitrary) and unknown.orders == (0,):
        variable = space.temporary()
        integrand = compose(
            f, space, dict.fromkeys(f.exponent_ranges(), arbitrary(unknown.name, [space.atom(variable)]))
        )
        return varying_parts(quadrature(integrand, variable, None, unknown.arguments[0]))
    with Budget(WORK_PER_SUGGESTED_INTEGRAL):
        return varying_parts(closed_part(f, jet)[0])
    return []


def suggested_functions(evolution: Evolution, is_argument: Callable[[int], bool]) -> list[Monomial]:
    """Of the jets that `is_argument` accepts. On a lattice they are centred."""
    space = evolution.space

    def is_allowed(atom: int) -> bool:
        variables = [leaf for leaf in space.leaves_of(atom) if space.varies(leaf) or leaf == evolution.clock]
        return bool(variables) and all(space.is_jet(leaf) and is_argument(leaf) for leaf in variables)

    def relatives(monomial: Monomial) -> Iterator[Monomial]:
        jet = min((leaf for leaf in space.leaves(space.term(monomial)) if space.is_jet(leaf)), key=space.key)
        yield monomial
        yield from integral_terms(space.term(monomial), jet)
        try:
            yield from varying_parts(partial(space.term(monomial), jet))
        except UnsupportedError:
            return

    parts = [part for f in evolution.rates() for part in _parts_in(f, filter(is_allowed, f.exponent_ranges()))]
    bare = [tuple(factor for factor in part if is_function(space, (factor,))) for part in parts]
    own = dict.fromkeys(centred(space, part) for part in bare + parts if is_function(space, part))
    found = (centred(space, relative) for monomial in own for relative in relatives(monomial))
    return [monomial for monomial in dict.fromkeys(found) if is_function(space, monomial)]


def moduli(evolution: Evolution) -> dict[Monomial, int]:
    """The factors abs(u) and sign(u) of the rates, each with the lowest degree in the jets that it stands beside."""
    space = evolution.space

    def is_modulus(number: int) -> bool:
        atom = space.describe(number)
        if isinstance(atom, Power) and space.signature.complex:
            return 2 * (as_number(atom.exponent) or 0) == 1
        return isinstance(atom, Call) and atom.name in ("Abs", "sign")

    found: dict[Monomial, int] = {}
    for rate in evolution.rates():
        for atom in sorted(filter(is_modulus, space.opaque_in(rate)), key=space.key):
            letter, degree = centred(space, ((atom, 1),)), min(split_by_degree(partition(rate, [atom])[0]))
            found[letter] = min(degree, found.get(letter, degree))
    return found


def function_products(window: Window, functions: list[Monomial], degree: int) -> Placed:
    """Without those that earlier and lower ones span, as 1 and sin(u)**2 span cos(u)**2."""
    space = window.space
    products = [
        (d, mask, m) for d in range(degree + 1) for mask, own in window.powers(functions, d).items() for m in own
    ]
    tagged = normal_form(tagged_monomials(space, [monomial for *_, monomial in reversed(products)]))
    spanned = {
        min(relation) for relation in LinearSystem(tagged, space.tag(), len(products), algebraic=True).null_space()
    }
    found: Placed = {}
    for column, (own_degree, mask, monomial) in enumerate(products, 1):
        if own_degree == degree and len(products) - column not in spanned:
            found.setdefault(mask, []).append(monomial)
    return found
