"""A conservation law in packed form, and what both searches do to finish one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from .._kernels.terms.poly import Poly
from ..algebra.parametric.conditions import modulo as modulo
from ..search.stages import Stage, in_words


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
    """What a search returns. `complete` needs proof that the classes named in its stages hold no further law."""

    laws: list[Law]
    stages: Sequence[Stage]
    complete: bool

    @property
    def searched(self) -> str:
        return in_words(self.stages)


def without_poles(parts: Sequence[Poly], values: Mapping[int, Poly]) -> Poly:
    """The product of parameters by which a law must be multiplied before those that vanish are set to zero."""
    ranges = [f.exponent_ranges() for f in parts]
    lowest = {atom: min(own.get(atom, (0, 0))[0] for own in ranges) for atom, value in values.items() if not value}
    return parts[0].space.term(tuple((atom, -exponent) for atom, exponent in lowest.items() if exponent < 0))
