"""Refuses a power that would pass the limits, before any of it is multiplied out."""

from math import comb, log2, prod

from .._kernels.terms.poly import Poly
from .._limits import check
from .atoms import magnitude

# A coefficient of this many bits takes the room of a term, and one of half as many the time of a product.
BITS_PER_TERM = 1000
# The products that may be spent for each term allowed, as in one multiplication.
PRODUCTS_PER_ALLOWED_TERM = 50


def check_size_of_power(f: Poly, n: int) -> None:
    scale = f.content()
    size = sum([magnitude(c) for _, c in f.items()]) // scale
    bits = min(n, 10**100) * log2(max(scale.numerator * size, scale.denominator))
    check("digits", bits * 0.30103)
    if len(f) > 1:
        box = prod([n * (highest - lowest) + 1 for lowest, highest in f.exponent_ranges().values()])
        products = comb(n + len(f) - 1, min(n, len(f) - 1, 200))
        terms = min(products, box)
        check("terms", terms)
        # Long coefficients take the room of many terms, and overlapping products the time.
        time = min(terms * n, products) * (1 + 2 * bits / BITS_PER_TERM) / PRODUCTS_PER_ALLOWED_TERM
        check("terms", max(terms * bits / BITS_PER_TERM, time))
