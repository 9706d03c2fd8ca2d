"""Takes the jets of highest order out of an expression: f = Div G + a rest of lower order."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect, partition
from ...algebra.simplify.shorten import trimmed
from ...antiderivatives.lowering import Lowering
from ...antiderivatives.one_variable.dependence import atoms_with
from ...calculus.by_parts import is_polynomial
from ...calculus.forms import NestedForm, Value
from ...calculus.invert import add
from ...calculus.lattice.sites import at_fixed_sites
from ...calculus.lattice.standard_place import in_standard_place
from ...calculus.operators import divergence
from ...calculus.standard_monomials import Counts
from ...circuit.graph import ZERO, OnlyExpanded
from ...circuit.nested import Nested
from ...jet.space import Space, conjugated_name
from ...jet.substitute import transplant
from ...systems.ranking import jet_parts, order_of
from ...work import SECOND, Budget
from .mixed_jets import evenly, shares_of

# Terms that take longer to integrate than this stay as they are.
LOWERING_WORK, LOWERING_WORK_PER_TERM = 2 * SECOND, SECOND // 500
_ON_A_LATTICE = "a weak form on a lattice has no nested form"


def _linear_parts(f: Poly, jets: Sequence[int]) -> dict[int, Poly]:
    """The coefficient of each jet, in the terms that hold one of them once."""
    groups = collect(f, atoms_with(f, jets))
    return {jet: groups[key] for jet in jets if (key := ((jet, 1),)) in groups}


def without_widest_sites(f: Value, axis: int) -> tuple[Value, Value]:
    """G and f - ΔG, along a discrete axis."""
    if isinstance(f, Poly):
        return in_standard_place(f, axis)
    raise OnlyExpanded(_ON_A_LATTICE)


def without_top_order(f: Value, order: int, taken: Counts, digits: int | None) -> tuple[list[Value], Value]:
    """G and f - Div G. `taken` counts the derivatives that the test function has already, `digits` those of floats."""
    space = f.space
    if not space.discrete_axes:
        return _expanded(f, order, taken) if isinstance(f, Poly) else _nested(f, order, taken, digits)
    if not isinstance(f, Poly):
        raise OnlyExpanded(_ON_A_LATTICE)
    axes = [axis for axis in range(space.dimensions) if axis not in space.discrete_axes]
    flux, rest = _expanded(at_fixed_sites(f), order, tuple(taken[axis] for axis in axes))
    along = {axis: transplant(part, space) for axis, part in zip(axes, flux, strict=True)}
    return [along.get(axis, space.number(0)) for axis in range(space.dimensions)], transplant(rest, space)


def _nested(f: Nested, order: int, taken: Counts, digits: int | None) -> tuple[list[Nested], Nested]:
    """The product rule is undone. If that fails, jets with coefficients of far lower order are lowered one by one."""
    form, space = NestedForm(f.circuit), f.space
    if all(space.order(leaf) < order for leaf in form.leaves(f)):
        return [], f
    try:
        return form.lowered(f, digits)
    except OnlyExpanded:
        slopes = {jet: slope for jet, slope in form.gradient(f).items() if space.order(jet) == order}
        if any(space.order(leaf) >= order - 1 for leaf in form.leaves(*slopes.values())):
            raise
    pieces: list[list[Nested]] = [[] for _ in range(space.dimensions)]
    for jet, slope in slopes.items():
        lower, axes = dict(space.lowered(jet)), evenly(space, jet, taken)
        for axis in axes:
            pieces[axis].append(
                form.product(slope, form.lifted(space.atom(lower[axis]).scaled(Fraction(1, len(axes)))))
            )
    flux = list(map(form.sum, pieces))
    # The highest jets cancel in the rest, though not term by term.
    rest = f.circuit.substituted(dict.fromkeys(slopes, ZERO))((f - form.divergence(flux)).node)
    return flux, form.without_zeros([form.of(rest)])[0]


def _expanded(f: Poly, order: int, taken: Counts) -> tuple[list[Poly], Poly]:
    space = f.space
    jets = list(filter(space.is_jet, space.leaves(f)))
    below = atoms_with(f, [jet for jet in jets if space.order(jet) == order - 1])
    # What stayed at a higher order would only rise.
    lower_part = (
        partition(f, atoms_with(f, higher))[1] if (higher := [j for j in jets if space.order(j) > order]) else f
    )
    quasilinear, semilinear = [], {}
    for jet, coefficient in _linear_parts(lower_part, [jet for jet in jets if space.order(jet) == order]).items():
        coupled, semilinear[jet] = partition(coefficient, below)
        quasilinear.append(coupled * space.atom(jet))
    flux, f = _integrated(space.sum(quasilinear), f, order)
    pieces: list[list[Poly]] = [[] for _ in flux]
    for jet, coefficient in semilinear.items():
        lower = dict(space.lowered(jet))
        for axis, share in shares_of(jet, semilinear, f, taken).items() if coefficient else ():
            pieces[axis].append(share * space.atom(lower[axis]))
    more = list(map(space.sum, pieces))
    return add(flux, more), trimmed(f - divergence(more))


def _integrated(terms: Poly, f: Poly, order: int) -> tuple[list[Poly], Poly]:
    """For terms whose coefficients hold the jets one order below. They are lowered together or not at all."""
    space = f.space
    zeros = [space.number(0)] * space.dimensions
    if terms:
        with Budget(LOWERING_WORK + LOWERING_WORK_PER_TERM * len(terms)):
            is_plain = is_polynomial(terms)
            bulk = [_along_one_axis(terms, order, axis) for axis in range(space.dimensions)] if is_plain else zeros
            left = terms - divergence(bulk)
            if is_plain and order_of(left) < order:
                return bulk, f - terms + left
            if is_plain and any(_pure_jets(left, order, axis) for axis in range(space.dimensions)):
                return zeros, f
            there, names = _in_order_of_use(left)
            stage = Lowering(there).without_order(transplant(left, there, names), order)
            if stage and order_of(*stage.flux) < order:
                back = {new: old for old, new in names.items()}
                flux = add(bulk, [transplant(part, space, back) for part in stage.flux])
                return list(map(trimmed, flux)), f - terms + transplant(stage.pending, space, back)
    return zeros, f


def _pure_jets(f: Poly, order: int, axis: int) -> list[int]:
    return [jet for jet in f.exponent_ranges() if f.space.order(jet) == order == jet_parts(f.space, jet)[1][axis]]


def _along_one_axis(f: Poly, order: int, axis: int) -> Poly:
    """A jet such as u_xx can come only from the flux along x. For a polynomial, Euler's relation gives that part."""
    space = f.space
    tops = _pure_jets(f, order, axis)
    lower = {jet: space.lowered(jet)[0][1] for jet in tops}
    weighted = space.sum(slope * space.atom(lower[jet]) for jet, slope in _linear_parts(f, tops).items())
    groups = collect(weighted, lower.values()).items()
    return space.sum(part * space.term(m, Fraction(1, sum(exponent for _, exponent in m))) for m, part in groups)


def _in_order_of_use(f: Poly) -> tuple[Space, dict[str, str]]:
    """A space whose dependent variables are named and ranked by how f uses them, and their new names."""
    space = f.space
    if space.dimensions == 1:
        return space, {}
    uses: dict[str, list[tuple[Counts, int]]] = {}
    for jet in filter(space.is_jet, space.leaves(f)):
        family, counts = jet_parts(space, jet)
        name = space.families[family].name
        uses.setdefault(conjugated_name(name) or name, []).append((counts, len(partition(f, atoms_with(f, [jet]))[0])))
    if len(uses) <= 1:
        return space, {}
    names = {name: f"#field {i}" for i, name in enumerate(sorted(uses, key=lambda name: sorted(uses[name])))}
    signature = space.signature.renamed(names)
    return Space(replace(signature, dependent=tuple(sorted(signature.dependent)))), names
