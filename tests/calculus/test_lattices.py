"""Differences and sums, judged by SymPy's substitution."""

import random

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import count_terms
from sympy.core.function import AppliedUndef

import fasthomotopy as fh

n, m, k = SITES = sp.symbols("n m k", integer=True)
x, a = sp.symbols("x a")
u, v = sp.Function("u"), sp.Function("v")


def divergence(F, axes):
    return sp.Add(
        *[part.diff(x) if axis == x else part.subs(axis, axis + 1) - part for part, axis in zip(F, axes, strict=True)]
    )


def vanishes(e):
    e = sp.expand(e)
    source = random.Random(3)
    values = (
        sorted(e.atoms(sp.Derivative), key=str),
        sorted(e.atoms(AppliedUndef), key=str),
        sorted(e.free_symbols, key=str),
    )
    for group in values:
        e = e.xreplace(
            {z: source.randint(3, 9) if z in SITES else sp.Rational(source.randint(101, 899), 1009) for z in group}
        )
    return abs(e.evalf(60)) < 1e-45


def planted_flux(source, axes, functions):
    def value():
        there = source.choice((u, v))(*[axis if axis == x else axis + source.randint(-2, 2) for axis in axes])
        return there.diff(x, source.randint(0, 2)) if x in axes else there

    def term():
        factors = [value() for _ in range(source.randint(1, 3))]
        site = axes[0]
        extras = [1, 1, a, site, (-1) ** site] + [
            1 / (1 + value() ** 2),
            sp.sin(value()),
            sp.exp(value() - value()),
        ] * functions
        return source.randint(1, 9) * sp.Mul(*factors) * source.choice(extras)

    return [sp.Add(*[term() for _ in range(source.randint(1, 3))]) for _ in axes]


def names(axes):
    return {"dependent": [u(*axes), v(*axes)], "discrete": [axis for axis in axes if axis != x]}


AXES = st.sampled_from([(n,), (n, m), (n, m, k), (n, x), (n, m, x)])


@settings(max_examples=40)
@given(st.randoms(use_true_random=False), AXES, st.booleans())
def test_the_difference_of_the_answer_is_the_input(source, axes, functions):
    F = planted_flux(source, axes, functions)
    f = sp.expand(divergence(F, axes))
    assert vanishes(fh.divergence(F, axes, **names(axes)) - f)
    assert fh.euler_operator(f, axes, **names(axes)) == (0, 0)
    answer = fh.invert_divergence(f, axes, **names(axes))
    assert vanishes(divergence(answer, axes) - f)
    assert functions or count_terms(answer) <= count_terms(F)


@settings(max_examples=15)
@given(st.randoms(use_true_random=False), AXES)
def test_the_homotopy_vector_has_the_input_as_its_difference(source, axes):
    f = sp.expand(divergence(planted_flux(source, axes, False), axes))
    assert vanishes(divergence(fh.homotopy_operator(f, axes, **names(axes)), axes) - f)


@settings(max_examples=20)
@given(st.randoms(use_true_random=False), AXES)
def test_the_remainder_is_a_normal_form(source, axes):
    f = planted_flux(source, axes, False)[0]
    F, remainder = fh.integrate_by_parts(f, axes, **names(axes))
    assert vanishes(divergence(F, axes) + remainder - f)
    changed = f + divergence(planted_flux(source, axes, False), axes)
    assert sp.expand(fh.integrate_by_parts(changed, axes, **names(axes))[1] - remainder) == 0


@pytest.mark.parametrize("arranged", [sp.expand, sp.together])
@pytest.mark.parametrize(
    "F",
    [
        u(n) / (u(n + 1) - v(n)) + 1 / (1 + u(n) ** 2),
        sp.sqrt(u(n) ** 2 + v(n + 1) ** 2) / (u(n) + u(n - 1)),
        u(n) / (a + n),
        u(n) / (a - 1) + v(n) / (a + 1),
        n * sp.sin(u(n) - u(n + 1)),
        2 ** (n**2) * u(n) + u(n) ** a,
        sp.log(u(n) * u(n + 1)),
        1 / (n**2 + 1) + sp.log(n),
    ],
    ids=str,
)
def test_sums_come_back_as_short(F, arranged):
    answer = fh.integrate(arranged(divergence([F], [n])), n, **names([n]))
    assert vanishes(answer - F) and count_terms([answer]) <= count_terms([F])


@pytest.mark.parametrize(
    "f", [n**5, n**2 * 2**n, a**n * n, (-1) ** n, 1 / (n * (n + 1)), sp.sin(n) + n * sp.cos(2 * n)], ids=str
)
def test_terms_without_a_dependent_variable(f):
    assert vanishes(divergence([fh.integrate(f, n, **names([n]))], [n]) - f)


def test_a_sum_without_a_closed_form_is_refused():
    with pytest.raises(fh.UnsupportedError, match="no sum was found for its terms 1/n"):
        fh.integrate("u(n + 1) - u(n) + 1/n")


def test_split_logarithms_come_with_a_warning():
    with pytest.warns(fh.FastHomotopyWarning, match="modulo 2πi"):
        assert fh.integrate(fh.pack("log(u(n + 1)/u(n))")).to_text() == "log(u(n))"


def test_an_inexact_difference_shows_its_euler_operator():
    f = fh.pack("u(n)*(u(n + 1) - 2*u(n) + u(n - 1))")
    with pytest.raises(fh.NotExactError) as caught:
        fh.integrate(f)
    assert caught.value.euler == (fh.pack("2*u(n + 1) - 4*u(n) + 2*u(n - 1)"),)
    assert fh.integrate_by_parts(f)[1] == "2*u(n)*u(n + 1) - 2*u(n)^2"


def test_the_integrand_is_the_discrete_formula():
    ((integrand,),) = fh.homotopy_integrand(fh.pack("u(n)*u(n + 2)^2"))
    assert integrand == "2*u(n - 2)*u(n)^2 + 2*u(n - 1)*u(n + 1)^2"


def test_shift():
    assert fh.shift(fh.pack("n*u(n - 1)"), "n", -2) == "(n - 2)*u(n - 3)"
    assert fh.shift(u(n) * v(n), n) == u(n + 1) * v(n + 1)
    assert fh.shift(u(n, m + 1), n) == u(n + 1, m + 1)
    assert fh.shift(u(n, x).diff(x), n, 2) == u(n + 2, x).diff(x)
    with pytest.raises(fh.InputError, match="must be an integer"):
        fh.shift("u(n + 1)", "n", 0.5)
    with pytest.raises(fh.LimitError):
        fh.shift("u(n + 1)", "n", 10**9)


def test_remove_curl():
    assert fh.remove_curl([u(n, m) + v(n, m + 1) - v(n, m), v(n, m) - v(n + 1, m)]) == (u(n, m), 0)


def test_a_shift_keeps_the_other_indices():
    assert str(fh.shift("u(n, m)", "n")) == "u(1 + n, m)"
