"""Removes curl terms: new coefficients for the vector's own terms, as in the paper, or a shorter flux."""

from contextlib import suppress

from .._kernels.calculus.flux import ShortFlux
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import partition
from ..algebra.simplify.cheap_combination import combine, support
from ..algebra.simplify.shorten import MOST_TERMS
from ..algebra.zero.normal_form import Normaliser
from ..errors import UnsupportedError
from .invert import add, effort, invert
from .operators import divergence


def _size(vector: list[Poly]) -> int:
    return sum(map(len, vector))


def remove_curl(vector: list[Poly]) -> list[Poly]:
    """A vector with the same divergence and no more terms."""
    space = vector[0].space
    split = [partition(part, space.compounds_in(part)) for part in vector]
    compound, plain = [part for part, _ in split], [part for _, part in split]
    f = divergence(plain)
    *flux, rest = ShortFlux(f, effort(f), plain)(f)
    flux = plain if rest else flux
    if not any(compound):
        return min(flux, vector, key=_size)
    # Logarithms and fractions can cancel against plain terms, so a few of those stay in play.
    if _size(flux) <= MOST_TERMS:
        compound, flux = add(compound, flux), [space.number(0)] * space.dimensions
    f = divergence(compound)
    options = [compound]
    if found := combine(f, dict.fromkeys(support(compound), 0), Normaliser(space)).parts:
        options.insert(0, found[:-1])
    with suppress(UnsupportedError):
        options.append(invert(f))
    return min(add(flux, min(options, key=_size)), vector, key=_size)
