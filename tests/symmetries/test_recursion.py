import pytest
import symengine as se
import sympy as sp
from reference import Jets, vanishes

import fasthomotopy as fh

J = Jets("xt", "u v h")


def equations(rates):
    return [f"{name}_t = {rate}" for name, rate in rates.items()]


def is_symmetry(Q, rates):
    """Without the library."""
    values = {name: se.sympify(rate) for name, rate in rates.items()}
    moves = dict(zip(rates, map(se.sympify, Q), strict=True))

    def along(e, vector):
        return se.Add(*[e.diff(s) * J.D(vector[name], 0, k[0]) for s, (name, k) in J.jets(e).items()])

    return all(vanishes(along(moves[u], values) - along(values[u], moves), 1) for u in rates)


@pytest.mark.parametrize(
    ("equation", "known"),
    [
        ("u_t + a*u*u_x + b*u_xxx", "D^2 + 2*a*u/(3*b) + a*u_x/(3*b)*D^-1"),
        ("u_t = u_xxx + 6*u*u_x + 6*u^2*u_x", "D^2 + 4*u + 4*u^2 + 2*u_x*D^-1*(1 + 2*u)"),
        ("u_t = u_xxx + 3*u_x^2", "D^2 + 4*u_x - 2*D^-1*u_xx"),
        ("u_t = u_xx + 2*u*u_x", "D*(D + u)*D^-1"),
        ("u_t = u_xx + u_x^2", "D + u_x"),
        ("u_t = u_xx + x*u", "D - t"),
        ("u_t = u^3*u_xxx", "u^3*D^3*u*D^-1*u^-2"),
        ("u_t = (u_x/u^2)_x", "D^2*u^-1*D^-1"),
        ("u_t = u_x", "D"),
        ("u_t = u*u_x", "D*u_x^-1"),
        ("u_t = u_xxx + 6*u*u_x + 2*v*v_x, v_t = 2*(u*v)_x", "[[D^2 + 4*u + 2*u_x*D^-1, 2*v], [2*D*v*D^-1, 0]]"),
    ],
)
def test_known_operators(equation, known):
    assert fh.recursion_operator(equation) == known


@pytest.mark.parametrize(
    ("rates", "order"),
    [
        ({"u": "u_xxxxx + 10*u*u_xxx + 25*u_x*u_xx + 20*u**2*u_x"}, 7),
        ({"u": "u_xxx - u_x**3/8 + (a*exp(u) + b*exp(-u))*u_x"}, 3),
        ({"u": "u_xxx - 3*u_xx**2/(2*u_x) + (u**3 + a*u + b)/u_x"}, 5),
        ({"u": "v_x", "v": "u_x + u_xxx + 2*u*u_x"}, 5),
        ({"u": "u_xx + 2*u*v*u_x + u**2*v_x", "v": "-v_xx + 2*u*v*v_x + v**2*u_x"}, 2),
        ({"u": "3*v*v_x", "v": "2*v_xxx + 2*u*v_x + u_x*v"}, 7),
        ({"u": "u_xx - 2*v*u_x**2/(1 + u*v)", "v": "-v_xx + 2*u*v_x**2/(1 + u*v)"}, 2),
        ({"u": "u_xxx + 6*u*u_x", "v": "v_xxx + 6*u*v_x + 6*u_x*v"}, 3),
    ],
)
def test_it_maps_translation_to_a_higher_symmetry(rates, order):
    Q = fh.recursion_operator(equations(rates))([f"{name}_x" for name in rates])
    assert is_symmetry(Q, rates) and not is_symmetry([q + se.Symbol("u_xx") for q in Q], rates)
    assert max(k[0] for q in Q for _, k in J.jets(q).values()) == order


def test_shallow_water_has_one_with_rational_coefficients():
    rates = {"u": "-u*u_x - h_x", "h": "-h*u_x - u*h_x"}
    R = fh.recursion_operator(equations(rates), dependent="u h")
    Q = R(["1 - t*u_x", "-t*h_x"])
    assert any(Q) and is_symmetry(Q, rates)


def test_a_complex_operator_keeps_a_symmetry_real():
    R = fh.recursion_operator("I*u_t + u_xx + 2*abs(u)^2*u")
    first, second = R("u_x")
    assert fh.pack(first, complex="u") == fh.pack("I*u_xx + 2*I*u^2*conjugate(u)", complex="u")
    assert fh.pack(second, complex="u") == fh.pack("-I*conjugate(u_xx) - 2*I*u*conjugate(u)^2", complex="u")


def test_a_second_time_derivative_adds_a_column():
    equation = "u_tt = u_xx - sin(u)"
    Q, rate = fh.recursion_operator(equation)(["u_x", "u_xt"])
    assert se.Symbol("u_xxx") in Q.free_symbols and fh.is_symmetry(Q, equation)
    assert fh.pack(rate) == fh.on_solutions(fh.total_derivative(fh.pack(Q, "x t"), "t"), equation)


def test_sympy_functions_come_back():
    x, t = sp.symbols("x t")
    u = sp.Function("q")(x, t)
    R = fh.recursion_operator(sp.Eq(u.diff(t), u.diff(x, 2) + 2 * u * u.diff(x)))
    assert (R.local, R.tails) == ((((u, 1),),), (((u.diff(x),), (1,)),))
    assert R(u.diff(x)) == (u.diff(x, 2) + 2 * u * u.diff(x),)


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("u_t = u_xxx + u^3*u_x", "operators to rank 12.*so there is none without t"),
        ("u_xt = sin(u)", "evolution equations"),
        ("u_t = u_xx + u_yy", "one continuous space variable"),
        ("u_t(n) = u(n)*(u(n+1) - u(n-1))", "lattice"),
    ],
)
def test_refusals_name_the_cause(equation, cause):
    with pytest.raises(fh.UnsupportedError, match=cause):
        fh.recursion_operator(equation)


def test_giving_up_is_not_none():
    with pytest.raises(fh.UnsupportedError, match="given up.*effort") as caught:
        fh.recursion_operator("u_t = u_xxxxx + 5*u*u_xxx + 5*u_x*u_xx + 5*u^2*u_x", effort=1e-4)
    assert "there is none" not in str(caught.value)
