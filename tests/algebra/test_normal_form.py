import pytest
import sympy as sp

import fasthomotopy as fh
from fasthomotopy._kernels.relations.groebner import groebner_rules
from fasthomotopy._kernels.relations.rewriting import Rules
from fasthomotopy.algebra.simplify.shorten import simplified, trimmed
from fasthomotopy.algebra.simplify.term_savings import after_trades
from fasthomotopy.algebra.zero.normal_form import normal_form
from fasthomotopy.algebra.zero.zero_test import vanishes
from fasthomotopy.jet.factoring import factorisation
from fasthomotopy.jet.substitute import transplant
from fasthomotopy.work import Budget


def polys(*texts):
    read = [fh.pack(text, "x", dependent="u v w")._source.poly for text in texts]
    return [transplant(f, read[0].space) for f in read]


@pytest.mark.parametrize(
    "text",
    [
        "1/(u + v) + u/(1 + u*v)**2 + v/(1 + u**2 + v**2)",
        "1/u + v/(u + 1) + 1/(u*v - 1) + u/v**2",
        "1/(u + a) + u/(u*v - b) + 1/(a - b)",
        "sqrt(1 + u**2)/(u + v) + 1/sqrt(1 + u**2) + (2 + v)**(1/3)/u",
        "cos(u)**3/(2 + sin(u)) + sin(2*u)",
    ],
)
def test_the_normal_form_finds_a_rearranged_zero(text):
    apart = sp.sympify(text)
    above, below = sp.fraction(sp.together(apart))
    first, second = polys(apart, sp.expand(above) / below)
    assert first != second
    assert not normal_form(first - second)
    assert vanishes(normal_form(second) - first)


@pytest.mark.parametrize(
    "generators",
    [
        ["u**2 + v**2 + w**2 - 1", "u*v - w", "u - v + 2*w**2"],
        ["u + v + w", "u*v + v*w + w*u", "u*v*w - 1"],
        ["u**3 - 2*u*v", "u**2*v - 2*v**2 + u"],
    ],
)
def test_groebner_rules_are_sympys_reduced_basis(generators):
    expected = sp.groebner(list(map(sp.sympify, generators)), *sp.symbols("u v w"), order="lex", domain="QQ").exprs
    u, v, w, *others = polys("u", "v", "w", *generators, *expected)
    space = u.space
    weights = {(min(f.exponent_ranges()), 1): 1000**k for k, f in enumerate((w, v, u))}
    rules = groebner_rules(space, others[: len(generators)], [], weights)
    assert {space.term(head) - body for head, body in rules} == set(others[len(generators) :])
    assert not any(map(Rules(space, rules, weights), others))


def test_groebner_rules_stop_at_a_budget():
    cyclic = [
        " + ".join("*".join("abcdefg"[(start + k) % 7] for k in range(length)) for start in range(7))
        for length in range(1, 7)
    ]
    generators = polys(*cyclic, "a*b*c*d*e*f*g - 1")
    with Budget(300_000) as budget:
        groebner_rules(generators[0].space, generators, [], {})
    assert budget.ran_out and budget.spent < 310_000


@pytest.mark.parametrize(
    "text",
    ["u**2 - v**2", "u**2 + 2*u*v + v**2", "u*v + u", "u*v + u + v + 1", "u**2*v**2 - 4", "u**2 - 2", "1 + u*v*w**3"]
    + ["u**4 + 4", "u**2 + u*v + v**2", "u**2/4 - v**2/9", "u**2*w + u**2 + w + 1", "u**3 + v**3"],
)
def test_the_glance_agrees_with_factoring(text):
    _, found = factorisation(*polys(text))
    assert sorted(k for _, k in found) == sorted(k for _, k in sp.factor_list(sp.sympify(text))[1])


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("w/(1 + u**2 + v**2) - w*u**2/(1 + u**2 + v**2)**2 - w*v**2/(1 + u**2 + v**2)**2", 1),
        ("1/(1 + u)**3 - 2/(1 + u)**2 + 1/(1 + u)", 1),
        ("v*cos(u)**4 + v*sin(u)**2*cos(u)**2 + v*sin(u)**2", 1),
        ("v*abs(u + w) - v*u*sign(u + w)", 1),
        ("u/(1 + u) + v/(1 + v)", 2),
    ],
)
def test_trades_keep_the_value(text, terms):
    (f,) = polys(text)
    assert len(after_trades(f)) == terms and vanishes(after_trades(f) - f)


@pytest.mark.parametrize("shorten", [simplified, trimmed])
def test_a_hidden_zero_comes_back_as_zero(shorten):
    assert not shorten(
        *polys("v_x*(gamma(u + 1) - u*gamma(u)) + w_x*(sin(9*u + v) - sin(9*u)*cos(v) - cos(9*u)*sin(v))")
    )
