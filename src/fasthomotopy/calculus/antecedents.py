"""Factors that an antiderivative may hold although its derivative does not: log(u) for u_x/u."""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd

from .._kernels.poly import Poly
from .._kernels.reshape import collect
from ..jet.atoms import Arbitrary, Bracket, Call, Power, as_atom, as_number
from ..jet.construct import arbitrary, call, power
from ..jet.powers import cleared, factored, in_roots, inverse, leading_sign, product, root_of, tidy
from ..jet.substitute import quadrature

_PARTNERS = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh", "sign": "Abs"}
_PARTNERS |= {"airyaiprime": "airyai", "airybiprime": "airybi"}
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
            found += [call("log", atom.body), *_arctangents(atom.body)]
        elif isinstance(atom, Call) and atom.name in ("cos", "cosh", "sin", "sinh") and lowest < -1:
            found.append(call("tanh" if atom.name.endswith("h") else "tan", *atom.arguments))
        elif root := root_of(space, number):
            found += _inverse_sines(root[1], space.atom(number)) if root[0] == 2 else []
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
                found += _arctangents(in_roots(body, space.compounds_in(f)))
            case Power(base, exponent) if as_number(exponent) == Fraction(1, 2):
                poles = [atom for atom, (low, _) in f.exponent_ranges().items() if low < 0]
                found += _inverse_secants(base, space.atom(number), poles)
    exponentials = [a for a in f.exponent_ranges() if getattr(space.describe(a), "name", None) == "exp"]
    for monomial in collect(f, filter(space.is_compound, exponentials)):
        z = call("log", space.term(monomial))
        if any(map(space.varies, z.exponent_ranges())):
            found.append(call("Ei", z))
            sign = leading_sign(z)
            if (root := _square_root(z.scaled(sign))) is not None:
                found.append(call("erfi" if sign > 0 else "erf", root))
    return _opaque_atoms(found)


def integrals_of_arbitrary(f: Poly) -> set[int]:
    """For g(u + v)*(u_x + v_x), the integral of g up to u + v."""
    space = f.space
    found = []
    for atom in map(space.describe, space.opaque_in(f)):
        if isinstance(atom, Arbitrary) and atom.orders == (0,) and as_atom(atom.arguments[0]) is None:
            variable = space.temporary()
            integrand = arbitrary(atom.name, [space.atom(variable)])
            found.append(quadrature(integrand, variable, space.number(0), atom.arguments[0]))
    return _opaque_atoms(found)


def _square_root(f: Poly) -> Poly | None:
    """A root of a square times a constant, up to its sign."""
    space = f.space
    if not f:
        return None
    numerator, below = cleared(f)
    number, monomial = factored(numerator)
    ((monomial, _),) = (space.term(monomial) * space.term(below)).items()
    odd = tuple((atom, 1) for atom, exponent in monomial if exponent % 2)
    if any(space.varies(atom) for atom, _ in odd):
        return None
    half = space.term(tuple((atom, exponent // 2) for atom, exponent in monomial))
    return product(half, power(tidy(space.term(odd, number)), space.number(Fraction(1, 2))))


def _quadratics(f: Poly) -> Iterator[tuple[Poly, Poly, Poly]]:
    """(a, 2aw + b, 4ac - b**2) for each way to read f as a w**2 + b w + c, with w a power of an atom."""
    space = f.space
    for atom in sorted(filter(space.varies, f.exponent_ranges()), key=space.key, reverse=True):
        by_power = {monomial[0][1] if monomial else 0: part for monomial, part in collect(f, [atom]).items()}
        top = max(by_power)
        if top > 0 and top % 2 == 0 and gcd(*by_power) % (top // 2) == 0 and min(by_power) == 0:
            a, b, c = by_power[top], by_power.get(top // 2, space.number(0)), by_power[0]
            yield a, (a * space.atom(atom, top // 2)).scaled(2) + b, tidy((a * c).scaled(4) - b * b)


def _arctangents(denominator: Poly) -> list[Poly]:
    for _, slope, discriminant in _quadratics(denominator):
        sign = leading_sign(discriminant)
        if (root := _square_root(discriminant.scaled(sign))) is not None:
            return [call("atan" if sign > 0 else "atanh", product(slope, inverse(root)))]
    return []


def _inverse_secants(radicand: Poly, radical: Poly, poles: list[int]) -> Iterator[Poly]:
    """For the integral of 1/(w*sqrt(a w**2 + b w + c))."""
    space = radicand.space
    for w in poles:
        by_power = collect(radicand, [w])
        if by_power.keys() <= {(), ((w, 1),), ((w, 2),)} and len(by_power) > 1 and () in by_power:
            c, sign = by_power[()], leading_sign(by_power[()])
            if (root := _square_root(c.scaled(sign))) is not None:
                above = c.scaled(2) + by_power.get(((w, 1),), space.number(0)) * space.atom(w)
                yield call("atanh" if sign > 0 else "atan", product(product(root.scaled(2), radical), inverse(above)))


def _inverse_sines(radicand: Poly, radical: Poly) -> list[Poly]:
    """For the integral of 1/sqrt(quadratic). Each form has that derivative for every sign of the variables."""
    space = radicand.space
    found = []
    for a, slope, discriminant in _quadratics(radicand):
        sign = leading_sign(a)
        root = _square_root(a.scaled(sign))
        if root is None or not discriminant:
            continue
        if as_number(a) is not None and (size := as_number(discriminant)) and size * sign > 0:
            scale = power(space.number(size * sign), space.number(Fraction(-1, 2)))
            found.append(call("asinh" if sign > 0 else "asin", product(slope, scale)))
        elif sign > 0:
            found.append(call("log", product(slope, inverse(root.scaled(2))) + radical))
        else:
            found.append(call("atan", product(slope, inverse(product(root.scaled(2), radical)))))
    return found
