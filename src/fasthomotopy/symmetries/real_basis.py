"""Real symmetries of a system with complex fields: those under which a conjugate moves as its variable does.

The conjugate of a symmetry is a symmetry, so its real and imaginary parts are too, and some of those are a basis.
"""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.zero_test import is_zero
from ..jet.conjugation import conjugate
from ..jet.construct import constant
from ..jet.powers import product
from ..jet.space import conjugate_name
from ..linear_pde.families import independent_positions
from .basis import scaled
from .generator import Generator, generator_of, point_generator


def mirrored(vector: Sequence[Poly]) -> list[Poly]:
    """The conjugate of a characteristic, or of a vector field: its last entries belong to the dependent variables."""
    signature = vector[0].space.signature
    names, start = signature.dependent, len(vector) - len(signature.dependent)
    partners = [names.index(conjugate_name(u)) if conjugate_name(u) in names else j for j, u in enumerate(names)]
    return [conjugate(vector[j]) for j in (*range(start), *(start + j for j in partners))]


def _parts(vector: Sequence[Poly]) -> list[list[Poly]]:
    unit = constant(vector[0].space, "I")
    pairs = list(zip(vector, mirrored(vector), strict=True))
    parts = [simplified(f + g) for f, g in pairs], [simplified(product(f - g, unit)) for f, g in pairs]
    return [scaled(part) for part in parts if any(part)]


def real_vectors(vectors: Sequence[Sequence[Poly]], provisos: Sequence[Poly] = ()) -> list[list[Poly]]:
    """With the same complex span, if that holds its own conjugates and what must vanish is real; else as they are."""
    if vectors and vectors[0][0].space.signature.complex and all(conjugate(f) == f for f in provisos):
        parts = [part for vector in vectors for part in _parts(vector)]
        if len(chosen := independent_positions(parts)) == len(vectors):
            return [parts[j] for j in chosen]
    return list(map(list, vectors))


def in_real_basis(generators: Sequence[Generator]) -> list[Generator]:
    """A family whose conjugate is another family stays complex, as the superposition of solutions does."""
    groups: dict[object, list[Generator]] = {}
    for j, generator in enumerate(generators):
        groups.setdefault(j if generator.functions else tuple(generator.conditions), []).append(generator)
    found = []
    for group in groups.values():
        is_point = all(generator.infinitesimals for generator in group)
        vectors = [(g.infinitesimals if is_point else None) or g.characteristic for g in group]
        real = real_vectors(vectors, [*group[0].conditions, *group[0].constraints])
        found += [(point_generator if is_point else generator_of)(vector, *group[0].provisos) for vector in real]
    return found


def is_real(generator: Generator) -> bool:
    """Whether each conjugate moves as its variable does."""
    vector = generator.infinitesimals or generator.characteristic
    if not generator.space.signature.complex:
        return True
    return all(is_zero(f - g) for f, g in zip(vector, mirrored(vector), strict=True))
