"""Complex systems: their conjugate equations, and real laws in place of complex ones.

The conjugate of a law is a law, so its real and imaginary parts are too. Where a set of laws spans
its own conjugates, an independent choice of those parts is a real basis.
"""

from collections.abc import Sequence
from dataclasses import replace

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import LinearSystem, side_by_side, tagged_sum
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.normal_form import normal_form
from ..jet.conjugation import conjugate
from ..jet.construct import constant
from ..jet.powers import leading_sign, product
from ..jet.ring import content
from ..jet.substitute import transplant
from .law import Law, modulo

# For each equation: the one that its conjugate is a multiple of, and that constant.
Partners = list[tuple[int, Poly]]


def _partner(equation: Poly, equations: Sequence[Poly]) -> tuple[int, Poly] | None:
    space, other = equation.space, conjugate(equation)
    for index, known in enumerate(equations):
        if space.leaves(known) == space.leaves(other):
            columns = normal_form(tagged_sum([other, known], space.tag()))
            if solution := LinearSystem(columns, space.tag(), 2, algebraic=True).solution():
                return index, solution[1]
    return None


def with_conjugates(equations: list[Poly]) -> list[Poly]:
    """Followed by the conjugate of each complex one, unless that is given."""
    if not equations[0].space.signature.complex:
        return equations
    return equations + [conjugate(equation) for equation in equations if not _partner(equation, equations)]


def in_real_basis(laws: list[Law], equations: list[Poly]) -> list[Law]:
    if not laws or not equations[0].space.signature.complex:
        return laws
    partners = [partner for equation in equations if (partner := _partner(equation, equations))]
    groups: dict[tuple[object, ...], list[int]] = {}
    for index, law in enumerate(laws):
        # A law under complex conditions or constraints has a conjugate under other ones.
        if all(conjugate(proviso) == proviso for proviso in (*law.conditions, *law.constraints)):
            groups.setdefault((law.density.space, *law.conditions, *law.functions), []).append(index)
    real = {index: [law] for index, law in enumerate(laws)}
    for indices in groups.values():
        for attempt in (indices, *([index] for index in indices)):
            chosen = _real_parts([laws[index] for index in attempt], partners)
            if sum(map(len, chosen)) == len(attempt):
                real.update(zip(attempt, chosen, strict=True))
                if attempt is indices:
                    break
    return [law for index in range(len(laws)) for law in real[index]]


def _real_parts(laws: list[Law], partners: Partners) -> list[list[Law]]:
    """For each law, those of its real and imaginary parts that the earlier ones do not span."""
    space = laws[0].density.space
    parts = [part for law in laws for part in _parts(law, partners)]
    # The last column leads a relation, so the earliest parts are the ones kept.
    slots = zip(*(part.multipliers for part in reversed(parts)), strict=True)
    tagged = side_by_side([modulo(tagged_sum(slot, space.tag()), laws[0].conditions) for slot in slots])
    relations = LinearSystem(normal_form(tagged), space.tag(), len(parts), algebraic=True).null_space()
    spanned = {len(parts) - 1 - min(relation) for relation in relations}
    return [[_scaled(parts[j]) for j in (2 * i, 2 * i + 1) if j not in spanned] for i in range(len(laws))]


def _parts(law: Law, partners: Partners) -> list[Law]:
    """Twice the real part, and twice the imaginary part."""
    space = law.density.space
    mirrored = [space.number(0)] * len(partners)
    for multiplier, (index, factor) in zip(law.multipliers, partners, strict=True):
        mirrored[index] += product(conjugate(multiplier), transplant(factor, space))
    found = []
    for unit in (space.number(1), -constant(space, "I")):

        def part(own: Poly, other: Poly, unit: Poly = unit) -> Poly:
            return simplified(product(own, unit) + product(other, conjugate(unit)))

        density, *flux = [part(entry, conjugate(entry)) for entry in (law.density, *law.flux)]
        found.append(replace(law, density=density, flux=flux, multipliers=list(map(part, law.multipliers, mirrored))))
    return found


def _scaled(law: Law) -> Law:
    """So that the density has coprime integer coefficients."""
    lead = next(entry for entry in (law.density, *law.flux, *law.multipliers) if entry)
    factor = leading_sign(lead) / content(lead)
    density, *flux = [entry.scaled(factor) for entry in (law.density, *law.flux)]
    return replace(law, density=density, flux=flux, multipliers=[q.scaled(factor) for q in law.multipliers])
