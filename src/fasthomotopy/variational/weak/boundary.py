"""The first variation along test functions."""

from collections.abc import Mapping

from ...calculus.forms import Form, Value, form_of
from ...errors import UnsupportedError
from ..variation import first_variation


def function_of(form: Form[Value], family: int) -> Value:
    return form.lifted(form.space.atom(form.space.jet(family, (0,) * form.space.dimensions)))


def checked_variation(L: Value, tests: Mapping[int, int]) -> tuple[list[Value], list[Value]]:
    """The Euler operator and the boundary term, given the family of each varied family's test function."""
    form = form_of(L)
    directions = {family: function_of(form, test) for family, test in tests.items()}
    change, equations, boundary = first_variation(L, directions)
    if not form.is_zero(change - form.dot(equations, directions.values()) - form.divergence(boundary)):
        raise UnsupportedError("the first variation failed its check")
    return equations, boundary
