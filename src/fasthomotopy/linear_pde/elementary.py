"""The algebra of coefficients that integrating a linear system needs.

Powers and logarithms of products are multiplied out, as holds for positive factors. That is only a way to
find solutions: each is checked afterwards without that assumption.
"""

from collections.abc import Callable, Mapping, Sequence
from math import comb

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, rewrite
from ..algebra.linear.field import coefficients
from ..algebra.linear.system import LinearSystem, tagged_sum, untagged
from ..algebra.zero.normal_form import normal_form
from ..jet.atoms import Atom, Bracket, Call, Power, Symbol, as_atom, as_number
from ..jet.construct import call, exponential, power
from ..jet.monomials import explicit_monomials
from ..jet.powers import bracket_bodies, cleared, factored, inverse, leading_sign, one_fraction, product
from ..jet.ring import Ring, content
from ..jet.space import Space
from ..jet.substitute import Substitution
from .splitting import numerator

# A trial costs its terms times the square of their degree, for the derivatives and the numbers in them; this is 10 ms.
MOST_TRIAL_COST = 3200


def lowest_terms(f: Poly) -> Poly:
    return min(f, one_fraction(normal_form(f)), key=len) if len(f) > 1 and f.space.compounds_in(f) else f


def quotient(above: Poly, below: Poly) -> Poly:
    """The normal form writes cos(u)**2 as 1 - sin(u)**2. Below the line that is undone, or it would be factored."""
    space = below.space
    for number in space.opaque_in(below) if len(below) > 1 else ():
        if isinstance(atom := space.describe(number), Call) and atom.name in ("sin", "sinh"):
            cosine = call(atom.name.replace("sin", "cos"), *atom.arguments)
            square = (cosine * cosine - space.number(1)).scaled(-1 if atom.name == "sin" else 1)
            below = min(below, rewrite(below, [(((number, 2),), square)]), key=len)
    return one_fraction(product(above, inverse(below)))


def irreducible_factors(f: Poly) -> list[Poly]:
    """Those of a polynomial that vary."""
    space = f.space
    atoms = [atom for atom, _ in factored(f)[1] if space.varies(atom)]
    bodies = bracket_bodies(space, atoms)
    return [bodies[atom] if atom in bodies else space.atom(atom) for atom in sorted(atoms, key=space.key)]


def constant_factor(vector: Sequence[Poly]) -> Poly:
    """The greatest that some expressions have in common, with a positive number in it."""
    space = vector[0].space
    tag = space.temporary()
    factors = list(coefficients(tagged_sum(vector, tag)).values())
    above, below = cleared(tagged_sum(factors, tag))
    ring = Ring(space, above.exponent_ranges())
    common = 0 * ring.one
    for part in untagged(above, tag, len(factors)):
        common = common.gcd(ring.to_flint(part))
    factor = ring.to_poly(common)
    return factor.scaled(content(above) / content(factor)) * space.term(below)


def held_except(polys: Sequence[Poly], variable: int) -> tuple[list[Poly], Callable[[Poly], Poly]]:
    """The expressions with parameters in place of all other variables, and the way back."""
    space = polys[0].space
    others = sorted(filter(space.varies, space.leaves(*polys) - {variable}), key=space.key)
    if not others:
        return list(polys), lambda f: f
    held = {leaf: space.intern(Symbol(f"#held {leaf}")) for leaf in others}
    there = Substitution(space, space, {leaf: space.atom(symbol) for leaf, symbol in held.items()})
    return list(map(there, polys)), Substitution(space, space, {s: space.atom(leaf) for leaf, s in held.items()})


def trial_monomials(space: Space, atoms: Sequence[int]) -> list[Poly]:
    """The terms of a polynomial that is worth trying as a solution, those of the highest degree first."""
    degree = 0
    while atoms and comb(degree + 1 + len(atoms), len(atoms)) * (degree + 1) ** 2 <= MOST_TRIAL_COST:
        degree += 1
    return list(map(space.term, sorted(explicit_monomials(atoms, degree), key=lambda m: -sum(e for _, e in m))))


def vanishing_combinations(polys: Sequence[Poly]) -> list[dict[int, Poly]]:
    """With constant coefficients, in echelon form."""
    tag = polys[0].space.tag()
    system = LinearSystem(numerator(tagged_sum(polys, tag)), tag, len(polys), algebraic=True)
    return [{j: system.ring.to_poly(entry) for j, entry in vector.items()} for vector in system.null_space()]


def row_reduced(matrix: Sequence[Sequence[Poly]], columns: int) -> dict[int, list[Poly]]:
    """The rows by their pivots, which are 1 and lie in the first `columns` columns."""
    found: dict[int, list[Poly]] = {}

    def without(row: Sequence[Poly], source: list[Poly], column: int) -> list[Poly]:
        return [lowest_terms(a - product(row[column], b)) for a, b in zip(row, source, strict=True)]

    for given in matrix:
        row = list(given)
        for column, source in found.items():
            row = without(row, source, column)
        if choices := [(len(row[j]), as_number(row[j]) is None, j) for j in range(columns) if row[j]]:
            column = min(choices)[2]
            row = [quotient(entry, row[column]) for entry in row]
            found = {j: without(other, row, column) for j, other in found.items()} | {column: row}
    return found


def call_name(atom: Atom) -> str | None:
    return atom.name if isinstance(atom, Call) else None


def is_exponential(f: Poly) -> bool:
    return (atom := as_atom(f)) is not None and call_name(f.space.describe(atom)) == "exp"


def _with_plain_sign(f: Poly) -> Poly:
    """f or -f, whichever has its terms of lowest order positive, as u - u_xx has."""
    space = f.space
    orders = {
        monomial: max(map(space.order, space.leaves(space.term(monomial))), default=0) for monomial, _ in f.items()
    }
    return f.scaled(leading_sign(Poly(space, [term for term in f.items() if orders[term[0]] == min(orders.values())])))


def expanded_exponential(z: Poly) -> Poly:
    """exp(z), up to a constant factor."""
    space = z.space
    logarithms = [atom for atom in space.opaque_in(z) if call_name(space.describe(atom)) == "log"]
    out = space.number(1)
    for monomial, factor in collect(z, logarithms).items():
        atom = space.describe(monomial[0][0]) if len(monomial) == 1 and monomial[0][1] == 1 else None
        if isinstance(atom, Call):
            out = product(out, expanded_power(_with_plain_sign(atom.arguments[0]), factor))
        else:
            out = product(out, exponential(_mixed_fraction(factor) * space.term(monomial)))
    return out


def _mixed_fraction(f: Poly) -> Poly:
    """g/(g - 1) as 1 + 1/(g - 1), so that equal powers are made of the same atoms."""
    space = f.space
    above, below = cleared(one_fraction(f))
    if not bracket_bodies(space, dict(below)):
        return f
    divisor = cleared(inverse(space.term(below)))[0]
    ring = Ring(space, above.exponent_ranges().keys() | divisor.exponent_ranges().keys())
    whole, rest = divmod(ring.to_flint(above), ring.to_flint(divisor))
    return ring.to_poly(whole) + one_fraction(ring.to_poly(rest) * space.term(below))


def _as_powers(base: Poly) -> list[tuple[Poly, Poly]]:
    """Bases and exponents whose product is the base."""
    space = base.space
    above, below = cleared(base)
    number, factors = factored(above) if below or len(above) == 1 else (1, ())
    if not (factors or below) or number < 0:
        return [(base, space.number(1))]
    pairs = [(space.number(number), space.number(1))] * (number != 1)
    for inner, count in (*factors, *below):
        atom = space.describe(inner)
        if isinstance(atom, Power):
            pairs.append((atom.base, atom.exponent.scaled(count)))
        else:
            pairs.append((atom.body if isinstance(atom, Bracket) else space.atom(inner), space.number(count)))
    return pairs


def expanded_power(base: Poly, exponent: Poly) -> Poly:
    out = base.space.number(1)
    for factor, share in _as_powers(base):
        out = product(out, power(factor, _mixed_fraction(product(share, exponent))))
    return out


class ExpandingSubstitution(Substitution):
    """Multiplies out the powers and logarithms in which something was replaced."""

    def __init__(self, space: Space, images: Mapping[int, Poly]) -> None:
        super().__init__(space, space, images)

    def rebuilt(self, atom: Atom) -> Poly:
        if isinstance(atom, Power):
            return expanded_power(self(atom.base), self(atom.exponent))
        if isinstance(atom, Call) and atom.name == "log":
            pairs = _as_powers(self(atom.arguments[0]))
            return self.target.sum(product(call("log", base), share) for base, share in pairs)
        return super().rebuilt(atom)
