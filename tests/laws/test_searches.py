"""Conservation laws of evolution systems."""

import dataclasses
import pickle
from fractions import Fraction

import pytest
import symengine as se
import sympy as sp
from reference import Jets, count_terms, vanishes

import fasthomotopy as fh

KDV = "u_t + u*u_x + u_xxx"
FIFTH = "u_t + a*u**2*u_x + b*u_x*u_xx + c*u*u_xxx + u_xxxxx"
SEVENTH = "u_t + a*u^3*u_x + b*u_x^3 + c*u*u_x*u_xx + d*u^2*u_xxx + e*u_xx*u_xxx + f*u_x*u_4x + g*u*u_5x + u_7x"


def densities(*arguments, **options):
    return [law.density for law in fh.conservation_laws(*arguments, **options)]


def expressions(*texts):
    return [se.expand(se.sympify(text)) for text in texts]


@pytest.mark.parametrize(
    ("rates", "axes", "options", "count"),
    [
        ({"u": "-u*u_x - u_xxx"}, "x", {"rank": range(1, 15)}, 7),
        ({"u": "-u*u_x - u_xxx"}, "x", {"rank": [0, 1, 2], "explicit": 1}, 2),
        ({"u": "v_xx - 2*v*(u**2 + v**2)", "v": "2*u*(u**2 + v**2) - u_xx"}, "x", {"rank": range(1, 8)}, 6),
        ({"u": "-a*u*u_x - b*(u_xxx + u_xyy)"}, "xy", {"rank": range(0, 9), "explicit": 1}, 5),
        ({"u": "-u*u_x - u_xxx - u_xyy - u_xzz"}, "xyz", {"rank": range(1, 9)}, 3),
        ({"u": "-g*u*u_x - a*u**2*u_x - u_xxx"}, "x", {"rank": range(1, 7), "weighted": "g"}, 4),
        ({"u": "-u*u_x/(a + b) - sqrt(2)*u_xxx"}, "x", {"rank": 8}, 1),
        ({"u": "I*u_xx - 2*u*u_x*v - u**2*v_x", "v": "-I*v_xx - 2*u*v*v_x - v**2*u_x"}, "x", {"rank": [2, 3]}, 2),
        ({"u": "-u*u_x - u_xxx - u/(2*t)"}, "x", {"ansatz": ["sqrt(t)*u", "t*u**2", "u", "u_x", "u*u_xx"]}, 2),
        ({"u": "v", "v": "u_xx + a*sin(u)"}, "x", {"ansatz": "v^2, u_x^2, u*u_xx, cos(u), sin(u), u_x*v"}, 2),
        ({"u": "u_xx + u**2"}, "x", {}, 0),
        ({"u": "-exp(t)*u*u_x - log(t)*u_xxx"}, "x", {"ansatz": "u, u^2, u^3, u_x^2"}, 2),
        *(
            ({"u": f"-({p})*u*u_x - ({q})*u**2*u_x - u_xxx"}, "x", {"ansatz": "u^3, u^4, u_x^2"}, 1)
            for p, q in [("sin(a)", "cos(a)"), ("sin(1)", "1/(1 + cos(1))"), ("sqrt(a/(1 + b))", "a"), ("abs(a)", "b")]
        ),
    ],
)
def test_laws_hold_and_are_all_there(rates, axes, options, count):
    jets = Jets(axes + "t", " ".join(rates))
    equations = [se.Symbol(f"{name}_t") - se.sympify(rate) for name, rate in rates.items()]
    laws = fh.conservation_laws(equations, list(axes), **options)
    # Conditions can only say that a parameter vanishes.
    assert all(law.verify() and all(c.is_Symbol for c in law.conditions) for law in laws)
    laws = [law for law in laws if not law.conditions]
    assert len(laws) == count
    for law in laws:
        assert vanishes(jets.on_solutions(jets.divergence([*law.flux, law.density]), rates))
        assert all(vanishes(q - e) for q, e in zip(law.multipliers, jets.euler(law.density), strict=True))


def test_densities_are_normalised_and_of_lowest_order():
    expected = expressions("u", "u**2", "u**3 - 3*u_x**2", "u**4 - 12*u*u_x**2 + 36*u_xx**2/5")
    assert densities(KDV, rank=[8, 2, 6, 4, 4]) == expected
    assert densities(KDV) == expected[:3]
    (law,) = fh.conservation_laws("u_t + a*u*u_x + b*(u_xxx + u_xyy)", rank=6)
    assert [law.density] == expressions("u**3 - 3*b/a*(u_x**2 + u_y**2)")
    assert law.rank == 6 and count_terms(law.flux) <= 13


def test_fractional_ranks_and_weighted_parameters():
    derivative_nls = ["u_t = v_xx - (u*(u^2 + v^2))_x", "v_t = -u_xx - (v*(u^2 + v^2))_x"]
    assert densities(derivative_nls, rank="1/2") == expressions("u", "v")
    gardner = "u_t + g*u*u_x + u^2*u_x + u_xxx"
    assert densities(gardner, rank=2, weighted=["g"]) == expressions("g*u", "u**2")


def test_higher_order_in_time():
    laws = fh.conservation_laws("u_tt = u_xx + u_yy - u^3", rank=4)
    assert {law.density for law in laws} == {*expressions("u**4 + 2*(u_t**2 + u_x**2 + u_y**2)", "u_x*u_t", "u_y*u_t")}
    jets, equation = Jets("xyt", "u"), se.sympify("u_tt - u_xx - u_yy + u**3")
    assert all(vanishes(jets.divergence([*law.flux, law.density]) - law.multipliers[0] * equation) for law in laws)


def test_time_derivatives_with_coefficients_and_in_several_equations():
    assert densities("u*u_t + u^2*u_x + 3*u_x*u_xx + u*u_xxx", rank=4) == expressions("u**2")
    (law,) = fh.conservation_laws(["u_t + v_t = u_x*u", "u_t - v_t = v^2"], ansatz=["u", "v"])
    assert (law.density, law.multipliers) == (se.sympify("u + v"), (1, 0))


def test_sympy_in_sympy_out():
    r, s = sp.symbols("r s", real=True)
    q = sp.Function("q")(r, s)
    (law,) = fh.conservation_laws(sp.Eq(q.diff(s), q * q.diff(r) + q.diff(r, 3)), time=s, rank=4)
    assert law.density == q**2 and law.verify()
    assert all(law.verify() for law in fh.conservation_laws(q.diff(s) + 0.3 * q * q.diff(r) + q.diff(r, 3), time=s))


def test_verify_can_fail():
    (law,) = fh.conservation_laws(KDV, rank=6)
    assert pickle.loads(pickle.dumps(law)).verify()
    assert not dataclasses.replace(law, density=se.sympify("u**3")).verify()
    (conditional,) = fh.conservation_laws(FIFTH, rank=4)
    assert conditional.verify() and not dataclasses.replace(conditional, conditions=()).verify()


def test_latex():
    laws = fh.conservation_laws(KDV, rank=2)
    assert laws[0]._repr_latex_() == r"$D_{t}\left(u\right) + D_{x}\left(\frac{u^{2}}{2} + u_{xx}\right) = 0$"
    assert laws[0]._repr_latex_()[1:-1] in laws._repr_latex_()


def holding(laws, values):
    return [law for law in laws if all(condition.subs(values) == 0 for condition in law.conditions)]


@pytest.mark.parametrize(
    ("values", "ranks"),
    [
        ((30, 20, 10), [2, 4, 6, 8, 10, 12]),  # Lax
        ((5, 5, 5), [2, 6, 8, 12]),  # Sawada-Kotera
        ((20, 25, 10), [2, 6, 8, 12]),  # Kaup-Kupershmidt
        ((2, 6, 3), [2, 4, 8]),  # Ito
        ((1, 2, 3), [2]),
    ],
)
def test_fifth_order_family(values, ranks):
    laws = fh.conservation_laws(FIFTH, rank=range(2, 13))
    assert sorted({law.rank for law in holding(laws, dict(zip("abc", values, strict=True)))}) == ranks
    assert len({(law.rank, law.conditions) for law in laws}) == len(laws) == 9


def test_seventh_order_family():
    laws = fh.conservation_laws(SEVENTH, rank=range(2, 9))
    lax = dict(zip(map(se.Symbol, "abcdefg"), (140, 70, 280, 70, 70, 42, 14), strict=True))
    assert [law.rank for law in holding(laws, lax)] == [2, 4, 6, 8]
    assert laws[0].conditions == (se.sympify("2*b - c + 2*d"),)
    assert fh.conservation_laws(SEVENTH, rank=range(2, 7), branches=False) == []


@pytest.mark.parametrize(
    ("system", "rank"),
    [
        (["u_t = a*u_xxx + 6*a*u*u_x + b*v*v_x", "v_t = -v_xxx + c*u*v_x"], 4),
        (["u_t = a*u_xxx + 6*a*u*u_x + b*v*v_x", "v_t = -v_xxx + c*u*v_x"], 6),
        (["u_t = (a*u*v + b*v^2)_x", "v_t = (c*u^2 + u*v)_x"], 3),
        (["u_t = (a - b)*u*u_x + (b - c)*v*v_x + u_xxx", "v_t = (a - c)*u*v_x + v_xxx"], 4),
    ],
)
def test_branches_span_the_laws_at_every_parameter_value(system, rank):
    weights = {"u": 1, "v": 1} if rank == 3 else {"u": 2, "v": 2}
    laws = fh.conservation_laws(system, rank=rank, weights=weights)
    equations = [fh.pack(equation).to_symengine() for equation in system]
    for a, b, c in ((a, b, c) for a in (-1, 1, Fraction(1, 2)) for b in (-3, -1, 1, 2) for c in (-3, -1, 1, 2)):
        values = {"a": se.Rational(a.numerator, a.denominator), "b": b, "c": c}
        special = [equation.subs(values) for equation in equations]
        expected = fh.conservation_laws(special, rank=rank, weights=weights)
        rows = [sp.expand(sp.sympify(law.density.subs(values))).as_coefficients_dict() for law in holding(laws, values)]
        monomials = list({monomial for row in rows for monomial in row})
        assert sp.Matrix([[row.get(monomial, 0) for monomial in monomials] for row in rows]).rank() == len(expected)


def test_scaling_weights():
    assert fh.scaling_weights(KDV) == {"x": 1, "t": 3, "u": 2}
    assert fh.scaling_weights("u_xt + (u*u_x)_x + u_4x + u_yy") == {"x": 1, "y": 2, "t": 3, "u": 2}
    assert fh.scaling_weights(KDV, weights={"x": "1/2"}) == {"x": Fraction(1, 2), "t": Fraction(3, 2), "u": 1}
    pair = ["u_t + u^2*v - u_xx", "v_t - u*v^2 + v_xx"]
    chosen = fh.scaling_weights(pair)
    assert (chosen["u"], chosen["v"], chosen.free) == (1, 1, ("u",))
    assert fh.scaling_weights(pair, weights={"u": Fraction(1, 2)})["v"] == Fraction(3, 2)


@pytest.mark.parametrize(
    ("equation", "options", "message"),
    [
        ("u_t + k*u_x + u*u_x + u_xxx", {}, r"weighted=\['k'\]"),
        ("u_t + u_x + u*u_x + u_xxx", {}, "multiply the term u_x by a new parameter"),
        (KDV, {"weights": {"u": 3}}, "contradict"),
        (KDV, {"weighted": ["k"]}, "not a parameter"),
        (KDV, {"rank": "six"}, "fraction"),
        (KDV, {"rank": 2, "ansatz": ["u"]}, "one of them"),
        ("u_t - u_xxt + u*u_x", {}, "multiplier_laws"),
        (["u_t + v_x"], {}, "v has no derivative in t"),
    ],
)
def test_errors_say_what_to_do(equation, options, message):
    with pytest.raises(fh.FastHomotopyError, match=message) as caught:
        fh.conservation_laws(equation, **options)
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize("weight", [0, -1])
def test_weights_that_are_not_positive_end_the_search(weight):
    with pytest.warns(UserWarning, match="total degree 3"):
        found = densities("u_t = u*u_x", weights={"u": weight}, rank=[0, -1, -2, -3])
    assert set(found) == {*expressions("u", "u**2", "u**3")}


def test_flux_of_a_given_density():
    assert fh.flux("u^2", KDV) == (se.sympify("2*u**3/3 + 2*u*u_xx - u_x**2"),)
    assert fh.flux("u_t^2 + u_x^2 - 2*cos(u)", "u_tt - u_xx + sin(u)") == (se.sympify("-2*u_x*u_t"),)
    with pytest.raises(fh.NotExactError, match=r"not conserved.*18\*u_x\*u_xx") as caught:
        fh.flux("u^3", KDV)
    assert caught.value.euler == (se.sympify("18*u_x*u_xx"),)


@pytest.mark.parametrize(
    ("equations", "axes", "options", "count", "known"),
    [
        (["u_t + u_x + u*u_x - u_xxt"], "x", {"order": 2}, 3, ["u_xt - u**2/2"]),
        (["u_t - u_xxt + 3*u*u_x - 2*u_x*u_xx - u*u_xxx"], "x", {"order": 2}, 3, ["u"]),
        (["u_xt - sin(u)"], "x", {"order": 1, "degree": 1, "explicit": 1}, 3, ["u_t"]),
        (["u_xt + u_x**2 + u*u_xx + u_xxxx + u_yy"], "xy", {"order": 0, "degree": 0, "explicit": 1}, 4, ["x"]),
        ([KDV], "x", {"order": 4, "degree": 3}, 4, ["u_xx + u**2/2"]),
        (["u_t - v_x", "v_t - u*u_x"], "x", {"order": 1, "degree": 1}, 3, ["v", "u"]),
        (["u_t + u*u_x + v*u_y + p_x", "v_t + u*v_x + v*v_y + p_y", "u_x + v_y"], "xy", {}, 4, ["1", "0", "u"]),
    ],
)
def test_multipliers(equations, axes, options, count, known):
    jets = Jets(axes + "t", "u v p")
    laws = fh.multiplier_laws(equations, **options)
    assert len(laws) == count
    for law in laws:
        combination = se.Add(*[q * se.sympify(e) for q, e in zip(law.multipliers, equations, strict=True)])
        assert vanishes(jets.divergence([*law.flux, law.density]) - combination) and law.verify()
    assert tuple(expressions(*known)) in [law.multipliers for law in laws]
