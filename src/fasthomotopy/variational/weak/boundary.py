"""The boundary term of an expression that is linear in some test functions, and so the first variation."""

from collections.abc import Collection, Mapping, Sequence
from functools import reduce
from operator import add

from ..._kernels.calculus.spot_check import PRIME, value_at
from ..._kernels.terms.poly import Poly
from ...calculus.blocks import run_kernel
from ...calculus.forms import Form, Value, form_of
from ...errors import UnsupportedError
from ...jet.powers import tidy
from ..variation import first_variation

# The divergence of a longer boundary term costs several times what the term did, so it is checked at a point.
MOST_DIFFERENTIATED_TERMS = 2000


def function_of(form: Form[Value], family: int) -> Value:
    return form.lifted(form.space.atom(form.space.jet(family, (0,) * form.space.dimensions)))


def _integrated(f: Value, tests: Collection[int]) -> tuple[list[Value], list[Value]]:
    """E and P with f = Σ E · test + Div P. For the kernels, P is the integrand of the homotopy operator."""
    form, space = form_of(f), f.space
    if not isinstance(f, Poly) or space.discrete_axes:
        return first_variation(f, {test: function_of(form, test) for test in tests})[1:]
    found = {test: run_kernel("integrands", f, None, test) for test in tests}
    boundary = [tidy(reduce(add, [parts[axis] for parts in found.values()])) for axis in range(space.dimensions)]
    return [tidy(parts[space.dimensions + test]) for test, parts in found.items()], boundary


def boundary_of(f: Value, tests: Collection[int]) -> list[Value]:
    """P alone. With first derivatives of the tests at most, nothing need be differentiated."""
    form, space = form_of(f), f.space
    jets = [leaf for leaf in form.leaves(f) if (jet := space.jet_parts(leaf)) and jet[0] in tests]
    if space.discrete_axes or any(space.order(jet) > 1 for jet in jets):
        return _integrated(f, tests)[1]
    steps = [(jet, axis, form.lifted(space.atom(lower))) for jet in jets for axis, lower in space.lowered(jet)]
    return [form.derivation({jet: v for jet, own, v in steps if own == axis})(f) for axis in range(space.dimensions)]


def require_identity(
    equations: Sequence[Value], tests: Sequence[int], rest: Value, flux: Sequence[Value], digits: int | None = None
) -> None:
    """Raises unless Σ equations · tests + Div flux = rest."""
    form, space = form_of(rest), rest.space
    functions = [function_of(form, test) for test in tests]
    plain = [f for f in (rest, *equations, *flux) if isinstance(f, Poly)]
    if (
        sum(map(len, plain)) > MOST_DIFFERENTIATED_TERMS
        and not space.discrete_axes
        and not any(map(space.opaque_in, plain))
    ):
        whole, *parts = plain
        paired = sum(value_at(f) * value_at(function_of(form_of(f), v)) for f, v in zip(parts, tests, strict=False))
        if (paired + sum(map(value_at, parts[len(tests) :], range(len(flux)))) - value_at(whole)) % PRIME == 0:
            return
    if not form.is_zero(form.dot(equations, functions) + form.divergence(flux) - rest, digits):
        raise UnsupportedError("the boundary term that was found failed its check")


def checked_variation(L: Value, tests: Mapping[int, int]) -> tuple[list[Value], list[Value]]:
    """The Euler operator and the boundary term, given the family of each varied family's test function."""
    form, space = form_of(L), L.space
    if isinstance(L, Poly):
        jets = {leaf: jet for leaf in space.leaves(L) if (jet := space.jet_parts(leaf)) and jet[0] in tests}
        change = form.derivation({leaf: space.atom(space.jet(tests[f], counts)) for leaf, (f, counts) in jets.items()})(
            L
        )
        equations, boundary = _integrated(change, tests.values())
    else:
        directions = {family: function_of(form, test) for family, test in tests.items()}
        change, equations, boundary = first_variation(L, directions)
    require_identity(equations, list(tests.values()), change, boundary)
    return equations, boundary
