"""Known functions of values that may be complex, and packed expressions whose variables change their kind."""

from .._kernels.terms.poly import Poly
from ..errors import InputError
from ..jet import conjugation, construct
from ..jet.atoms import Atom, Call, Jet
from ..jet.powers import inverse, product
from ..jet.substitute import Substitution

_COMPLEX_PARTS = {"conjugate": conjugation.conjugate, "re": conjugation.real_part, "im": conjugation.imaginary_part}


def known_function(name: str, arguments: list[Poly]) -> Poly:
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
            return known_function(atom.name, [self(atom.arguments[0])])
        return super().rebuilt(atom)
