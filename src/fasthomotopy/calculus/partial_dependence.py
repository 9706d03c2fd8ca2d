"""The Euler operator when a dependent variable lacks an independent one, as a(x) does beside u(x, y).

Everywhere else such a function is an arbitrary coefficient, because a(x)*u_y is exact.
"""

from .._kernels.terms.poly import Poly
from ..jet.atoms import Arbitrary
from ..jet.differentiate import derivative_along, partial
from .operators import euler_operator


def euler_with_partial_dependence(f: Poly) -> list[Poly]:
    space = f.space
    signature = space.signature
    entries = euler_operator(f)
    for index, name in enumerate(signature.dependent):
        if signature.varies_along_all(name):
            continue
        arguments = signature.arguments[name]
        symbols = tuple(map(space.symbol, arguments))
        pieces = []
        for number in space.all_atoms(f):
            atom = space.describe(number)
            if isinstance(atom, Arbitrary) and atom.name == name and atom.arguments == symbols:
                piece = partial(f, number)
                for axis, order in zip(arguments, atom.orders, strict=True):
                    piece = derivative_along(piece, axis, order).scaled((-1) ** order)
                pieces.append(piece)
        entries[index] = space.sum(pieces)
    return entries
