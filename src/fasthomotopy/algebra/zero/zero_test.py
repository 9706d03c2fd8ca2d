"""The zero test: zero almost everywhere, not zero, or undecided. docs/zero-test.md says what each rests on.

The cheapest step comes first. One evaluation modulo a prime finds the identities of fractions, roots
and exponentials, and one ball shows most other expressions not to be zero. What is left is zero on
some branch, tiny, or a rarer identity, and is decided cell by cell.
"""

from collections.abc import Iterable
from contextlib import suppress

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...errors import UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.atoms import Arbitrary, Atom, Call, Monomial, Power, Quadrature, as_number, parts
from ...jet.differentiate import partial
from ...jet.extrema import without_extrema
from ...jet.functions import SINGLE_VALUED
from ...jet.powers import tidy
from ...work import SECOND, Budget
from ..modular.generic_point import GenericPoint
from ..modular.root_tower import NotInvertible
from .independence import are_independent
from .normal_form import Normaliser
from .sampling import has_witness, vanishes_in_cells

# Inverting a sum of k roots costs 4**k products. Past this work, and this for each term, balls are cheaper.
TOWER_WORK, TOWER_WORK_PER_TERM = SECOND // 20, 2000
# For the cells of one piece, or for its normal form, before the verdict is "undecided".
CELL_WORK = 2 * SECOND


def is_zero(f: Poly) -> bool:
    """Raises UnsupportedError if it cannot be decided, so either answer can be relied on."""
    verdict = vanishes(f)
    if verdict is None:
        raise UnsupportedError(f"cannot tell whether {excerpt(f)} is zero for all real values")
    return verdict


def vanishes(f: Poly) -> bool | None:
    """None if it cannot be decided."""
    verdict = _at_one_point(f := without_extrema(f))
    if verdict or (verdict is False and not _integrals(f)):
        return verdict
    pieces = set(_independent_pieces(f).values())
    if len(pieces) > 1:
        return _all_vanish(pieces)
    piece = pieces.pop()
    verdict = _by_cases(piece) if verdict is None else verdict
    return None if verdict is False and _may_relate_integrals(piece) else verdict


def without_zeros(f: Poly, normaliser: Normaliser) -> Poly:
    """The normal form, less the groups of terms that vanish by other identities. Undecided ones stay."""
    space = f.space
    f = normaliser(f)
    if not space.compounds_in(f):
        return f
    pieces = _independent_pieces(f)
    zeros = {piece for piece in set(pieces.values()) if vanishes(piece)}
    return f - space.sum(space.term(monomial) * piece for monomial, piece in pieces.items() if piece in zeros)


def _at_one_point(f: Poly) -> bool | None:
    space = f.space
    if not space.compounds_in(f):
        return not f
    with Budget(TOWER_WORK + TOWER_WORK_PER_TERM * len(f)), suppress(NotInvertible):
        if not GenericPoint(f)(f):
            return True
        # A ball is cheaper than a proof about functions of functions.
        atoms = f.exponent_ranges()
        inside = [part for atom in atoms if not space.is_bracket(atom) for part in parts(space.describe(atom))]
        if not any(map(space.compounds_in, inside)) and are_independent(space, atoms, closed=False):
            return False
    return False if has_witness(f, 0) else None


def _independent_pieces(f: Poly) -> dict[Monomial, Poly]:
    """The coefficients of the leaves that occur in no compound atom."""
    space = f.space
    compounds = space.compounds_in(f)
    entangled = set(compounds).union(*map(space.leaves_of, compounds))
    return collect(f, f.exponent_ranges().keys() - entangled)


def _integrals(f: Poly) -> list[int]:
    """The quadratures among f's factors whose integrands do not vary, so that differentiation removes them."""
    space = f.space
    atoms = [(number, space.describe(number)) for number in space.compounds_in(f)]
    found = [(number, atom) for number, atom in atoms if isinstance(atom, Quadrature)]
    return [n for n, atom in found if space.varies(n) and not any(map(space.varies, space.leaves(atom.integrand)))]


def _may_relate_integrals(f: Poly) -> bool:
    """Evaluation takes quadratures to be unrelated to all else. A derivative without them has to bear that out."""
    groups = collect(f, _integrals(f))
    top = max(groups, key=lambda monomial: (sum(exponent for _, exponent in monomial), monomial))
    if not top or len(groups) == 1 or any(exponent < 0 for monomial in groups for _, exponent in monomial):
        return False
    lead = groups[top]
    leaves = sorted(filter(f.space.varies, f.space.leaves(f)))
    return not any(vanishes(tidy(lead * partial(f, leaf) - f * partial(lead, leaf))) is False for leaf in leaves)


def _all_vanish(pieces: Iterable[Poly]) -> bool | None:
    verdict: bool | None = True
    for piece in sorted(pieces, key=lambda piece: (len(piece), hash(piece))):
        if (own := vanishes(piece)) is False:
            return False
        verdict = verdict and own
    return verdict


def _by_cases(f: Poly) -> bool | None:
    space = f.space
    with Budget(CELL_WORK):
        if (verdict := vanishes_in_cells(f)) is not None:
            return verdict
    # A function whose branches are out of reach does not matter if its coefficients are zero.
    functions = [atom for atom in space.compounds_in(f) if _is_transcendental(space.describe(atom))]
    if functions and _all_vanish(set(collect(f, functions).values())):
        return True
    with Budget(CELL_WORK):
        normal = Normaliser(space)(f)
        if normal != f and _at_one_point(normal):
            return True
    return None


def _is_transcendental(atom: Atom) -> bool:
    """Leaving out the functions without branches, whose identities the coefficients may need."""
    if isinstance(atom, Call):
        return bool(atom.arguments) and atom.name not in ("Abs", "sign", *SINGLE_VALUED)
    return isinstance(atom, Arbitrary | Quadrature) or (isinstance(atom, Power) and as_number(atom.exponent) is None)
