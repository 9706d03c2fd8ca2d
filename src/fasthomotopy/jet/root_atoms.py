"""Which atoms are roots without being radicals: I, signs, and -1 to an integer power."""

from .._kernels.terms.poly import Poly
from .atoms import Call, Power, Symbol, as_number
from .space import Space


def as_root(space: Space, number: int) -> tuple[int, Poly] | None:
    """(q, base) for an atom whose q-th power is base."""
    match space.describe(number):
        case Call("I"):
            return 2, space.number(-1)
        # On the sites of a lattice, the one point where a sign is 0 counts.
        case Call("sign") if {_is_site(space, leaf) for leaf in space.leaves_of(number)} != {True}:
            return 2, space.number(1)
        case Power(base, exponent):
            ((monomial, share),) = exponent.items()
            if share == 1 and as_number(base) == -1 and all(e > 0 and _is_whole(space, a) for a, e in monomial):
                return 2, space.number(1)
    return None


def _is_site(space: Space, number: int) -> bool:
    return isinstance(atom := space.describe(number), Symbol) and atom.name in space.signature.discrete


def _is_whole(space: Space, number: int) -> bool:
    atom, assumptions = space.describe(number), space.signature.assumptions
    return _is_site(space, number) or (isinstance(atom, Symbol) and "integer" in assumptions.get(atom.name, ()))
