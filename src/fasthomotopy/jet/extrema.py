"""max and min. On a lattice they stay whole, so that the flux of an upwind scheme reads as it was written."""

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import rewrite
from .atoms import Call, as_atom
from .construct import call, extremum_by_modulus
from .functions import EXTREMA
from .powers import tidy
from .substitute import Substitution


def _extrema_in(f: Poly) -> dict[int, Call]:
    space = f.space
    atoms = {n: space.describe(n) for n in space.all_atoms(f)} if space.signature.discrete and space.compounds else {}
    return {number: atom for number, atom in atoms.items() if isinstance(atom, Call) and atom.name in EXTREMA}


def has_extrema(f: Poly) -> bool:
    return bool(_extrema_in(f))


class _ToModuli(Substitution):
    def _new_image(self, number: int) -> Poly:
        if not has_extrema(unchanged := self.source.atom(number)):
            return unchanged
        if isinstance(atom := self.source.describe(number), Call) and atom.name in EXTREMA:
            return extremum_by_modulus(atom.name, *map(self, atom.arguments))
        return self.rebuilt(atom)


def without_extrema(f: Poly) -> Poly:
    """In abs, whose identities the normal form and the zero test know."""
    return _ToModuli(f.space, f.space, {})(f) if has_extrema(f) else f


def with_plain_ramps(f: Poly) -> Poly:
    """max(z, 0)*sign(z) is max(z, 0). The derivative of a power of max(z, 0) holds that product."""
    for number, atom in _extrema_in(f).items():
        z, bound = atom.arguments
        if not bound and len(sign := call("sign", z)) == 1:
            ((monomial, scale),) = sign.items()
            if (inner := as_atom(f.space.term(monomial))) is not None:
                f = tidy(
                    rewrite(f, [(((number, 1), (inner, 1)), f.space.atom(number).scaled(scale * EXTREMA[atom.name]))])
                )
    return f
