"""Known functions of values that may be complex, and packed expressions whose variables change their kind."""

from .._kernels.terms.poly import Poly
from ..errors import InputError, warn
from ..jet import conjugation, construct
from ..jet.atoms import Atom, Call, Jet
from ..jet.powers import inverse, product
from ..jet.signs import is_real
from ..jet.substitute import Substitution

_COMPLEX_PARTS = {"conjugate": conjugation.conjugate, "re": conjugation.real_part, "im": conjugation.imaginary_part}


def known_function(name: str, arguments: list[Poly]) -> Poly:
    value = _known_function(name, arguments)
    for atom in map(value.space.describe, value.space.compounds_in(value)) if name in ("Abs", "sign") else ():
        if isinstance(atom, Call) and atom.name in ("Abs", "sign") and not is_real(atom.arguments[0]):
            warn("abs or sign has an argument that is complex for some real input; the answer holds where it is real")
    return value


def _known_function(name: str, arguments: list[Poly]) -> Poly:
    z = arguments[0]
    if name in _COMPLEX_PARTS:
        return _COMPLEX_PARTS[name](z)
    if name == "squared modulus":
        return product(z, conjugation.conjugate(z))
    if name in ("Abs", "sign") and z.space.signature.complex and conjugation.conjugate(z) != z:
        return conjugation.modulus(z) if name == "Abs" else product(z, inverse(conjugation.modulus(z)))
    return construct.call(name, *arguments)


class Transfer(Substitution):
    """Brings an expression into a space where more of its variables may be complex or discrete."""

    def whole(self, f: Poly) -> Poly:
        newly_discrete = set(self.target.signature.discrete) - set(self.source.signature.discrete)
        for atom in map(self.source.describe, self.source.leaves(f) if newly_discrete else ()):
            for axis, _ in atom.steps if isinstance(atom, Jet) else ():
                if axis in newly_discrete:
                    raise InputError(f"{axis} is discrete, but a packed expression holds a derivative by it")
        return self(f)

    def rebuilt(self, atom: Atom) -> Poly:
        if isinstance(atom, Call) and atom.name in ("Abs", "sign"):
            return _known_function(atom.name, [self(atom.arguments[0])])
        return super().rebuilt(atom)
