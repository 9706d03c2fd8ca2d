"""The paper's operators that need no integration."""

from collections.abc import Sequence

from .._kernels.calculus import sweep
from .._kernels.terms.poly import Poly
from ..algebra.simplify.term_savings import is_plainly_nonzero
from ..algebra.zero.zero_test import is_zero
from ..antiderivatives.product_rule import undone
from ..jet.atoms import Jet
from ..jet.differentiate import Derivation, total_derivative
from ..jet.powers import tidy
from ..jet.space import Space
from ..work import SECOND, Budget
from .blocks import run_kernel
from .lattice.euler import jumps_by_family, lattice_euler
from .witness import is_inexact_on_a_curve

# Dealing fewer terms into shards costs more than their Euler operator often does.
UNSHARED_EULER_TERMS = 100
# For input up to this size, an Euler operator that takes more work than this has swollen, and evaluation goes first.
MOST_SWELLING_TERMS, SMALL_EULER_WORK = 2000, SECOND // 40
# The curve is a short cut; past this, the Euler operator is built after all.
WITNESS_WORK = SECOND
# Once the input is known not to be exact, its Euler operator serves only the error.
REPORTED_EULER_WORK = SECOND // 4


class Inexact(Exception):
    """The public functions turn this into NotExactError. `euler` is empty if it is too large to build."""

    def __init__(self, euler: list[Poly]) -> None:
        self.euler = euler


def listed_families(space: Space) -> list[int]:
    """The dependent variables in order, then their derivatives along variables held fixed."""
    count = len(space.signature.dependent)
    return [*range(count), *sorted(range(count, len(space.families)), key=lambda n: _family_key(space.families[n]))]


def _family_key(root: Jet) -> tuple[str, int, tuple[tuple[str, int], ...]]:
    return root.name, sum(count for _, count in root.steps), root.steps


def divergence(vector: Sequence[Poly]) -> Poly:
    return vector[0].space.sum([total_derivative(component, axis) for axis, component in enumerate(vector)])


def euler_by_family(f: Poly) -> list[Poly]:
    """The Euler operator, indexed as the space's families are."""
    if f.space.discrete_axes:
        return lattice_euler(f)
    return list(map(tidy, sweep.Euler(f)(f))) if len(f) <= UNSHARED_EULER_TERMS else run_kernel("euler", f)


def euler_operator(f: Poly) -> list[Poly]:
    """The variational derivative: the sum of (-D)^K ∂f/∂u_K, for each dependent variable u."""
    by_family = euler_by_family(f)
    return [by_family[family] for family in listed_families(f.space)]


def variational_derivative(f: Poly, family: int) -> Poly:
    """One entry of the Euler operator."""
    return lattice_euler(f)[family] if f.space.discrete_axes else tidy(sweep.Euler(f, family)(f)[family])


def is_exact(f: Poly) -> bool:
    if len(f) <= MOST_SWELLING_TERMS:
        with Budget(SMALL_EULER_WORK):
            return _has_no_euler_operator(f)
        if _has_witness(f):
            return False
    return _has_no_euler_operator(f)


def _has_no_euler_operator(f: Poly) -> bool:
    """Exact pieces that come off in linear time go first."""
    space = f.space
    if not space.discrete_axes:
        if space.opaque_in(f):
            f = undone(f, patient=False)[1]
        if space.dimensions == 1:
            f = run_kernel("by_parts", f)[-1]
    return _all_vanish(euler_operator(f)) and (not space.discrete_axes or _all_vanish(jumps_by_family(f)))


def _all_vanish(entries: list[Poly]) -> bool:
    return not any(map(is_plainly_nonzero, entries)) and all(map(is_zero, entries))


def _has_witness(f: Poly) -> bool:
    with Budget(WITNESS_WORK):
        return is_inexact_on_a_curve(f)
    return False


def refuse_if_witnessed(f: Poly) -> None:
    """Raises Inexact if values at a point show it, with the Euler operator only if that is cheap."""
    if _has_witness(f):
        euler = []
        with Budget(REPORTED_EULER_WORK):
            euler = euler_operator(f)
        raise Inexact(euler)


def require_exact(f: Poly) -> None:
    euler = None
    if len(f) <= MOST_SWELLING_TERMS:
        with Budget(SMALL_EULER_WORK):
            euler = euler_operator(f)
        if euler is None:
            refuse_if_witnessed(f)
    euler = euler_operator(f) if euler is None else euler
    if not _all_vanish(euler):
        raise Inexact(euler)
    if f.space.discrete_axes and not _all_vanish(jumps := jumps_by_family(f)):
        raise Inexact([jumps[family] for family in listed_families(f.space)])


def degree_operator(f: Poly) -> Poly:
    """M f, the sum of u_K ∂f/∂u_K."""
    space = f.space
    return Derivation(space, {jet: space.atom(jet) for jet in space.leaves(f) if space.is_jet(jet)})(f)


def homotopy_integrands(f: Poly) -> list[list[Poly]]:
    """By dependent variable, then by direction."""
    space = f.space
    return [list(map(tidy, sweep.Integrands(f, family)(f)[: space.dimensions])) for family in listed_families(space)]
