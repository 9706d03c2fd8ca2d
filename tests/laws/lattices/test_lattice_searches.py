"""Conservation laws of lattices, checked on a ring of sites with SymEngine."""

import random
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
import symengine as se

import fasthomotopy as fh

TODA = {"u": "v(n-1) - v(n)", "v": "v(n)*(u(n) - u(n+1))"}
VOLTERRA = {"u": "u(n)*(u(n+1) - u(n-1))"}
BOGOYAVLENSKY = {"u": "u(n)*(u(n+1) + u(n+2) - u(n-1) - u(n-2))"}
BLASZAK_MARCINIAK = {"u": "w(n+1) - w(n-1)", "v": "u(n-1)*w(n-1) - u(n)*w(n)", "w": "w(n)*(v(n) - v(n+1))"}
ABLOWITZ_LADIK = {"u": "(a + u(n)*v(n))*(u(n+1) + u(n-1))", "v": "-(a + u(n)*v(n))*(v(n+1) + v(n-1))"}


def equations(rates):
    return [f"{name}_t(n) = {rate}" for name, rate in rates.items()]


def at_site(e, site):
    """With a symbol for each variable at each site."""
    text = re.sub(r"\b([uvw])\(([n\d +-]+)\)", lambda m: f"{m[1]}{se.sympify(m[2]).subs({'n': site})}", str(e))
    return se.sympify(text).subs({"n": site})


def assert_conserved(law, rates, site=20):
    density = at_site(law.density, site)
    states = [s for s in density.free_symbols if s.name[0] in rates]
    rate = sum(density.diff(s) * at_site(rates[s.name[0]], int(s.name[1:])) for s in states)
    balance = rate + density.diff(se.Symbol("t")) + at_site(law.flux[0], site + 1) - at_site(law.flux[0], site)
    point = {s: se.Rational(random.Random(s.name).randint(100, 900), 1009) for s in balance.free_symbols}
    assert abs(complex(balance.subs(point).n(53))) < 1e-9


def texts(laws):
    return [fh.pack(law.density, discrete="n").to_text() for law in laws]


@pytest.mark.parametrize(
    ("rates", "options", "ranks"),
    [
        (TODA, {}, [1, 2, 3]),
        (TODA, {"rank": range(1, 10)}, range(1, 10)),
        (TODA, {"rank": [3, 4, 5], "span": 1}, [3, 4]),
        (VOLTERRA, {"rank": range(1, 8)}, range(1, 8)),
        (VOLTERRA, {"rank": [1, 2], "span": 0}, [1]),
        (BOGOYAVLENSKY, {"rank": [3, 4]}, [3, 4]),
        (BLASZAK_MARCINIAK, {"rank": ["1/2", 1, "3/2", 2, 3, 4]}, [Fraction(1, 2), 1, 2, 3, 4]),
        (ABLOWITZ_LADIK, {"rank": [1, 2, 3], "weighted": "a"}, [1, 1, 2, 2, 3, 3]),
        ({"u": "u(n+1) - 2*u(n) + u(n-1)"}, {"rank": 1, "explicit": 1}, [1, 1]),
    ],
)
def test_laws_by_rank(rates, options, ranks):
    laws = fh.conservation_laws(equations(rates), **options)
    assert [law.rank for law in laws] == list(ranks) and laws.complete
    for law in laws:
        assert_conserved(law, rates)


def test_the_span_is_reported():
    laws = fh.conservation_laws(equations(VOLTERRA), rank=7)
    assert "span 6" in laws.searched and not fh.conservation_laws(equations(VOLTERRA), rank=7, span=5)


def test_weights():
    assert fh.scaling_weights(equations(TODA)) == {"n": 0, "t": 1, "u": 1, "v": 2}
    assert fh.scaling_weights(equations(TODA), weights={"u": 2}) == {"n": 0, "t": 2, "u": 2, "v": 4}
    assert fh.scaling_weights(equations(ABLOWITZ_LADIK), weighted="a", weights={"u": "1/4"})["v"] == Fraction(3, 4)


def test_branches():
    laws = fh.conservation_laws(["u_t = a*v(n-1) - v(n)", "v_t = v(n)*(b*u(n) - u(n+1))"], rank=[1, 2, 3])
    a, b = se.symbols("a b")
    assert [set(law.conditions) for law in laws] == [{a - 1}, {a * b - 1}, {a - 1, b - 1}]


def test_an_equation_given_at_another_site_and_an_executor():
    with ThreadPoolExecutor(1) as executor:
        laws = fh.conservation_laws("u_t(n+1) = u(n+1)*(u(n+2) - u(n))", rank=[1, 2], executor=executor)
    assert texts(laws) == texts(fh.conservation_laws(equations(VOLTERRA), rank=[1, 2]))
    assert all(law.verify() for law in laws)


def test_several_and_mixed_variables():
    wave = "u_tt = a*(u(n+1,m) + u(n-1,m) + u(n,m+1) + u(n,m-1) - 4*u(n,m)) - u(n,m)^3"
    (energy,) = fh.conservation_laws(wave, rank=4, weighted="a")
    assert len(energy.density.args) == 5 and len(energy.flux) == 2 and energy.verify()
    chain = "u_t = u_xxx(n) + u(n)*u_x(n) + a*(u_x(n+1) + u_x(n-1))"
    laws = fh.conservation_laws(chain, rank=[2, 4, 6], weighted="a", weights={"x": 1})
    assert texts(laws)[2] == "u(n)**3 + 6*a*u(n)*u(n + 1) - 3*u_x(n)**2" and all(law.verify() for law in laws)


def test_ansatz_and_flux():
    laws = fh.conservation_laws(equations(VOLTERRA), ansatz=["log(u(n))", "u(n+1)", "u(n)", "u(n)^3"])
    assert texts(laws) == ["log(u(n))", "u(n + 1)"]
    assert fh.flux("u(n)^2/2 + v(n)", equations(TODA)) == (se.sympify("u(n)*v(n - 1)"),)
    with pytest.raises(fh.NotExactError, match="not conserved"):
        fh.flux("u(n)^2", equations(TODA))


@pytest.mark.parametrize(
    ("system", "options", "error", "message"),
    [
        ("u_t + u*u_x", {"span": 1}, fh.InputError, "no discrete variable"),
        (equations(TODA), {"weights": {"n": 1}}, fh.InputError, "a shift weighs 0"),
        (equations(TODA), {"rank": 40}, fh.LimitError, "candidate"),
        (equations(TODA), {"rank": 2, "span": 10**9}, fh.LimitError, "order"),
        ("u_t(n+1) + u_t(n) = u(n)^2", {}, fh.UnsuitableError, "not an evolution system"),
    ],
)
def test_refusals(system, options, error, message):
    with pytest.raises(error, match=message):
        fh.conservation_laws(system, **options)


@pytest.mark.parametrize(
    ("rates", "known"),
    [
        (VOLTERRA, ["log(u(n))", "u(n)", "(-1)^n*log(u(n))", "n*log(u(n)) + 2*t*u(n)"]),
        ({"u": "(1 + u(n)**2)*(u(n+1) - u(n-1))"}, ["atan(u(n))", "log(1 + u(n)^2)", "u(n)*u(n+1)"]),
        ({"u": "u(n)**2*(u(n+1) - u(n-1))"}, ["1/u(n)"]),
        ({"u": "1/(u(n+1) - u(n-1))"}, ["log(u(n) - u(n+2))", "1/((u(n) - u(n+2))*(u(n+1) - u(n+3)))"]),
        ({"u": "u(n)*(u(n+1) - u(n-1) - k)"}, ["exp(k*t)*u(n)"]),
        ({"u": "v(n)", "v": "exp(u(n-1) - u(n)) - exp(u(n) - u(n+1))"}, ["v(n)^2/2 + exp(u(n) - u(n+1))"]),
        ({"u": "v(n)", "v": "sin(u(n+1) - u(n)) - sin(u(n) - u(n-1))"}, ["v(n)^2/2 - cos(u(n+1) - u(n))"]),
        ({"u": "v(n)", "v": "v(n)*(exp(u(n+1) - u(n)) - exp(u(n) - u(n-1)))"}, ["v(n) + exp(u(n+1) - u(n))"]),
        (ABLOWITZ_LADIK, ["log(a + u(n)*v(n))", "u(n)*v(n+1)"]),
    ],
)
def test_unaided(rates, known):
    laws = fh.find_laws(equations(rates))
    for law in (law for law in laws if not law.conditions):
        assert_conserved(law, rates)
    found = [at_site(law.density, 20) for law in laws]
    for density in (at_site(text.replace("^", "**"), 20) for text in known):
        first = min(density.free_symbols, key=str)
        assert any(se.expand(f * density.diff(first) - density * f.diff(first)) == 0 != f.diff(first) for f in found)


def test_unaided_second_order_with_an_unknown_force():
    laws = fh.find_laws("u_tt = f(u(n+1) - u(n)) - f(u(n) - u(n-1))")
    assert len(laws) == 3 and "Integral" in str(laws[1].density) and all(law.verify() for law in laws)


def test_unaided_special_values():
    laws = fh.find_laws(["u_t = a*v(n-1) - v(n)", "v_t = v(n)*(u(n) - u(n+1))"])
    assert texts(laws)[0] == "log(v(n))" and not laws[0].conditions
    assert "u(n)" in texts(law for law in laws if law.conditions == (se.sympify("a - 1"),))


def test_densities_of_an_explicit_scheme():
    leapfrog = fh.pack("u(n, m + 1) - 2*u(n, m) + u(n, m - 1) - c*(u(n + 1, m) - 2*u(n, m) + u(n - 1, m))")
    terms = "u(n, m), u(n, m + 1), u(n, m)*u(n + 1, m + 1), u(n + 1, m)*u(n, m + 1)"
    mass, momentum = fh.conservation_laws(leapfrog, time="m", ansatz=terms)
    assert mass.density in ("u(n, m + 1) - u(n, m)", "u(n, m) - u(n, m + 1)")
    for law in (mass, momentum):
        assert law.verify() and fh.is_exact(law.multipliers[0] * leapfrog) and law.multipliers[0] != 0


def test_an_alternating_multiplier_is_not_a_constant():
    scheme = "u(n, m + 1) - u(n, m) + c*(u(n + 1, m)^2 - u(n - 1, m)^2)"
    laws = fh.multiplier_laws(fh.pack(scheme), time="m", ansatz=["1", "(-1)^n", "(-1)^m", "(-1)^(n + m)"])
    assert [law.multipliers[0] for law in laws] == ["1", "(-1)^n"]
