"""A conservation law in packed form, and what both searches do to finish one."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import Row
from ..algebra.parametric.conditions import modulo as modulo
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
    return normalised_entries({column: ring.to_poly(entry) for column, entry in vector.items()})


def normalised_entries(entries: dict[int, Poly]) -> dict[int, Poly]:
    """The first coefficient becomes 1, unless that would put a sum in a denominator."""
    lead = entries[min(entries)]
    if len(lead) > 1:
        lead = lead.space.number(content(lead) * leading_sign(lead))
    scale = inverse(lead)
    return {column: tidy(entries[column] * scale) for column in sorted(entries)}
