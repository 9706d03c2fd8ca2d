"""Gröbner bases against SymPy's."""

import random

import flint
import pytest
import sympy as sp

from fasthomotopy.algebra.groebner import groebner_basis, saturated
from fasthomotopy.work import Budget

SYMBOLS = sp.symbols("x0:3")


def context(order, count=3):
    return flint.fmpq_mpoly_ctx.get(("x", count), order)


def random_polys(seed, ring, count, degree):
    rng = random.Random(seed)

    def exponents():
        return tuple(rng.randint(0, degree) for _ in range(ring.nvars()))

    return [ring.from_dict({exponents(): rng.randint(1, 5) for _ in range(3)}) for _ in range(count)]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("order", "name"), [("lex", "lex"), ("degrevlex", "grevlex")])
def test_reduced_basis(order, name, seed):
    polys = random_polys(seed, context(order), 2 + seed % 2, 1 + seed % 3 // 2)
    expected = sp.groebner([sp.sympify(str(f)) for f in polys], *SYMBOLS, order=name, domain="QQ")
    assert [sp.sympify(str(g)) for g in groebner_basis(polys)] == expected.exprs[::-1]


@pytest.mark.parametrize("order", ["lex", "degrevlex"])
def test_saturation_removes_a_component(order):
    x, y, z = context(order).gens()
    curve = groebner_basis([x - z**3, y - z**2])
    with_a_line = groebner_basis([f * g for f in curve for g in (x - 1, y - 2)])
    assert with_a_line != curve == saturated(with_a_line, x - 1)


def test_a_budget_ends_it():
    with Budget(200_000) as budget:
        groebner_basis(random_polys(0, context("lex", 6), 6, 4))
    assert budget.ran_out
