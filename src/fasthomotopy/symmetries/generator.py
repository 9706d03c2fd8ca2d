"""A symmetry in packed form: its check, and the commutator of two (Olver, Applications of Lie Groups, chapter 5)."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import tagged_sum
from ..algebra.parametric.conditions import modulo
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.zero_test import is_zero
from ..errors import UnsupportedError
from ..jet.construct import dependent_variable
from ..jet.differentiate import Derivation, partial
from ..jet.instantiate import Instantiation, functions_in
from ..jet.powers import product
from ..jet.space import Space
from ..linear_pde.constraints import Constraints
from ..linear_pde.families import free_names
from ..search.stages import Report, Stage
from ..systems.solved_form import SolvedForm
from ..variational.frechet import linearisation


@dataclass(frozen=True)
class Generator:
    """`characteristic` has an entry for each of `signature.dependent`, conjugates included.

    A point symmetry has `infinitesimals` too: ξ for each of `signature.independent`, and then each η.
    """

    characteristic: Sequence[Poly]
    infinitesimals: Sequence[Poly] | None = None
    conditions: Sequence[Poly] = ()
    # For a family: its arbitrary functions, and linear differential expressions in them that must vanish.
    functions: Sequence[Poly] = ()
    constraints: Sequence[Poly] = ()

    @property
    def space(self) -> Space:
        return self.characteristic[0].space

    def mapped(self, change: Callable[[Poly], Poly]) -> "Generator":
        def each(polys: Sequence[Poly]) -> list[Poly]:
            return list(map(change, polys))

        field = None if self.infinitesimals is None else each(self.infinitesimals)
        return Generator(each(self.characteristic), field, *map(each, self.provisos))

    @property
    def provisos(self) -> tuple[Sequence[Poly], Sequence[Poly], Sequence[Poly]]:
        return self.conditions, self.functions, self.constraints


@dataclass(frozen=True)
class Found:
    """What a search returns. `pivots` are polynomials in the parameters; where one vanishes there may be more.

    `cases` are sets of them that vanish together where there is more. `doubt` says why there may be more elsewhere too.
    """

    generators: list[Generator]
    stages: list[Stage]
    complete: bool
    pivots: Sequence[Poly] = ()
    doubt: str = ""
    cases: Sequence[Sequence[Poly]] = ()


def coordinates(space: Space) -> list[int]:
    """The atoms that the infinitesimals belong to."""
    return [*range(space.dimensions), *(space.jet_atom(name, {}) for name in space.signature.dependent)]


def moving_coordinates(space: Space, axes: Sequence[int]) -> list[int]:
    """Without time, if the system is steady."""
    return [c for c in coordinates(space) if c in axes or space.is_jet(c)]


def point_generator(field: Sequence[Poly], *provisos: Sequence[Poly]) -> Generator:
    """With the characteristic η - Σ ξ u_x."""
    space = field[0].space
    moving = [(axis, xi) for axis, xi in zip(space.signature.independent, field, strict=False) if xi]
    characteristic = [
        eta - space.sum(product(xi, dependent_variable(space, name, {axis: 1})) for axis, xi in moving)
        for name, eta in zip(space.signature.dependent, field[space.dimensions :], strict=True)
    ]
    return Generator(characteristic, field, *provisos)


def generator_of(characteristic: Sequence[Poly], *provisos: Sequence[Poly]) -> Generator:
    """With infinitesimals, if the characteristic is that of a point transformation as it stands."""
    space = characteristic[0].space
    first, zero = space.signature.dependent[0], space.number(0)
    xis = [
        zero if axis in space.signature.discrete else -partial(characteristic[0], space.jet_atom(first, {axis: 1}))
        for axis in space.signature.independent
    ]
    moved = point_generator(xis + [zero] * len(characteristic)).characteristic
    field = xis + [q - own for q, own in zip(characteristic, moved, strict=True)]
    return Generator(characteristic, None if any(map(space.order, space.leaves(*field))) else field, *provisos)


def holds(generator: Generator, solved: SolvedForm) -> bool:
    """Whether the linearised equations vanish on solutions. Raises UnsupportedError if that cannot be decided."""
    space = solved.space
    constraints = Constraints(space, generator.functions, generator.constraints)
    for change in linearisation(solved.equations, space.signature.dependent, generator.characteristic):
        left = solved.numerator(change)
        if left and not is_zero(modulo(constraints.reduced(left), generator.conditions)):
            solved.require_decided(change)
            if not solved.is_complete:
                raise UnsupportedError("the integrability conditions of the equations were not all found")
            return False
    return True


def all_hold(generators: Sequence[Generator], solved: SolvedForm) -> bool:
    """Those without provisos are checked at once, as a combination with independent constants."""
    free = [g.characteristic for g in generators if not (g.conditions or g.constraints)]
    tag = solved.space.temporary()
    joined = [Generator([tagged_sum(column, tag) for column in zip(*free, strict=True)])] if free else []
    return all(holds(g, solved) for g in (*joined, *(g for g in generators if g.conditions or g.constraints)))


def verified(generators: Sequence[Generator], solved: SolvedForm, report: Report) -> list[Generator]:
    """Those that pass the check. Any other is reported, so that the list does not pass for complete."""

    def passes(some: Sequence[Generator]) -> bool:
        with suppress(UnsupportedError):
            return all_hold(some, solved)
        return False

    if passes(generators):
        return list(generators)
    report.left_out("a solution that could not be verified is not listed")
    return [generator for generator in generators if passes([generator])]


def renamed_apart(generator: Generator, other: Generator, equations: Sequence[Poly]) -> Generator:
    """With new names for the functions that another family has too."""
    shared = sorted(functions_in(*generator.functions).keys() & functions_in(*other.functions).keys())
    shared = [name for name in shared if name not in functions_in(*equations)]
    names = free_names([*equations, *generator.characteristic, *other.characteristic], len(shared))
    return generator.mapped(Instantiation(generator.space, dict(zip(shared, names, strict=True)), {}))


def named_apart(generators: Sequence[Generator], equations: Sequence[Poly]) -> list[Generator]:
    """Each family gets functions of its own, among those that hold in general or under the same conditions."""
    taken: Counter[tuple[Poly, ...]] = Counter()
    slices = []
    for generator in generators:
        case, own = (
            tuple(generator.conditions),
            list(functions_in(*generator.functions).keys() - functions_in(*equations)),
        )
        start = taken[case] + (taken[()] if case else 0)
        taken[case] += len(own)
        slices.append({name: start + j for j, name in enumerate(sorted(own, key=lambda name: (len(name), name)))})
    if not any(j for own in slices for j in own.values()):
        return list(generators)
    names = free_names(equations, 1 + max(j for own in slices for j in own.values()))
    return [
        generator.mapped(Instantiation(generator.space, {name: names[j] for name, j in own.items()}, {}))
        if own
        else generator
        for generator, own in zip(generators, slices, strict=True)
    ]


def commutator(first: Generator, second: Generator) -> Generator:
    """first(second) - second(first), as vector fields. It holds under the provisos of both."""
    space = first.space
    provisos = [list(dict.fromkeys([*a, *b])) for a, b in zip(first.provisos, second.provisos, strict=True)]
    constraints = Constraints(space, provisos[1], provisos[2])

    def difference(ahead: Sequence[Poly], behind: Sequence[Poly]) -> list[Poly]:
        entries = [constraints.reduced(a - b) for a, b in zip(ahead, behind, strict=True)]
        return [simplified(modulo(f, provisos[0])) for f in entries]

    if first.infinitesimals is not None and second.infinitesimals is not None:
        fields = first.infinitesimals, second.infinitesimals
        one, other = (Derivation(space, dict(zip(coordinates(space), field, strict=True))) for field in fields)
        return point_generator(difference(list(map(one, fields[1])), list(map(other, fields[0]))), *provisos)
    names, p, q = space.signature.dependent, first.characteristic, second.characteristic
    return generator_of(difference(linearisation(q, names, p), linearisation(p, names, q)), *provisos)
