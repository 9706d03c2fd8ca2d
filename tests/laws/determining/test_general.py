"""The general multiplier: known answers, their completeness, and the currents of families."""

import random

import pytest

from fasthomotopy.algebra.linear.system import tagged_sum
from fasthomotopy.algebra.zero.zero_test import is_zero
from fasthomotopy.api.problem import Problem
from fasthomotopy.calculus.operators import divergence, is_exact
from fasthomotopy.errors import InputError
from fasthomotopy.io.writers.to_text import as_text
from fasthomotopy.jet.atoms import Quadrature, as_atom
from fasthomotopy.jet.instantiate import functions_in
from fasthomotopy.jet.monomials import explicit_monomials
from fasthomotopy.jet.powers import product
from fasthomotopy.jet.space import Space
from fasthomotopy.jet.substitute import transplant
from fasthomotopy.laws.determining.currents import family_law
from fasthomotopy.laws.determining.general import multipliers_depending_on, multipliers_of_form
from fasthomotopy.linear_pde.constraints import reduced_by
from fasthomotopy.linear_pde.elementary import vanishing_combinations
from fasthomotopy.linear_pde.forms import form_sum
from fasthomotopy.linear_pde.system import LinearPDEs
from fasthomotopy.linear_pde.unknown_functions import FormReader
from fasthomotopy.work import SECOND

GAS = "r_t + u*r_x + r*u_x; u_t + u*u_x + p_x/r; p_t + u*p_x + gamma*p*u_x"
FLOW = "u_t + u*u_x + v*u_y + p_x; v_t + u*v_x + v*v_y + p_y; u_x + v_y"
MAGNET = "a_t + sin(a)*b_xx + 2*cos(a)*a_x*b_x; b_t - a_xx/sin(a) + cos(a)*b_x^2"


def read(equations, variables, *others):
    """The equations, the atoms of the variables, and the other expressions."""
    equations, names = equations.split(";"), variables.split()
    dependent = [name for name in names if name not in ("x", "y", "t") and "_" not in name] or ["u"]
    polys = Problem([*equations, *names, *others], ["x", "y"][: 1 + ("y" in names)], dependent, time="t").polys
    first, second = len(equations), len(equations) + len(names)
    return polys[:first], list(map(as_atom, polys[first:second])), polys[second:]


def balance(multipliers, equations):
    return equations[0].space.sum(map(product, multipliers, equations))


def spans(families, vector):
    tag = vector[0].space.temporary()
    columns = [tagged_sum(own, tag) for own in (vector, *(f.vector for f in families if not f.functions))]
    return any(0 in combination for combination in vanishing_combinations(columns))


@pytest.mark.parametrize(
    ("equations", "variables", "dimension", "known"),
    [
        ("u_t + u*u_x + u_xxx", "x t u u_x u_xx", 4, "x - t*u"),
        ("u_t + u^p*u_x + u_xxx", "x t u u_x u_xx", 3, "u_xx + u^(p + 1)/(p + 1)"),
        ("u_t + u*u_x + u_xxx + k*u", "x t u", 3, "(k*x + u)*exp(k*t)"),
        ("u_t + u*u_x + u_xxx + u/(2*t)", "x t u", 3, "sqrt(t)*(x - 2*t*u)"),
        ("u_t + u*u_x + u_xxx + a(t)*u", "x t u", 3, None),
        ("u_t - u^3*u_xxx", "x t u u_x u_xx", 5, "2*u_xx/u - u_x^2/u^2"),
        ("u_t - u_xxt + 4*u*u_x - 3*u_x*u_xx - u*u_xxx", "x t u u_x u_xx", 4, "(u - u_xx)^(-2/3)"),
        ("u_t + 2*u*u_x + 2*u*u_xxx + 6*u_x*u_xx", "x t u", 4, "sin(x)"),
        ("u_xt - sin(u)", "x t u u_x u_t u_xx u_xxx", 4, "x*u_x - t*u_t"),
        ("u_tt - c(u)^2*u_xx - c(u)*c'(u)*u_x^2", "x t u u_x u_t", 3, "x*u_x + t*u_t"),
        ("v_t - (u^2 + 1)*u_x - u; u_t - v_x", "x t u v", 5, "exp(x + u^2/2 + v); u*exp(x + u^2/2 + v)"),
        ("v_t - u_x/cos(u)^2 - tan(u); u_t - v_x", "x t u v", 5, "v*exp(x); tan(u)*exp(x)"),
        ("I*u_t + u_xx + u^2*v; v_xx - I*v_t + v^2*u", "x t u v u_x v_x", 3, "2*t*v_x + I*x*v; 2*t*u_x - I*x*u"),
        (MAGNET, "x t a b a_x b_x", 4, "cos(a)*cos(b); -sin(a)*sin(b)"),
        ("u_t - u_xx - u + u^3", "x t u u_x", 0, None),
        # Symbolic elimination swells on these.
        ("u_tt - c(u)^2*u_xx - 2*c(u)*c'(u)*u_x^2", "x t u u_x u_t", 5, "x*t"),
        ("u_t - u_xxx + 3*u_xx^2/(2*u_x) - (u^3 + a*u + b)/u_x", "u u_x u_xx u_xxx u_xxxx", 1, None),
        ("u_t + (u - cos(x))*v_x; v_t + v^p*u_x", "x t u v", 3, None),
        ("u_t - v_x/t - v_x; v_t + log(u)*v_x - sin(u)*u", "x t u v", 1, "1; 0"),
    ],
)
def test_finitely_many(equations, variables, dimension, known):
    equations, leaves, vector = read(equations, variables, *(known.split(";") if known else ()))
    general = multipliers_depending_on(equations, leaves, 2 * SECOND)
    assert (general.complete, general.freedom, len(general.families)) == (True, (0, dimension), dimension)
    assert all(not f.functions and is_exact(balance(f.vector, equations)) for f in general.families)
    assert not known or spans(general.families, vector)


@pytest.mark.parametrize(
    ("equations", "variables", "singles", "functions", "constraints"),
    [
        ("u_t - u_xx - u_x^2/2", "x t u u_x", 0, ["f(x, t)"], 1),
        ("u_t + u*u_x", "x t u", 0, ["f(u, -t*u + x)"], 0),
        ("u_t + y*u_x - x*u_y", "x y t u", 0, ["f(u, x**2 + y**2, t + atan(y/x))"], 0),
        ("u_xt - exp(u)", "x t u u_x u_t", 0, ["f(t)", "f(x)"], 0),
        ("u_xt - exp(u)", "x u u_x u_xx u_xxx", 0, ["f(x, -u_x**2 + 2*u_xx)"], 0),
        ("u_xt + u*u_xx + u_x^2 + u_xxxx + u_yy", "x y t u", 0, ["f(t)"] * 4, 0),
        ("u_tt - c^2*u_xx", "x t", 0, ["f(x + c*t)", "f(x - c*t)"], 0),
        ("u_tt - u_xx - 4*u_x/x", "x t", 0, ["f(-x + t)", "f(x + t)"], 0),
        ("u_tt - u_xx - 10*u_x/x", "x t", 0, ["f(-x + t)", "f(x + t)"], 0),
        ("u_tt - u_xx + u", "x t u u_x u_t", 3, ["f(x, t)"], 1),
        ("u_t - u_xx - q(x)", "x t", 0, ["f(x, t)", "g(x, t)"], 2),
        ("u_t - u*u_xx - u_x^2 - x*u^2", "x t u", 0, ["f(x)"], 1),
        (GAS, "x t r u p", 3, ["f(p*r**(-gamma))"], 0),
        ("v_t - u_x; u_t + p_x; p_t + gamma*p*u_x/v", "x t v u p", 4, ["f(x, p*v**gamma)"], 0),
        ("h_t + h*u_x + u*h_x; u_t + u*u_x + h_x", "x t h u", 6, ["f(h, u)", "g(h, u)"], 3),
        ("r_t + r*u_x + u*r_x; u_t + u*u_x + r_x/r^3", "r u", 6, ["f(u + 1/r)", "f(u - 1/r)"], 0),
        (FLOW, "x y t u v p", 2, ["f(t)"] * 3, 0),
    ],
)
def test_families(equations, variables, singles, functions, constraints):
    equations, leaves, _ = read(equations, variables)
    general = multipliers_depending_on(equations, leaves)
    laws = [family_law(equations, family) for family in general.families if family.functions]
    assert general.complete and len(general.families) - len(laws) == singles
    assert sorted(as_text(f) for law in laws for f in law.functions) == functions
    assert sum(len(law.constraints) for law in laws) == constraints
    for law in laws:
        residue = divergence([*law.flux, law.density]) - balance(law.multipliers, equations)
        assert is_zero(reduced_by(residue, law.constraints, law.functions))
        assert is_zero(residue) == (not law.constraints)
        space = residue.space
        assert not any(isinstance(space.describe(a), Quadrature) for a in space.all_atoms(law.density, *law.flux))


def test_energy_of_a_gas_survives_the_change_of_variables():
    equations, leaves, energy = read(GAS, "x t r u p", "u^2/2", "r*u", "1/(gamma - 1)")
    assert spans(multipliers_depending_on(equations, leaves).families, energy)


def test_a_hodograph_family_shows_its_energy():
    equations, leaves, energy = read(
        "r_t + r*u_x + u*r_x; u_t + u*u_x + r^k*r_x", "r u", "u^2/2 + r^(k + 1)/(k + 1)", "r*u"
    )
    assert spans(multipliers_depending_on(equations, leaves).families, energy)


def test_pivots_name_the_special_exponents():
    equations, leaves, _ = read("u_t + u^p*u_x + u_xxx", "x t u u_x u_xx")
    assert {"p - 1", "p - 2"} <= set(map(as_text, multipliers_depending_on(equations, leaves).pivots))


def test_names_avoid_those_in_use():
    equations, leaves, _ = read("u_t + f*g(u)*u_x", "u")
    ((function,),) = [family.functions for family in multipliers_depending_on(equations, leaves).families]
    assert as_text(function) == "h(u)"


def test_no_proof_without_the_work_or_with_a_sign():
    equations, leaves, _ = read("u_t + u*u_x + u_xxx", "x t u u_x u_xx")
    for work in (1000, 30_000, 100_000, 200_000):
        general = multipliers_depending_on(equations, leaves, work)
        assert not general.complete
        assert all(is_exact(balance(family.vector, equations)) for family in general.families)
    assert not multipliers_depending_on(*read("u_t + abs(u)*u_x + u_xxx", "x t u")[:2]).complete


@pytest.mark.parametrize(
    ("equation", "ansatz", "expected"),
    [
        ("u_xt - exp(u)", ["f(x)*u_x + g(x)"], ["u_x*f(x) + f'(x)"]),
        ("u_t + u*u_x", ["f(x - t*u)"], ["f(-t*u + x)"]),
        ("u_t + u*u_x + u_xxx + k*u", ["f(t)", "g(t)*u", "u^2"], ["exp(k*t)", "u*exp(2*k*t)"]),
        ("u_t + u^2*u_x + u_xxx", ["u^3", "u_xx", "f(u)"], ["1", "u", "u**3 + 3*u_xx"]),
    ],
)
def test_unknown_functions_in_an_ansatz(equation, ansatz, expected):
    equations, _, candidates = read(equation, "u", *ansatz)
    general = multipliers_of_form(equations, [[candidate] for candidate in candidates])
    assert general.complete and [as_text(family.vector[0]) for family in general.families] == expected


@pytest.mark.parametrize(
    ("candidate", "complaint"),
    [("f(u)^2", "not linear"), ("exp(f(u))", "not linear"), ("f(u) + f(x)", "same arg"), ("f(u, 2*u)", "independent")],
)
def test_unsuitable_ansatz(candidate, complaint):
    equations, _, vector = read("u_t + u*u_x", "u", candidate)
    with pytest.raises(InputError, match=complaint):
        multipliers_of_form(equations, [vector])


@pytest.mark.parametrize("seed", range(20))
def test_no_polynomial_multiplier_is_lost(seed):
    chance = random.Random(seed)
    factors = ["1", "u", "u^2", "1/u", "exp(u)", "x", "t", "1/x", "k", "u^p", "sqrt(u)", "c(u)", "sin(u)"]
    first, second = chance.choices(factors, k=2)
    equations, leaves, _ = read(f"u_t + diff(u*{first}*u_xx + {second}*u^2, x)", "x t u u_x u_xx")
    general = multipliers_depending_on(equations, leaves)
    terms = [[equations[0].space.term(monomial)] for monomial in explicit_monomials(leaves, 3)]
    polynomial = multipliers_of_form(equations, terms).families
    assert general.complete and polynomial
    for family in polynomial:
        assert is_a_member(family.vector[0], general.families)


def is_a_member(multiplier, families):
    """Of the span of the single multipliers and of the families, whose functions are solved for."""
    home = multiplier.space
    system = LinearPDEs(Space(home.signature))
    wanted = system.new_function(())
    terms = [{wanted: -transplant(multiplier, system.space)}]
    for family in families:
        reader, constant = FormReader(system, set(functions_in(*family.functions)) - {"c"}), system.new_function(())
        terms.append(reader(transplant(family.vector[0], system.space), constant))
        system.impose([reader(transplant(constraint, system.space), constant) for constraint in family.constraints])
    system.impose([form_sum(terms)])
    completion = system.complete()
    return bool(completion.normal_form({wanted: completion.field.one}))


def test_a_constrained_family_holds_only_the_solutions_of_its_constraint():
    equations, leaves, (inside, outside) = read("u_t - u_xx", "x t u", "x^2 - 2*t", "x^2 + 2*t")
    families = multipliers_depending_on(equations, leaves).families
    assert is_a_member(inside, families) and not is_a_member(outside, families)


def test_a_class_that_holds_the_whole_equation():
    equations, leaves, _ = read("u_t + u*u_x - u_xx", "x t u u_x u_t u_xx")
    general = multipliers_depending_on(equations, leaves)
    assert general.complete and [as_text(family.vector[0]) for family in general.families] == ["1"]


@pytest.mark.parametrize(
    ("equations", "variables", "pivot"),
    [
        ("u_t + (u - cos(x))*v_x + (k - 1)*u; v_t + v^3*u_x", "x t u v", "k - 1"),
        ("u_t + u^p*u_x + u_xxx", "x t u", "p - 1"),
        ("u_t + u*u_x + a*u_xx + u_xxx", "x t u", "a"),
    ],
)
def test_classifying_finds_the_pivots_that_a_shortcut_hides(equations, variables, pivot):
    general = multipliers_depending_on(*read(equations, variables)[:2], SECOND, classify=True)
    assert pivot in map(as_text, general.pivots)
