"""Lattices in every spelling."""

import pickle

import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh
from fasthomotopy.io.read import read

n, m = sp.symbols("n m", integer=True)
t, k = sp.symbols("t k")
u, v = sp.symbols("u v", cls=sp.Function)
U = sp.IndexedBase("U")


@pytest.mark.parametrize(
    "text",
    [
        "u_t = u(n)*(u(n+1) - u(n-1))",
        "u_t(n) - u*u(1 + n) + u*u(-1 + n)",
        "u_t[n] = u[n](u[n+1] - u[n-1])",
        r"\dot u_n = u_n(u_{n+1} - u_{n-1})",
        r"\dot{u}_{n} = u_nu_{n+1} - u_nu_{n-1}",
        "u_n' = uₙ(uₙ₊₁ − uₙ₋₁)",
        r"\frac{du_n}{dt} = u_n(t) (u_{n+1}(t) - u_{n-1}(t))",
        "u_{n,t} = u_n (u_{n+1} - u_{n-1})",
        "u[n]'[t] == u[n][t] (u[n + 1][t] - u[n - 1][t])",
        "D[u[n, t], t] == u[n, t] (u[n + 1, t] - u[n - 1, t])",
        "Subscript[u, n]'[t] == Subscript[u, n][t] (Subscript[u, n + 1][t] - Subscript[u, n - 1][t])",
    ],
)
def test_spellings_of_the_volterra_lattice(text):
    f = fh.pack(text)
    assert (f.independent, f.dependent) == (("n", "t"), ("u",))
    assert f.to_symengine() == se.expand(se.sympify("u_t(n) - u(n)*(u(n + 1) - u(n - 1))"))


@pytest.mark.parametrize(
    ("text", "discrete", "plain", "independent"),
    [
        ("u_{n+1,m} - u_{n,m}", None, "u(n + 1, m) - u(n, m)", "n m"),
        ("p_n^2 + e^{q_n - q_{n+1}}", None, "p(n)**2 + exp(q(n) - q(n + 1))", "n"),
        ("n*u(n - 1)*(-1)^n", None, "n*u(n - 1)*(-1)**n", "n"),
        ("u_{n+1,xx} - u^2_n", None, "u_xx(n + 1) - u(n)**2", "n x"),
        ("u_{1,n+1} - u_{2,n}", None, "u_1(n + 1) - u_2(n)", "n"),
        ("V(u[n+1] - u[n])", None, "V(u(n + 1) - u(n))", "n"),
        ("u(x + 1) - u(x)", None, "u(x + 1) - u(x)", "x"),
        ("u_n^2", "n", "u(n)**2", "n"),
        ("u_j^{n+1} - u^n_{j-1}", "j n", "u(j, n + 1) - u(j - 1, n)", "j n"),
        # No lattice.
        ("g(n + 1)*u_x", None, "g(n + 1)*u_x", "x"),
        ("u_t + u_x(c + 1)", None, "u_t + u_x*c + u_x", "x t"),
    ],
)
def test_what_is_a_site(text, discrete, plain, independent):
    f = fh.pack(text, discrete=discrete)
    assert (f.to_symengine(), " ".join(f.independent)) == (se.sympify(plain), independent)


@pytest.mark.parametrize(
    ("f", "cause"),
    [
        ("u(n + 1/2)*u - u(n - 1/2)", "between the sites"),
        ("u(n + k) - u(n)", "not an integer"),
        ("u(2n) - u(n + 1)", "not an integer"),
        (u(n + k) - u(n + 1), "not an integer"),
        ("u_n*u_m", "a constant, a site or a derivative"),
        ("u_{n+1,m} - u_{m,n}", "a name or a site"),
        (sp.Symbol("u_n") - u(n + 1), "a name or a site"),
        ("u(n + 1, m) - u(m, n)", "has the indices"),
        ("u_j^{n+1} - u_j^n + u_{j+1}^n", "power or an index"),
        ("u_t + u_x(n + 1)u^n", "product or a site"),
        ("u^2(n + 1) - u(n)", "a product, a power"),
        (r"\dot u_n = au_{n+1}", "one variable or"),
    ],
)
def test_refused(f, cause):
    with pytest.raises(fh.InputError, match=cause):
        fh.pack(f)


def test_a_discrete_variable_has_no_derivative():
    with pytest.raises(fh.InputError, match="discrete"):
        fh.pack(u(n).diff(n), discrete=[n])
    with pytest.raises(fh.InputError, match="discrete"):
        fh.pack(fh.pack("u_x"), discrete="x")


@pytest.mark.parametrize("f", ["u(n + 10^9) - u(n)", "u_{n+9^9^9}", u(n + 10**9) - u(n)])
def test_a_far_site_meets_a_limit(f):
    with pytest.raises(fh.LimitError):
        fh.integrate(f)


@pytest.mark.parametrize("F", [u(n, t).diff(t) * v(n - 1, t), n * U[n] * U[n + 2], u(1, n) * u(2, n + 1)])
def test_callers_form_comes_back(F):
    assert fh.integrate(F.subs(n, n + 1) - F, n) == F
    assert pickle.loads(pickle.dumps(fh.pack(F))).to_sympy() == F


def test_a_shifted_coefficient_is_an_arbitrary_function():
    c = sp.Function("c")
    assert fh.euler_operator(c(n + 1) * c(n) * u(n + 1, t) ** 2) == (2 * c(n) * c(n - 1) * u(n, t),)
    assert fh.pack("c_{n-1} c_n u_{n+1,m}").to_symengine() == se.sympify("c(n - 1)*c(n)*u(n + 1, m)")
    with pytest.raises(fh.UnsupportedError, match="every independent variable"):
        fh.pack(c(n + 1) * u(n, t), dependent=[c, u])


def test_output_reads_back():
    f = fh.pack("u_t(n + 1, m)*conjugate(v(n, m - 2))/(1 + n*u(n, m))")
    for written in (f.to_text(), f.to_text("mathematica"), f.to_symengine(), f.to_sympy()):
        assert not len(fh.pack(written) - f)


def test_sites_keep_their_order_whatever_that_of_the_variables():
    assert fh.invert_divergence("u(n + 1, m) - u(n, m)", "m n") == (0, se.sympify("u(n, m)"))


def test_one_variable_may_be_known_to_step_and_the_others_found():
    ((f,),), _ = read(["u(n, m)"], stepping="m")
    assert f.space.signature.discrete == ("n", "m")
    with pytest.raises(fh.ParseError, match="a name or a site"):
        read(["u_{n,m}"], stepping="m")


def test_a_packed_expression_lends_its_lattice():
    assert fh.pack("u(n + 1)") * "u_n" == "u(n)*u(n + 1)"
