"""Large nested input stays nested, and gets right answers."""

import json
from functools import partial, reduce

import models
import pytest
import symengine as se
import sympy as sp
from models import agree, operands
from reference import through_pickle

import fasthomotopy as fh
from fasthomotopy import compat
from fasthomotopy.cli import main

MODELS = {name: partial(models.solid, energy) for name, energy in models.SOLIDS.items()}
MODELS |= {"arm": partial(models.arm, 5), "program": partial(models.program, 12, 3)}
each_model = pytest.mark.parametrize("build", MODELS.values(), ids=list(MODELS))
u, v, u_x, v_x, x = se.symbols("u v u_x v_x x")
# Large enough for any expression that holds it to stay nested.
BULK = reduce(lambda e, k: (e + k * v_x) ** 2 / (k + u**2) + v, range(1, 7), u + u_x)
EXACT = fh.total_derivative(BULK, "x")


@each_model
def test_the_euler_operator_is_no_larger_than_the_textbook_formula(build):
    fields, L = build()
    found, expected = fh.euler_operator(L, fields.independent, **fields.names), fields.euler(L)
    assert agree(found, expected) and operands(found) < 1.25 * operands(expected)
    assert fh.is_variational(expected, fields.independent, **fields.names)
    skew = fields.jet(fields.dependent[0], fields.independent[0]) / 10**30
    assert not fh.is_variational([expected[0] + skew, *expected[1:]], fields.independent, **fields.names)


@each_model
@pytest.mark.parametrize("style", ["by each jet", "by the chain rule"])
def test_a_flux_comes_back_at_its_size(build, style):
    fields, L = build()
    flux, names = fields.flux_from(L), {"independent": fields.independent, **fields.names}
    f = fields.divergence(flux) if style == "by each jet" else fh.divergence(flux, **names)
    found = fh.invert_divergence(f, **names)
    assert agree([fields.divergence(found)], [f]) and operands(found) < 2 * operands(flux)
    stray = L * fields.jet(fields.dependent[0]) / 10**30
    assert fh.is_exact(f, **names) and not fh.is_exact(f + stray, **names)
    with pytest.raises(fh.NotExactError) as error:
        fh.invert_divergence(f + stray, **names)
    assert agree(error.value.euler, fields.euler(stray))


def test_a_scheme_is_summed():
    f = models.weno(2) - models.weno(0)
    assert agree([fh.integrate(f, "n")], [models.weno(1) + models.weno(0)])
    assert fh.euler_operator(f) == (0,) and not fh.is_exact(f + models.weno(0) / 10**30)


def test_a_noether_law_prints_and_is_verified():
    fields, L = MODELS["Mooney-Rivlin"]()
    law = through_pickle(fh.noether_law(L, {"z": 1}, "x y", time="z"))
    expected = se.Add(*[fields.jet(name, "z") * L.diff(fields.jet(name, "z")) for name in "uvw"]) - L
    assert law.verify() and agree([law.density], [expected])
    assert len(str(law)) < 10_000 and len(repr(law)) < 10_000
    with pytest.raises(fh.NotExactError):
        fh.noether_law(L, {"z": "z"}, "x y", time="z")


@pytest.mark.parametrize(
    ("zero", "is_zero"),
    [
        (se.sin(u + v) - se.sin(u) * se.cos(v) - se.cos(u) * se.sin(v), True),
        (se.exp(se.I * u) - se.cos(u) - se.I * se.sin(u), True),
        ((se.sqrt(1 + u**2) + u) * (se.sqrt(1 + u**2) - u) - 1, True),
        (se.log((1 + u**2) * (2 + v**2)) - se.log(1 + u**2) - se.log(2 + v**2), True),
        (se.tan(se.atan(u) + se.atan(v)) * (1 - u * v) - u - v, True),
        (se.exp(u * (u + v)) - se.exp(u**2) * se.cosh(u * v) - se.exp(u**2) * se.sinh(u * v), True),
        (se.log((u + 1) ** 2 - u * (u + 2)), True),
        (se.sqrt(6) - se.sqrt(2) * se.sqrt(3), True),
        (se.Max(u, v) + se.Min(u, v) - u - v, True),
        (se.log(u * v) - se.log(u) - se.log(v), False),
        (se.sqrt(u**2) - u, False),
        ((u**3) ** se.Rational(1, 3) - u, False),
        (se.Abs(u) - u, False),
        (se.sin(u) / 10**200, False),
        ((1 - se.tanh(u**2 + 900)) * se.log(2 + u**2), False),
        (se.exp(-(u**2) - 2000) * se.log(2 + u**2), False),
        (se.log(2 + u**2) / 10**200, False),
    ],
    ids=str,
)
def test_identities_hold_on_every_branch_or_not_at_all(zero, is_zero):
    assert fh.is_exact(EXACT + zero * u_x**2, "x") is is_zero


@pytest.mark.parametrize(
    "zero_nearby",
    [
        se.sign(x - 10**9) - se.sign(x - 10**9 - 1),
        se.atan(se.tan(u / 100)) - u / 100,
        se.log((x - 1000) ** 2) - 2 * se.log(1000 - x),
    ],
    ids=str,
)
def test_a_far_wall_is_never_taken_for_zero(zero_nearby):
    with fh.using(terms=1000), pytest.raises(fh.UnsupportedError, match="change of branch"):
        fh.is_exact(EXACT + zero_nearby * u_x**2, "x")


def test_a_small_rest_is_left_to_the_expanded_form():
    found = fh.integrate(EXACT + u_x * se.exp(-(u**2)) + u * se.Symbol("u_xxx"), "x")
    rest = se.sqrt(se.pi) * se.erf(u) / 2 + u * se.Symbol("u_xx") - u_x**2 / 2
    assert agree([fh.total_derivative(found, "x")], [fh.total_derivative(BULK + rest, "x")])


def test_floats_are_exact_to_their_digits():
    fields, L = models.solid(lambda I1, I2, J: 0.5773502691896 * I1 / J ** se.Rational(2, 3) + 1234.56789 * J**2)
    f = fields.derivative(L, "x")
    assert fh.is_exact(f, "x") and not fh.is_exact(f + 1e-6 * L, "x")
    (found,), (expected,) = models.values([fields.derivative(fh.integrate(f, "x"), "x")]), models.values([f])
    assert abs(found - expected) < 1e-11 * abs(expected)


def test_sympy_objects_come_back_and_compile():
    fields, L = MODELS["neo-Hookean"]()
    xs = sp.symbols("x y z")
    unknowns = {name: sp.Function(name)(*xs) for name in "uvw"}
    jets = {jet for entry in fields.euler(L) for jet in fields.jets_in(entry)}
    applied = {sp.Symbol(s.name): unknowns[name].diff(*sp.symbols(list(by))) for s, name, by in jets}
    equations = compat.euler_equations(sp.sympify(L).xreplace(applied), list(unknowns.values()), xs)
    plain = [equation.lhs.xreplace({jet: symbol for symbol, jet in applied.items()}) for equation in equations]
    symbols = sorted(set().union(*(entry.free_symbols for entry in plain)), key=str)
    compiled = sp.lambdify(symbols, plain, "math", cse=True)(*map(float, models.values(list(map(se.sympify, symbols)))))
    assert compiled == pytest.approx(list(map(float, models.values(fields.euler(L)))))
    assert operands(plain) < operands(fields.euler(L))


@pytest.mark.parametrize(
    ("steps", "step"),
    [(10_000, lambda e: e * u_x + v), (100, lambda e: e * e + e + 1), (100, lambda e: se.sqrt(1 + e**2) + u * e)],
    ids=["deep", "doubling", "many roots"],
)
def test_neither_depth_nor_the_size_of_the_tree_matters(steps, step):
    F = reduce(lambda e, _: step(e), range(steps), u + u_x)
    assert fh.is_exact(fh.total_derivative(F, "x"), "x") and not fh.is_exact(F, "x")


def test_what_sympy_would_walk_for_ever_is_refused():
    t = sp.Symbol("t")
    q = sp.Function("q")(t)
    L = reduce(lambda e, _: sp.Add(sp.Pow(e, 2, evaluate=False), e, q, evaluate=False), range(60), q.diff(t))
    with pytest.raises(fh.LimitError, match="as a tree"):
        compat.integrate(L, t)


@pytest.mark.parametrize("style", ["text", "latex", "mathematica", "json"])
def test_the_command_line_names_shared_parts_and_reads_them_back(style, capsys):
    source = "p = u + u_x; q = (p + v_x)^2/(1 + u^2) + v; r = sqrt(1 + q^2)*p - q; s1 = r^3/(2 + q^2); -s1*r*s_1"
    assert main(["diff", source, "x", "--format", style]) == 0
    printed = capsys.readouterr().out
    (text,) = json.loads(printed)["result"] if style == "json" else [printed]
    assert text.count(" = ") > 5 and len(text) < 4000
    assert agree([fh.total_derivative(text, "x", 0)], [fh.total_derivative(source, "x")])


def test_a_lattice_in_continuous_time_on_the_command_line(capsys):
    energy = "p = u(n)^2/(1 + u(n+1)^2) + u(n); q = sqrt(1 + (p + u(n-1))^2)*p - u(n+1); q^3/(2 + p^2)"
    assert main(["euler", energy, "--independent", "n t"]) == 0
    printed = capsys.readouterr().out
    assert printed.count(" = ") > 5 and agree([fh.shift(printed, "n", 0)], fh.euler_operator(energy))


def test_a_hopeless_expansion_is_refused():
    with pytest.raises(fh.LimitError, match="terms"):
        fh.pack(reduce(lambda e, _: e * e + e + 1, range(100), u + u_x))


def test_small_input_is_still_expanded():
    assert fh.total_derivative((u + v) ** 2, "x") == se.expand(2 * (u + v) * (u_x + v_x))
    assert fh.integrate((u + v + 1) ** 5 * (u_x + v_x)) == se.expand(((u + v + 1) ** 6 - 1) / 6)
