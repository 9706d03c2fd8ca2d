"""A bound on the first integrals that are combinations of given terms with functions of time for coefficients.

Under an autonomous flow such an integral lies, at each time, in the largest span of the terms that differentiating maps
into itself. That is Kalman's unobservable subspace, and is found here modulo a prime.
"""

import math
from collections.abc import Iterable

from ..._kernels.terms.poly import Poly
from ...algebra.linear.system import LinearSystem, tagged_sum
from ...linear_pde.splitting import numerator
from ...work import spend
from .flow import TIME, Flow
from .selection import Selection


def invariant_span(flow: Flow, terms: list[Poly]) -> tuple[list[Poly], float]:
    """Those of some independent terms that can occur, and the most integrals that they can give, constants included."""
    import flint

    space, tag, count = flow.space, flow.space.tag(), len(terms)
    if not flow.is_autonomous or TIME in space.leaves(*terms):
        return terms, math.inf
    # A null vector is a combination whose derivative is one too, followed by that derivative.
    tagged = tagged_sum(terms, tag)
    pairs = numerator(flow.derivative(tagged) - tagged * space.atom(tag, count))
    sample = LinearSystem(pairs, tag, 2 * count, algebraic=True).sampled_null_space()
    if not sample or not sample[1] or any(min(vector) >= count for vector in sample[1]):
        return terms, math.inf
    prime, vectors = sample
    size = len(vectors)
    basis, derivatives = flint.nmod_mat(count, size, prime), flint.nmod_mat(count, size, prime)
    coordinates = flint.nmod_mat(size, count, prime)
    for i, vector in enumerate(vectors):
        coordinates[i, min(vector)] = 1
        for j, residue in vector.items():
            (basis if j < count else derivatives)[j % count, i] = residue
    step = coordinates * derivatives
    # What the next derivative has outside the basis. The columns of `span` are those that have stayed inside so far.
    outside, span, dimension = derivatives - basis * step, coordinates * basis, size
    while True:
        spend(size * count)
        span *= (outside * span).nullspace()[0]
        if dimension == (dimension := span.rank()):
            break
        outside *= step
    member = basis * (span * flint.nmod_mat(size, 1, [pow(3, i * i, prime) for i in range(size)], prime))
    return [term for term, residue in zip(terms, member.entries(), strict=True) if residue], dimension


def count_of_products(flow: Flow, integrals: Iterable[Poly], degree: int) -> int:
    """At least so many linearly independent polynomials in the states up to that degree are their products, with 1."""
    space, states, counts = flow.space, flow.rates.keys(), [1] + [0] * degree
    degrees = {
        f: max(sum(e for a, e in monomial if a in states) for monomial, _ in f.items())
        for f in filter(None, integrals)
        if all(
            low >= 0 if a in states else space.leaves_of(a).isdisjoint(states)
            for a, (low, _) in f.exponent_ranges().items()
        )
    }
    for f in Selection(flow, sorted(degrees, key=degrees.__getitem__)).known():
        for total in range(degrees[f], degree + 1):
            counts[total] += counts[total - degrees[f]]
    return sum(counts)
