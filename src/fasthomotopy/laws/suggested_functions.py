"""The functions of the dependent variables that the rates of an evolution system suggest for a density."""

from collections.abc import Callable, Iterator

from .._kernels.calculus.grading import split_by_degree
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import partition
from ..algebra.linear.system import LinearSystem, tagged_monomials
from ..algebra.zero.normal_form import normal_form
from ..jet.atoms import Call, Monomial, Power, as_number
from ..search.suggested import is_function, parts_in, relatives
from ..systems.evolution import Evolution
from ..systems.ranking import jets_in
from .site_monomials import Placed, Window, centred


def suggested_functions(evolution: Evolution, is_argument: Callable[[int], bool]) -> list[Monomial]:
    """Of the jets that `is_argument` accepts. On a lattice they are centred."""
    space = evolution.space

    def is_allowed(atom: int) -> bool:
        variables = [leaf for leaf in space.leaves_of(atom) if space.varies(leaf) or leaf == evolution.clock]
        return bool(variables) and all(space.is_jet(leaf) and is_argument(leaf) for leaf in variables)

    def related(f: Poly) -> Iterator[Monomial]:
        return relatives(f, jets_in(f)[0])

    parts = [part for f in evolution.rates() for part in parts_in(f, filter(is_allowed, f.exponent_ranges()))]
    bare = [tuple(factor for factor in part if is_function(space, (factor,))) for part in parts]
    own = dict.fromkeys(centred(space, part) for part in bare + parts if is_function(space, part))
    found = (centred(space, relative) for monomial in own for relative in related(space.term(monomial)))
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
