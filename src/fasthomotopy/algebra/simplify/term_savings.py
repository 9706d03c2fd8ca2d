"""What can be gained on an expression as it stands, without a normal form; and cheap signs that a search gains more."""

from itertools import combinations
from math import gcd

from ..._kernels.relations.trades import traded
from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect, meeting_terms, rewrite
from ...jet.atoms import Bracket, Call, Monomial, Number, Power, as_atom, parts, times
from ...jet.construct import call
from ...jet.powers import bracket_bodies, note_bounds, product, root_of, tidy
from ...jet.space import Space
from ...work import SECOND, Budget
from ..zero.identities import substitutions
from ..zero.normal_form import Normaliser, plain_relation
from ..zero.zero_test import vanishes

# In a larger sum of like terms, the pairs are too many to look at.
MOST_PAIRED_TERMS = 6
# Clearing denominators of a higher degree, or in more terms, costs more than the zero test.
MOST_CLEARED_DEGREE, MOST_CLEARED_TERMS = 2, 60
# An identity that takes more work to apply, such as that for sin(20*u + v), makes nothing shorter.
IDENTITY_WORK, IDENTITY_WORK_PER_TERM = SECOND // 1000, 300


def after_trades(f: Poly) -> Poly:
    """With fewer terms, if the relations of its brackets, cosines and signs allow. u*sign(u) becomes abs(u)."""
    space = f.space
    atoms = space.compounds_in(f)
    if len(atoms) > 1:
        atoms.sort(key=lambda atom: hash(space.atom(atom)))
    brackets, of_brackets, others = [], [], []
    for number in atoms:
        match space.describe(number):
            case Power():
                pass
            case Bracket() if relation := plain_relation(space, number, atoms):
                brackets.append(number)
                of_brackets.append(relation)
            case Call("cos" | "cosh") if relation := plain_relation(space, number, atoms):
                others.append(relation)
            case Call("Abs", (z,)) if f.exponent_ranges().get(number, (0, 0))[1] > 1:
                others.append(space.atom(number, 2) - product(z, z))
            case Call("sign", (z,)) if (leaf := as_atom(z)) is not None:
                f = tidy(rewrite(f, [(((number, 1), (leaf, 1)), call("Abs", z))]))
            case Call("sign", (z,)):
                others.append(call("Abs", z) - z * space.atom(number))
    if len(f) < 2 or not (brackets or others):
        return f
    note_bounds(space)
    return traded(f, of_brackets + others, brackets)


def is_plainly_nonzero(f: Poly) -> bool:
    """From the shortest coefficient of the leaves that are in no compound atom."""
    space = f.space
    if not (compounds := space.compounds_in(f)):
        return bool(f)
    entangled = set(compounds).union(*map(space.leaves_of, compounds))
    pieces = collect(f, f.exponent_ranges().keys() - entangled).values()
    if len(pieces) < 2:
        return False
    least = min(map(len, pieces))
    candidates = [piece for piece in pieces if len(piece) == least]
    if least <= MOST_CLEARED_TERMS and any(map(_is_fraction_times_nonzero, candidates)):
        return True
    return vanishes(min(candidates, key=hash)) is False


def _is_fraction_times_nonzero(f: Poly) -> bool:
    """Whether f is a fraction of polynomials, with a numerator, times functions that are never zero."""
    space = f.space
    compounds = space.compounds_in(f)
    if not all(_is_never_zero(space, number) for number in compounds):
        return False
    if len(f) == 1:
        return True
    bodies = bracket_bodies(space, compounds)
    fractions = list(collect(f, [number for number in compounds if number not in bodies]).values())
    if len(fractions) > 1 or any(map(space.compounds_in, bodies.values())):
        return False
    # Only the powers by which the terms differ are multiplied out.
    groups = [(dict(powers), part) for powers, part in collect(fractions[0], bodies).items()]
    lowest = {number: min(powers.get(number, 0) for powers, _ in groups) for number in bodies}
    raised = [([(n, powers.get(n, 0) - low) for n, low in lowest.items()], part) for powers, part in groups]
    if any(sum(count for _, count in powers) > MOST_CLEARED_DEGREE for powers, _ in raised):
        return False
    return bool(tidy(space.sum([part * space.term(tuple(powers)) for powers, part in raised])))


def _is_never_zero(space: Space, number: int) -> bool:
    """Except on a thin set: a denominator, an exponential, or a power or common function of a polynomial."""
    match space.describe(number):
        case Bracket() | Call("exp"):
            return True
        case Power(base):
            return not space.compounds_in(base)
        case Call("sin" | "cos" | "sinh" | "cosh" | "tanh" | "log", (z,)):
            # At integers sin(pi*n) would be zero, but pi is a compound atom.
            return space.varies(number) and not space.compounds_in(z)
    return False


def promises_gain(f: Poly) -> bool:
    """Whether like terms shrink by an identity between their functions, or two of them could be joined."""
    space = f.space
    groups = meeting_terms(f, space.compounds_in(f))
    if not groups:
        return False
    if not _has_unrelated_roots(f) and _shrinks_by_identities(groups, len(f)):
        return True
    kinds = [getattr(atom, "name", type(atom)) for atom in map(space.describe, space.compounds_in(f))]
    if "sin" not in kinds and "cos" not in kinds and kinds.count("log") < 2 and kinds.count(Bracket) < 2:
        return False
    pairs = [pair for group in groups if len(group) <= MOST_PAIRED_TERMS for pair in combinations(group.items(), 2)]
    return any(_can_join(space, *pair) for pair in pairs)


def _shrinks_by_identities(groups: list[Poly], terms: int) -> bool:
    space, related = groups[0].space, dict[tuple[int, ...], bool]()
    with Budget(IDENTITY_WORK + IDENTITY_WORK_PER_TERM * terms):
        normaliser = Normaliser(space)
        for group in sorted(groups, key=hash):
            if _has_unrelated_roots(group):
                continue
            if (atoms := tuple(space.compounds_in(group))) not in related:
                related[atoms] = len(atoms) > 1 and bool(substitutions(space, atoms))
            if (related[atoms] or _has_high_cosine(group)) and len(after_trades(normaliser(group))) < len(group):
                return True
    return False


def _has_unrelated_roots(f: Poly) -> bool:
    """Whether its only functions are roots of sums, which occur once in a term and with coprime degrees."""
    space, degrees = f.space, {}
    for number in space.compounds_in(f):
        if (root := root_of(space, number)) and len(root[1]) > 1 and not space.compounds_in(root[1]):
            degrees[number] = root[0]
        elif not isinstance(atom := space.describe(number), Bracket) or space.compounds_in(atom.body):
            return False
    if len(degrees) < 2:
        return True
    if any(gcd(*pair) > 1 for pair in combinations(set(degrees.values()), 2)):
        return False
    return all(sum([atom in degrees for atom, _ in monomial]) < 2 for monomial, _ in f.items())


def _has_high_cosine(f: Poly) -> bool:
    """Past its square, one trade by cos**2 + sin**2 = 1 may not gain where several would."""
    high = [f.space.describe(atom) for atom, (_, highest) in f.exponent_ranges().items() if highest > 2]
    return any(isinstance(atom, Call) and atom.name in ("cos", "cosh") for atom in high)


def _can_join(space: Space, first: tuple[Monomial, Number], second: tuple[Monomial, Number]) -> bool:
    """Whether two like terms may be one: logarithms, halves of an addition formula, or partial fractions."""
    ratio = times(first[0], second[0], -1)
    exponents = sorted(exponent for _, exponent in ratio)
    if exponents not in ([-1, 1], [2], [-2], [-2, 2], [-1, -1, 1, 1]):
        return False
    names = {getattr(space.describe(atom), "name", None) for atom, _ in ratio}
    if names <= {"sin", "cos"}:
        if len(exponents) == 1:
            square, other = (first, second) if exponents[0] > 0 else (second, first)
            return square[1] == -2 * other[1]
        # An addition formula holds the sine and the cosine of each of two angles.
        angles = {parts(space.describe(atom)) for atom, _ in ratio}
        return exponents != [-1, 1] and len(angles) <= 2 and abs(first[1]) == abs(second[1])
    if names == {"log"}:
        return exponents == [-1, 1] and abs(first[1]) == abs(second[1])
    bodies = bracket_bodies(space, dict(ratio))
    if len(bodies) == 2 and exponents == [-1, 1]:
        return len(space.sum(bodies[atom].scaled((first if e > 0 else second)[1]) for atom, e in ratio)) == 1
    return False
