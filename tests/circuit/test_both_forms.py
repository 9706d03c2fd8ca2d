"""On graphs small enough to expand, the nested form agrees with the expanded one."""

import random
from contextlib import contextmanager
from unittest import mock

import pytest
import symengine as se
from hypothesis import given, settings
from hypothesis import strategies as st

import fasthomotopy as fh
from fasthomotopy.api.problem import Problem

x, n, m, a = se.symbols("x n m a")
STEPS = [
    lambda p, q, r: p * q + r,
    lambda p, q, r: (p - q) ** 2 / 3 + r,
    lambda p, q, r: p / (2 + q**2) - r,
    lambda p, q, r: p * se.sqrt(1 + q**2),
    lambda p, q, r: p * se.cos(q) + r,
    lambda p, q, r: p * se.exp(q / 2) - r,
    lambda p, q, r: p + q * se.log(1 + r**2),
    lambda p, q, r: p * se.Function("g")(q) + r,
    lambda p, q, r: p * (1 + q**2) ** a + se.atan(r),
]
SETTINGS = {
    "plane": (se.symbols("u v u_x v_y u_xy x"), {"independent": "x y", "dependent": "u v"}),
    "lattice": (
        [se.Function(u)(n + i, m + j) for u, i, j in [("u", 0, 0), ("u", 1, 0), ("v", -1, 1), ("v", 0, 1)]] + [n],
        {"independent": "n m", "dependent": "u v", "discrete": "n m"},
    ),
    "complex": (
        [*se.symbols("u u_x"), *map(se.conjugate, se.symbols("u u_y")), se.I * x],
        {"independent": "x y", "dependent": "u", "complex": "u"},
    ),
}


@contextmanager
def nested():
    """Whatever the cost, and with no way back."""
    with (
        mock.patch("fasthomotopy.io.choice_of_form._is_cheap_to_expand", return_value=False),
        mock.patch.object(Problem, "in_either_form", lambda problem, compute: compute()),
    ):
        yield


def graph(leaves, source):
    value = source.choice(leaves[:2]) + source.choice(leaves[2:])
    for _ in range(2):
        value = source.choice(STEPS)(value, *source.sample(list(leaves), 2))
    return value


def flat(answer):
    return [entry for part in answer for entry in flat(part)] if isinstance(answer, tuple) else [answer]


@pytest.mark.parametrize("kind", SETTINGS)
@settings(max_examples=5)
@given(seed=st.integers(0, 10**6))
def test_every_function_agrees(kind, seed):
    leaves, names = SETTINGS[kind]
    source, others = random.Random(seed), {key: value for key, value in names.items() if key != "independent"}
    f, g = graph(leaves, source), graph(leaves, source)
    axes, count = names["independent"].split(), len(names["dependent"].split())
    divergence = fh.divergence([f, g], **names)
    with nested():
        assert Problem([f], axes, *[None] * 3, may_nest=True).is_nested
        own_divergence = fh.divergence([f, g], **names)
        equations = fh.euler_operator(f, **names)[:count]

    calls = [
        lambda: fh.total_derivative(f, axes[1], 2, **others),
        lambda: fh.divergence([f, g], **names),
        lambda: fh.euler_operator(f, **names),
        lambda: fh.homotopy_integrand(f, **names),
        lambda: fh.frechet_derivative([f], [g, f][:count], **names),
        lambda: fh.frechet_derivative([f], [g], adjoint=True, **names),
    ]
    calls += [lambda: fh.shift(f, "n", -2, **others)] * (kind == "lattice")
    for call in calls:
        expected = flat(call())
        with nested():
            found = flat(call())
        assert [fh.pack(entry, **names) for entry in found] == [fh.pack(entry, **names) for entry in expected]

    spoilt = [equations[0] + leaves[0] * leaves[1] ** 2, *equations[1:]]
    verdicts = [
        lambda: fh.is_exact(f, **names),
        lambda: fh.is_exact(divergence, **names),
        lambda: fh.is_variational(equations, **names),
        lambda: fh.is_variational(spoilt, **names),
    ]
    expected = [verdict() for verdict in verdicts]
    with nested():
        assert [verdict() for verdict in verdicts] == expected
        flux = fh.invert_divergence(own_divergence, **names)
    assert expected[1] and fh.pack(fh.divergence(flux, **names), **names) == fh.pack(divergence, **names)


@settings(max_examples=5)
@given(seed=st.integers(0, 10**6))
def test_integrals_and_noether_laws_agree(seed):
    L = graph(se.symbols("u v u_x v_t u_t v_xx"), random.Random(seed))
    names = {"dependent": "u v"}
    derivative, expected = fh.total_derivative(L, "x", **names), fh.noether_law(L, {"t": 1}, "x", **names)
    with nested():
        law = fh.noether_law(L, {"t": 1}, "x", **names)
        assert law.verify()
        integral = fh.integrate(fh.total_derivative(L, "x", **names), "x", **names)
    assert fh.total_derivative(fh.pack(integral, "x", **names), "x") == fh.pack(derivative, "x", **names)
    for found, wanted in zip((law.density, *law.flux), (expected.density, *expected.flux), strict=True):
        assert fh.pack(found, "x t", **names) == fh.pack(wanted, "x t", **names)
