"""The invariants of maps, checked along exact orbits, and first integrals that need more than small polynomials."""

import pytest
import sympy as sp

import fasthomotopy as fh

n = sp.Symbol("n")
VALUES = {"a": sp.Rational(3, 7), "b": sp.Rational(5, 3), "r": 4}


@pytest.mark.parametrize(
    ("step", "order", "count"),
    [
        ("(a + x(n+1))/x(n)", 2, 1),
        ("2*a*x(n+1)/(1 + x(n+1)**2) - x(n)", 2, 1),
        ("(a + x(n+1) + x(n+2))/x(n)", 3, 2),
        ("5*(x(n+1) - 2)*(x(n+1) - 3)/((x(n+1) - 1)*(x(n+1) - 5)*x(n))", 2, 1),
        ("(x(n+4)*x(n+1) + x(n+2)*x(n+3))/x(n)", 5, 2),
        ("r*x(n)/(1 + x(n))", 1, 1),
        ("(n + 1)*x(n)/(n + 2)", 1, 1),
        ("5*x(n+1) - 6*x(n) + 1", 2, 2),
        ("r*x(n)*(1 - x(n))", 1, 0),
        ("1 - a*x(n+1)**2 + b*x(n)", 2, 0),
    ],
)
def test_invariants_keep_their_values_along_an_orbit(step, order, count):
    laws = [law for law in fh.find_laws(f"x(n+{order}) = {step}") if not law.conditions]
    orbit = [sp.Rational(7 + k * k, 11) for k in range(order)]

    def at(e, site):
        return sp.sympify(str(e)).subs(n, site).replace(sp.Function("x"), orbit.__getitem__).subs(VALUES)

    for site in range(3):
        orbit.append(at(step, site))
    assert len(laws) == count
    for law in laws:
        assert law.flux == () and len({at(law.density, site) for site in range(4)}) == 1 and law.verify()


def test_the_multiplier_of_an_invariant_makes_an_identity():
    lyness = fh.pack("u(n+1)*u(n-1) - a - u(n)")
    (law,) = fh.find_laws(lyness)
    assert fh.shift(law.density, "n") - law.density == law.multipliers[0] * lyness


@pytest.mark.parametrize(
    ("equations", "condition"),
    [
        ("x(n+1)*x(n-1) = c*(x(n) - 2)*(x(n) - 3)/((x(n) - 1)*(x(n) - 5))", "c - 5"),
        ("x(n+1) = y(n), y(n+1) = -b*x(n) + a*y(n)/(1 + y(n)^2)", "b - 1"),
        ("x_tt + k*x_t + sin(x)", "k"),
    ],
)
def test_special_values(equations, condition):
    (law,) = fh.find_laws(equations)
    assert list(map(sp.sympify, law.conditions)) == [sp.sympify(condition)] and law.verify()


def test_an_implicit_integrator_keeps_the_quadratic_integrals():
    x, y, z = (f"({name}(n+1) + {name}(n))" for name in "xyz")
    laws = fh.find_laws(f"x(n+1) - x(n) = {y}*{z}, y(n+1) - y(n) = -2*{z}*{x}, z(n+1) - z(n) = {x}*{y}")
    assert len(laws) == 2 and all(law.verify() for law in laws)


def test_a_map_says_that_its_index_is_its_time():
    assert "time: n" in fh.find_laws("x(n+1) = 4*x(n)*(1 - x(n))").searched


def test_an_ansatz_for_a_map():
    (law,) = fh.conservation_laws("w(n+1) = 1/w(n)", ansatz=["w(n)", "1/w(n)", "w(n)^2"])
    assert fh.pack(law.density, discrete="n") == "w(n) + 1/w(n)" and law.verify()


def test_a_long_chain_has_its_energy():
    size = 45
    ring = [f"q{i}_tt = (q{(i + 1) % size} - q{i})^3 - (q{i} - q{(i - 1) % size})^3" for i in range(size)]
    assert any(sp.cancel(sp.sympify(law.multipliers[7]) / sp.Symbol("q7_t")).is_number for law in fh.find_laws(ring))


def test_a_constrained_system_has_its_energy():
    laws = fh.find_laws("x_tt = l*x, y_tt = l*y, z_tt = l*z - 1, x^2 + y^2 + z^2 = 1", dependent="x y z l")
    assert {str(law.multipliers[2]) for law in laws} == {"0", "2*z_t"} and all(law.verify() for law in laws)


@pytest.mark.parametrize(
    ("equations", "count"),
    [
        (["q0_t = -k1*q0", *(f"q{i}_t = k{i}*q{i - 1} - k{i + 1}*q{i}" for i in range(1, 8))], 8),
        ("x_t = -a*x + b*y + 1, y_t = a*x - b*y - c*y + d*z, z_t = c*y - e*z", 1),
    ],
)
def test_a_linear_system_is_complete(equations, count):
    laws = fh.find_laws(equations)
    assert laws.complete and len(laws) == count and laws[-1].verify()


@pytest.mark.parametrize(
    ("equations", "multipliers"),
    [
        ("x_t = sqrt(2)*z*x, y_t = -z*x, z_t = x^2 + y^3", "1, sqrt(2), 0"),
        ("x_t = I*z, y_t = -z, z_t = sin(x*y)", "I, -1, 0"),
    ],
)
def test_algebraic_coefficients(equations, multipliers):
    (law,) = fh.find_laws(equations)
    assert ", ".join(map(str, law.multipliers)) == multipliers


def test_floats_give_coefficients_near_one():
    t = sp.Symbol("t")
    a, b = (sp.Function(name)(t) for name in "ab")
    law = fh.find_laws([a.diff(t) + 1.2345678901 * a * b, b.diff(t) - 0.7654321987 * a * b])[0]
    assert abs(law.density.coeff(a) - 0.62) < 1e-3 and law.density.coeff(b) - 1 == 0 and law.verify()


def test_giving_up_is_recorded():
    laws = fh.find_laws("x_t = y*z, y_t = -x*z, z_t = x*y", effort=1e-4)
    assert not laws.complete and not laws.stages[0].finished and "given up" in laws.searched
