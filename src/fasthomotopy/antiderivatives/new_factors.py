"""Factors that an antiderivative may hold although its derivative does not: log(u) for u_x/u."""

from collections.abc import Iterator
from fractions import Fraction

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..jet.atoms import Arbitrary, Bracket, Call, Power, as_number
from ..jet.construct import arbitrary, call
from ..jet.functions import PARTNERS
from ..jet.powers import in_roots, leading_sign, root_of
from .inverse_functions import (
    arctangents,
    arctangents_of_angle,
    arctangents_of_root,
    inverse_secants,
    inverse_sines,
    sines_over_roots,
    square_root,
)

_PARTNERS = PARTNERS | {"sign": "Abs", "airyaiprime": "airyai", "airybiprime": "airybi"}
_INTEGRAL_FUNCTIONS = {"sin": "Si", "cos": "Ci", "sinh": "Shi", "cosh": "Chi"}


def _opaque_atoms(polys: list[Poly]) -> set[int]:
    return {atom for f in polys for atom in f.space.opaque_in(f)}


def common_antecedents(f: Poly) -> set[int]:
    space = f.space
    found = []
    for number, (lowest, _) in f.exponent_ranges().items():
        if not space.varies(number):
            continue
        atom = space.describe(number)
        if isinstance(atom, Bracket):
            found += [call("log", atom.body), *arctangents(atom.body)]
        elif isinstance(atom, Call) and atom.name in ("cos", "cosh", "sin", "sinh") and lowest < -1:
            found.append(call("tanh" if atom.name.endswith("h") else "tan", *atom.arguments))
        elif root := root_of(space, number):
            found += inverse_sines(root[1], space.atom(number)) if root[0] == 2 else []
        if lowest < 0 and not isinstance(atom, Bracket | Power) and getattr(atom, "name", None) != "exp":
            found.append(call("log", space.atom(number)))
        found += _lower_functions(atom)
    return _opaque_atoms(found)


def _lower_functions(atom: object) -> Iterator[Poly]:
    match atom:
        case Call(name, (z,)) if name in _PARTNERS:
            yield call(_PARTNERS[name], z)
        case Call("polygamma", (n, z)):
            yield call("polygamma", n - n.space.number(1), z) if n else call("loggamma", z)
        case Call(name, (n, z)) if name.startswith("bessel"):
            yield from (call(name, n + n.space.number(step), z) for step in (-1, 1))
        case Arbitrary(name, arguments, orders):
            for slot in range(len(orders)):
                if orders[slot]:
                    yield arbitrary(name, arguments, [n - (i == slot) for i, n in enumerate(orders)])


def rare_antecedents(f: Poly) -> set[int]:
    """Tried when the common ones do not suffice."""
    space = f.space
    found = []
    for number, (lowest, _) in f.exponent_ranges().items():
        match space.describe(number) if space.varies(number) else None:
            case Call("tan" | "tanh" as name, (z,)):
                found += [call("log", call(name.replace("tan", partner), z)) for partner in ("sin", "cos")]
            case Call(name, (z,)) if name in _INTEGRAL_FUNCTIONS:
                found.append(call(_INTEGRAL_FUNCTIONS[name], z))
                if lowest < 0:
                    partner = call(_PARTNERS[name], z)
                    found.append(call("atan" if name == "cosh" else "atanh", partner))
            case Call("log", (z,)) if lowest < 0:
                found.append(call("li", z))
            case Bracket(body):
                found += arctangents(in_roots(body, space.compounds_in(f)))
                found += arctangents_of_angle(body)
            case Power(base, exponent) if as_number(exponent) == Fraction(1, 2):
                poles = [atom for atom, (low, _) in f.exponent_ranges().items() if low < 0]
                found += inverse_secants(base, space.atom(number), poles)
                found += arctangents_of_root(base, space.atom(number), poles)
                found += sines_over_roots(base, f)
    exponentials = [a for a in f.exponent_ranges() if getattr(space.describe(a), "name", None) == "exp"]
    for monomial in collect(f, filter(space.is_compound, exponentials)):
        z = call("log", space.term(monomial))
        if any(map(space.varies, z.exponent_ranges())):
            found.append(call("Ei", z))
            sign = leading_sign(z)
            if (root := square_root(z.scaled(sign))) is not None:
                found.append(call("erfi" if sign > 0 else "erf", root))
    return _opaque_atoms(found)
