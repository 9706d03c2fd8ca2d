"""Real symmetries of a system with complex fields: those under which a conjugate moves as its variable does.

The conjugate of a symmetry is a symmetry, so its real and imaginary parts are too, and some of those are a basis.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.zero_test import is_zero
from ..jet.atoms import Arbitrary, as_atom, parts
from ..jet.conjugation import conjugate
from ..jet.construct import arbitrary, constant
from ..jet.instantiate import Definition, Instantiation, functions_in
from ..jet.powers import product
from ..jet.space import conjugate_name
from ..linear_pde.families import Family, independent_positions, length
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
    both = [simplified(f + g) for f, g in pairs], [simplified(product(f - g, unit)) for f, g in pairs]
    return [scaled(part) for part in both if any(part)]


def real_vectors(vectors: Sequence[Sequence[Poly]], provisos: Sequence[Poly] = ()) -> list[list[Poly]]:
    """With the same complex span, if that holds its own conjugates and what must vanish is real; else as they are."""
    if vectors and vectors[0][0].space.signature.complex and all(conjugate(f) == f for f in provisos):
        both = [part for vector in vectors for part in _parts(vector)]
        if len(chosen := independent_positions(both)) == len(vectors):
            return [both[j] for j in chosen]
    return list(map(list, vectors))


def real_families(families: Sequence[Family]) -> list[Family]:
    """A free family gives way to its two parts, unless one is a member of the others. One with constraints stays."""
    if not families or not families[0].functions[0].space.signature.complex:
        return list(families)
    found: list[Family] = []
    free = [Family(part, f.functions) for f in families if _is_free(f) for part in _parts(f.vector)]
    for family in sorted(free, key=lambda family: (length(family.vector), _highest_derivative(family))):
        alike = [other for other in found if other.functions == family.functions]
        known = [member for other in alike for member in _with_derivatives(other, family)]
        found += [family] * (len(known) in independent_positions([*known, family.vector]))
    tied = (family for family in families if not _is_free(family))
    return found + [replace(f, vector=real_vectors([f.vector], [*f.constraints])[0]) for f in tied]


def _highest_derivative(family: Family) -> int:
    space = family.functions[0].space
    calls = map(space.describe, space.all_atoms(*family.vector))
    return max(sum(call.orders) for call in calls if isinstance(call, Arbitrary))


def _is_free(family: Family) -> bool:
    return not family.constraints and all(conjugate(f) == f for f in family.functions)


def _with_derivatives(family: Family, longer: Family) -> Iterator[list[Poly]]:
    """Its members for each derivative of its function that the longer family holds."""
    space = family.functions[0].space
    ((name, function),) = functions_in(*family.functions).items()
    slots = [space.temporary() for _ in parts(space.describe(as_atom(function) or 0))]
    calls = map(space.describe, space.all_atoms(*longer.vector))
    for orders in {call.orders for call in calls if isinstance(call, Arbitrary) and call.name == name}:
        definition = Definition(slots, arbitrary(name, list(map(space.atom, slots)), orders))
        yield list(map(Instantiation(space, {name: definition}, {}), family.vector))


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
