"""A density's rate as a divergence and a source, by integration by parts. Time is held fixed throughout."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import partition
from ...algebra.simplify.shorten import simplified
from ...antiderivatives.one_variable.dependence import atoms_with
from ...calculus.blocks import run_kernel
from ...calculus.by_parts import integrate_by_parts, is_polynomial
from ...calculus.invert import add, invert
from ...calculus.operators import divergence, is_exact
from ...jet.atoms import Quadrature
from ...jet.space import Space, conjugated_name
from ...jet.substitute import transplant
from ...systems.ranking import jets_in
from ...variational.squares.completion import MOST_SQUARED_TERMS, Product, as_squares, expanded, sign_of
from ...variational.squares.exchanges import towards_squares
from ...work import SECOND, Budget

CANONICAL_WORK = SECOND // 4


@dataclass(frozen=True)
class Split:
    """rate = Div inflow + source + vanishing, where the last is a combination of the equations."""

    inflow: list[Poly]
    products: Sequence[Product]
    vanishing: Poly

    @cached_property
    def source(self) -> Poly:
        return expanded(self.vanishing.space, self.products)

    @cached_property
    def is_plain(self) -> bool:
        """Whether the source is zero or has one sign."""
        return not self.products or bool(sign_of(self.products))

    def rest_of(self, rate: Poly) -> Poly:
        """What is not accounted for."""
        rest = rate - self.source - self.vanishing
        return rest - divergence(self.inflow) if self.inflow else rest

    def __add__(self, other: "Split") -> "Split":
        products = [*self.products, *other.products]
        return Split(add(self.inflow, other.inflow), products, self.vanishing + other.vanishing)


def no_flow(space: Space) -> list[Poly]:
    return [space.number(0)] * space.dimensions


def without_forcing(f: Poly) -> tuple[Poly, Poly]:
    """The terms with jets, and those without."""
    return partition(f, atoms_with(f, jets_in(f)))


def by_parts(rate: Poly, passive: Collection[str] = ()) -> Split:
    """The source has the lowest order, and one sign if an exchange of terms shows that.

    Where there is a choice, the `passive` variables keep their derivatives, as a bed keeps its slope.
    """
    space = rate.space
    zero = space.number(0)
    if not space.dimensions:
        return Split([], as_squares(simplified(rate)), zero)
    rate, forcing = without_forcing(rate)
    inflow, source = _lowered_but_for(passive, rate) if rate else (no_flow(space), rate)
    split = Split(inflow, as_squares(source), zero)
    if (better := towards_squares(source)) is not source:
        more, left = integrate_by_parts(source - better)
        if not left:
            split = Split(add(inflow, more), as_squares(better), zero)
    return _with_forcing(split, forcing) if forcing else split


def _lowered_but_for(passive: Collection[str], rate: Poly) -> tuple[list[Poly], Poly]:
    """The kernels leave the derivatives on the names that sort first."""
    if not passive:
        return _lowered(rate)
    space, names = rate.space, {name: f"#{name}" for name in passive if not conjugated_name(name)}
    inflow, source = _lowered(transplant(rate, Space(space.signature.renamed(names)), names))
    back = {new: old for old, new in names.items()}
    return [transplant(part, space, back) for part in inflow], transplant(source, space, back)


def _lowered(rate: Poly) -> tuple[list[Poly], Poly]:
    """In several dimensions, the canonical remainder of a polynomial is dear; the kernels' own then does."""
    if rate.space.dimensions == 1 or rate.space.discrete_axes or not is_polynomial(rate):
        return integrate_by_parts(rate)
    if len(rate) <= MOST_SQUARED_TERMS:
        with Budget(CANONICAL_WORK):
            return integrate_by_parts(rate)
    if is_exact(rate):
        return invert(rate), rate.space.number(0)
    *inflow, source = run_kernel("by_parts", rate)
    return inflow, source


def _with_forcing(split: Split, forcing: Poly) -> Split:
    """Any term without jets is a divergence, but rain is a source unless it alone keeps a density from being conserved.

    Even then it stays one if its integral would grow with x, or has no closed form.
    """
    space = forcing.space
    if not split.products and not partition(forcing, atoms_with(forcing, range(space.dimensions)))[1]:
        more, left = integrate_by_parts(forcing)
        if not left and not any(isinstance(space.describe(atom), Quadrature) for atom in space.all_atoms(*more)):
            return replace(split, inflow=add(split.inflow, more))
    return replace(split, products=[*split.products, (forcing,)])
