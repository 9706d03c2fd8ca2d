"""A conservation law in packed form, and what both searches do to finish one."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .._kernels.poly import Poly
from .._kernels.reshape import rewrite
from ..algebra.field import field_atoms
from ..algebra.linear import Row
from ..jet.powers import inverse, leading_sign, tidy
from ..jet.ring import Ring, content


@dataclass(frozen=True)
class Law:
    density: Poly
    flux: list[Poly]
    multipliers: list[Poly]
    conditions: list[Poly]
    rank: Fraction | None
    # For a family: its arbitrary functions, and linear differential expressions in them that must vanish.
    functions: Sequence[Poly] = ()
    constraints: Sequence[Poly] = ()


@dataclass(frozen=True)
class Findings:
    """What a search returns. `complete` needs proof that the classes named in `searched` hold no further law."""

    laws: list[Law]
    searched: str
    complete: bool


def normalised(vector: Row, ring: Ring) -> dict[int, Poly]:
    """The first coefficient becomes 1, unless that would put a sum in a denominator."""
    entries = {column: ring.to_poly(entry) for column, entry in sorted(vector.items())}
    lead = entries[min(entries)]
    if len(lead) > 1:
        lead = ring.space.number(content(lead) * leading_sign(lead))
    scale = inverse(lead)
    return {column: tidy(entry * scale) for column, entry in entries.items()}


def modulo(f: Poly, conditions: list[Poly]) -> Poly:
    """f's normal form where the conditions hold. They must be a lexicographic Gröbner basis."""
    if not conditions:
        return f
    space = f.space
    ring = Ring(space, {atom for condition in conditions for atom in condition.exponent_ranges()}, "lex")
    rules = []
    for condition in conditions:
        polynomial = ring.to_flint(condition)
        ((head, coefficient),) = ring.to_poly(ring.context.from_dict(dict([next(iter(polynomial.terms()))]))).items()
        rules.append((head, space.term(head) - condition.scaled(1 / Fraction(coefficient))))
    field = field_atoms(f)
    below = tuple((atom, lowest) for atom, (lowest, _) in f.exponent_ranges().items() if lowest < 0 and atom in field)
    numerator = tidy(f * space.term(tuple((atom, -exponent) for atom, exponent in below)))
    before = None
    while numerator != before:
        before, numerator = numerator, tidy(rewrite(numerator, rules))
    return numerator * space.term(below)
