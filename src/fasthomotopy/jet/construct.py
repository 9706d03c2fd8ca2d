"""Builds non-polynomial factors in normal form, so that equal factors become the same atoms.

Only identities that hold for negative values too are used: sqrt(u**2) and log(u*v) stay whole.
The argument of an Abs or sign atom is taken to be real, so Abs(z) is z*sign(z), and sign(z)**2 is 1.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial, reduce
from math import floor

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, rewrite
from .._limits import check
from ..errors import InputError, UnsupportedError
from .atoms import Arbitrary, Bracket, Call, Monomial, Number, Power, as_atom, as_number
from .functions import ARITY, AT_ZERO, EVEN, EXTREMA, INVERSES, ODD, POLES, RECIPROCALS
from .powers import HUGE_EXPONENT, integer_power, inverse, leading_sign, one_fraction, product, tidy
from .ring import content
from .root_sums import ROOT_SUM, root_sum
from .signs import Range, Ranges, is_declared_complex, is_real, split_at_a_sign, vanishes_on_a_region
from .space import Space


def constant(space: Space, name: str) -> Poly:
    return exponential(space.number(1)) if name == "E" else space.atom(space.intern(Call(name, ())))


def dependent_variable(space: Space, name: str, counts: Mapping[str, int]) -> Poly:
    """A jet; or an arbitrary function, if the variable lacks one of the independent variables."""
    arguments = space.signature.arguments.get(name)
    if arguments is not None:
        if any(count and axis not in arguments for axis, count in counts.items()):
            return space.number(0)
        if not space.signature.varies_along_all(name):
            return arbitrary(name, [space.symbol(x) for x in arguments], [counts.get(x, 0) for x in arguments])
    return space.atom(space.jet_atom(name, counts))


def arbitrary(name: str, arguments: Sequence[Poly], orders: Sequence[int] = ()) -> Poly:
    check("order", sum(orders))
    atom = Arbitrary(name, tuple(map(one_fraction, arguments)), tuple(orders) or (0,) * len(arguments))
    space = arguments[0].space
    return space.atom(space.intern(atom))


def call(name: str, *arguments: Poly) -> Poly:
    """A function of `functions.ARITY`."""
    space = arguments[0].space
    if name == ROOT_SUM:
        return root_sum(*arguments)
    if name == "log" and len(arguments) == 2:
        return product(call("log", arguments[0]), inverse(call("log", arguments[1])))
    if name in EXTREMA:
        return reduce(partial(_extremum, name), arguments)
    if len(arguments) != ARITY[name]:
        raise InputError(f"{name} takes {ARITY[name]} argument(s), not {len(arguments)}")
    if name in RECIPROCALS:
        return inverse(call(RECIPROCALS[name], *arguments))
    if name == "sqrt":
        return power(arguments[0], space.number(Fraction(1, 2)))
    if name == "exp":
        return exponential(arguments[0])
    arguments = tuple(map(one_fraction, arguments))
    simpler = _simplified_call(name, arguments[0]) if len(arguments) == 1 else None
    return space.atom(space.intern(Call(name, arguments))) if simpler is None else simpler


def extremum_by_modulus(name: str, first: Poly, second: Poly) -> Poly:
    return (first + second + call("Abs", first - second).scaled(EXTREMA[name])).scaled(Fraction(1, 2))


def _extremum(name: str, first: Poly, second: Poly) -> Poly:
    """An atom only on a lattice: integration along a continuous variable knows abs alone."""
    space = first.space
    if not space.signature.discrete or (space.dimensions and not space.discrete_axes):
        return extremum_by_modulus(name, first, second)
    for high, low in ((first, second), (second, first)):
        if Ranges(space)(high - low) > Range.REAL:
            return high if name == "Max" else low

    def order(z: Poly) -> tuple[object, ...]:
        return not z, [(space.term_key(monomial), c) for monomial, c in space.sorted_items(z)]

    return space.atom(space.intern(Call(name, tuple(sorted(map(one_fraction, (first, second)), key=order)))))


def _simplified_call(name: str, z: Poly) -> Poly | None:
    space = z.space
    value = as_number(z)
    if value == 0 and name in AT_ZERO:
        return space.number(AT_ZERO[name])
    if (name, value) in POLES:
        raise InputError(f"{name}({value}) is not a finite number")
    if name == "log" and value is not None and value < 0:
        return call("log", -z) + constant(space, "I") * constant(space, "pi")
    if name == "log":
        return _real_logarithm(z)
    if name in ODD | EVEN and leading_sign(z) < 0:
        return call(name, -z).scaled(-1 if name in ODD else 1)
    if name in ("Abs", "sign"):
        # A threshold such as u - 1/1000 stays as it was written.
        if (scale := content(z)) != 1 and (len(z) == 1 or scale.denominator == 1):
            return call(name, z.scaled(1 / scale)).scaled(scale if name == "Abs" else 1)
        return _simplified_modulus(z) if name == "Abs" else _simplified_sign(z)
    inner = None if (number := as_atom(z)) is None else space.describe(number)
    if isinstance(inner, Call) and inner.name == INVERSES.get(name):
        return inner.arguments[0]
    if name in ("sin", "cos"):
        for monomial, coefficient in z.items():
            if len(monomial) == 1 and monomial[0][1] == 1 and space.describe(monomial[0][0]) == Call("pi", ()):
                if (2 * coefficient).denominator != 1:
                    return _at_simple_angle(space, name, coefficient) if len(z) == 1 else None
                quarter = (int(2 * coefficient) + (name == "cos")) % 4
                rest = z - space.term(monomial, coefficient)
                return call("cos" if quarter % 2 else "sin", rest).scaled(-1 if quarter > 1 else 1)
    return None


def _at_simple_angle(space: Space, name: str, multiple: Number) -> Poly | None:
    """sin or cos at a multiple of pi/4 or pi/6, which SymEngine and SymPy evaluate too."""
    twelfths = (12 * multiple + 6 * (name == "cos")) % 24
    square = {2: 1, 3: 2, 4: 3}.get(int(min(twelfths % 12, -twelfths % 12))) if twelfths.denominator == 1 else None
    if square is None:
        return None
    return call("sqrt", space.number(square)).scaled(Fraction(1 if twelfths < 12 else -1, 2))


def _simplified_modulus(z: Poly) -> Poly | None:
    """None for a real z of either sign, or one that is real on a region, as log(u) is.

    The modulus of any other z is written in moduli of real values.
    """
    space, ranges = z.space, Ranges(z.space)
    if known := ranges(z):
        return z if known > Range.REAL else None
    if (mirrored := ranges.mirrored(z)) is not None:
        return call("sqrt", product(z, mirrored))
    for number, (lowest, highest) in sorted(z.exponent_ranges().items()):
        if ranges.of_atom(number) or len(collect(z, [number])) > 1:
            continue
        match space.describe(number):
            case Power(base, exponent) if ranges.is_real(exponent):
                size = power(call("Abs", base), exponent)
            case Call("exp", (exponent,)) if (mirrored := ranges.mirrored(exponent)) is not None:
                size = exponential((exponent + mirrored).scaled(Fraction(1, 2)))
            case Bracket(body):
                size = call("Abs", body)
            case _:
                continue
        count = lowest + highest
        return product(integer_power(size, count), call("Abs", z * space.atom(number, -count)))
    if any(space.describe(atom) == Call("I", ()) or is_declared_complex(space, atom) for atom in space.all_atoms(z)):
        raise UnsupportedError("abs and sign are not supported for a complex value whose conjugate is not known")
    return None


def _simplified_sign(z: Poly) -> Poly | None:
    """None for a real z of either sign that is zero on no whole region, as u + abs(u) is."""
    space, known = z.space, Ranges(z.space)(z)
    for number, (_, highest) in sorted(z.exponent_ranges().items()):
        if highest and isinstance(atom := space.describe(number), Call) and atom.name in EXTREMA:
            # Only abs shows where max(u, 0) is 0.
            return call("sign", tidy(rewrite(z, [(((number, 1),), extremum_by_modulus(atom.name, *atom.arguments))])))
    if known is Range.COMPLEX:
        size = _simplified_modulus(z)
        return None if size is None else product(z, inverse(size))
    if known is Range.POSITIVE:
        return space.number(1)
    if not (vanishes_on_a_region(z) and (split := split_at_a_sign(z))):
        return None
    side, above, below = (call("sign", part) for part in split)
    return (above + below + product(side, above - below)).scaled(Fraction(1, 2))


def _real_logarithm(z: Poly) -> Poly | None:
    """r, if z is exp(r) for a real r."""
    space = z.space
    if len(z) != 1 or z.items()[0][1] != 1:
        return None
    pieces = []
    for number, exponent in z.items()[0][0]:
        atom = space.describe(number)
        if not (isinstance(atom, Call) and atom.name == "exp") or not is_real(atom.arguments[0]):
            return None
        pieces.append(atom.arguments[0].scaled(exponent))
    return space.sum(pieces)


def _unit_and_count(space: Space, monomial: Monomial, coefficient: Number) -> tuple[Poly, int]:
    """An exponent's term p*m/q as (m/q, p), unless p is too large to be a packed exponent."""
    count = coefficient.numerator if abs(coefficient.numerator) < HUGE_EXPONENT else 1 if coefficient > 0 else -1
    return space.term(monomial, Fraction(coefficient) / count), count


def exponential(z: Poly) -> Poly:
    space = z.space
    out = space.number(1)
    for monomial, coefficient in z.items():
        logarithms = [
            (number, atom.arguments[0])
            for number, exponent in monomial
            if exponent == 1 and isinstance(atom := space.describe(number), Call) and atom.name == "log"
        ]
        if len(logarithms) == 1:
            rest = space.term(monomial, coefficient) * space.atom(logarithms[0][0], -1)
            out = product(out, power(logarithms[0][1], rest))
        else:
            unit, count = _unit_and_count(space, monomial, coefficient)
            out = out * space.atom(space.intern(Call("exp", (unit,))), count)
    return out


def power(base: Poly, exponent: Poly) -> Poly:
    """The principal value."""
    space = base.space
    value = as_number(exponent)
    if value is not None:
        check("exponent", max(abs(value.numerator), value.denominator))
        if value.denominator == 1:
            return _whole_power(base, int(value))
    if not base:
        if value is None or value < 0:
            raise InputError("division by zero" if value else "zero to a symbolic power")
        return base
    if (logarithm := _real_logarithm(base)) is not None:
        return exponential(product(logarithm, exponent))
    base = one_fraction(base)
    out = space.number(1)
    for monomial, coefficient in exponent.items():
        if monomial:
            unit, count = _unit_and_count(space, monomial, coefficient)
            out = out * space.atom(space.intern(Power(base, unit)), count)
        else:
            whole = floor(coefficient)
            out = out * _root(base, Fraction(coefficient - whole))
            out = out * _whole_power(base, whole) if whole else out
    return tidy(out)


def plain_root(base: Poly, degree: int) -> int | None:
    """The atom base**(1/degree), for a sum that needs none of the cases of `power`. Most need none."""
    space = base.space
    if not 1 < degree < HUGE_EXPONENT or len(base) < 2 or space.compounds_in(base) or base.content() != 1:
        return None
    check("exponent", degree)
    return space.intern(Power(base, inverse(space.number(degree))))


def _whole_power(base: Poly, n: int) -> Poly:
    space = base.space
    if abs(n) < HUGE_EXPONENT or len(base) != 1 or as_number(base) is not None:
        return integer_power(base, n)
    ((monomial, coefficient),) = base.items()
    out = integer_power(space.number(coefficient), n)
    for number, exponent in monomial:
        factor, wanted = space.atom(number), n * exponent
        check("exponent", abs(wanted))
        # Nearby exponents share one atom, so that u**N and u**(N - 1) stay related.
        anchors = [
            int(as_number(atom.exponent) or 0)
            for atom in map(space.describe, list(space.compounds))
            if isinstance(atom, Power) and atom.base == factor
        ]
        anchor = next((a for a in anchors if a and abs(abs(wanted) - a) < HUGE_EXPONENT // 2), abs(wanted))
        sign = 1 if wanted > 0 else -1
        huge = space.atom(space.intern(Power(factor, space.number(anchor))), sign)
        out = product(out * huge, integer_power(factor, wanted - sign * anchor))
    return out


def _root(base: Poly, exponent: Fraction) -> Poly:
    """For 0 <= exponent < 1. A positive rational factor comes out, prime by prime."""
    space = base.space
    out = space.number(1)
    if not exponent:
        return out
    if exponent.denominator >= HUGE_EXPONENT:
        return space.atom(space.intern(Power(base, space.number(exponent))))
    scale = content(base)
    if scale == 1 and len(base) > 1:
        return space.atom(
            space.intern(Power(base, space.number(Fraction(1, exponent.denominator)))), exponent.numerator
        )
    pieces = [(space.number(prime), count * exponent) for prime, count in prime_factors(scale)]
    for piece, share in [*pieces, (base.scaled(1 / scale), exponent)]:
        whole = floor(share)
        share -= whole
        out = out * integer_power(piece, whole)
        if share == Fraction(1, 2) and as_number(piece) == -1:
            out = out * constant(space, "I")
        elif share and as_number(piece) != 1:
            unit = space.number(Fraction(1, share.denominator))
            out = out * space.atom(space.intern(Power(piece, unit)), share.numerator)
    return out


def prime_factors(value: Fraction) -> list[tuple[int, int]]:
    """Of a positive number, with multiplicities. A large cofactor may be left composite."""
    if value == 1:
        return []
    import flint

    found = []
    for whole, sign in ((value.numerator, 1), (value.denominator, -1)):
        number = flint.fmpz(whole)
        factors = number.factor() if whole < 2**80 else number.factor(trial_limit=1000) if whole < 2**999 else None
        found += [(whole, sign)] if factors is None else [(int(prime), sign * int(k)) for prime, k in factors]
    return found
