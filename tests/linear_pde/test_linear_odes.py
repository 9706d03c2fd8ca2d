"""Closed-form solutions of linear ODEs."""

import pytest

from fasthomotopy.algebra.zero.zero_test import is_zero
from fasthomotopy.api.problem import Problem
from fasthomotopy.jet.powers import product
from fasthomotopy.linear_pde.elementary import vanishing_combinations
from fasthomotopy.linear_pde.forms import Partials
from fasthomotopy.linear_pde.linear_odes import fundamental_system, variation_weights

X = 0


def solved(coefficients):
    coefficients = Problem(coefficients.split(","), ["x"], ["u"]).polys
    partials = Partials(coefficients[0].space)
    return coefficients, partials, fundamental_system(coefficients, X, partials)


def derivatives(y, count, partials):
    return [y, *derivatives(partials(y, X), count - 1, partials)] if count else [y]


@pytest.mark.parametrize(
    "coefficients",
    [
        "0, 0, 0, 1",
        "sin(x), cos(x)",
        "-c'(x), 2*c(x)",
        "u*x, 1 + x^2",
        "k^2, 0, 1",
        "-k, 0, 1",
        "1, 1, 1",
        "1, 0, 2, 0, 1",
        "-1, -2*I, 1",
        "0, -1, 0, 1",
        "1, -x, x^2",
        "p*(p + 1), -2*p*(x + 1), (x + 1)^2",
        "x, 2, x",
        "6, -2*x, 1 - x^2",
        "1, -x - 1, x",
        "-x^3, -1, x",
        "2*exp(2*x) - 1, 0, 4",
        "c(x)^3, -c'(x), c(x)",
        "-1, 0, x^4",
        "1, 0, (1 + x^2)^2",
        "8, -4*x, 0, x^5",
    ],
)
def test_basis(coefficients):
    coefficients, partials, basis = solved(coefficients)
    space, order = partials.space, len(coefficients) - 1
    assert len(basis) == order and not vanishing_combinations(basis)
    jets = [derivatives(y, order, partials) for y in basis]
    assert all(is_zero(space.sum(map(product, coefficients, own))) for own in jets)
    weights = variation_weights(basis, X, partials)
    for k in range(order):
        assert is_zero(
            space.sum(product(w, own[k]) for w, own in zip(weights, jets, strict=True))
            - space.number(int(k == order - 1))
        )


@pytest.mark.parametrize("coefficients", ["x, 0, 1", "x, 1, x", "c(x), 0, 1", "1, 1, 0, 1"])
def test_no_closed_form(coefficients):
    assert solved(coefficients)[2] is None
