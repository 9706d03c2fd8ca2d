"""What people paste from papers and programs, beside its plain spelling."""

from itertools import product

import pytest
import sympy as sp

import fasthomotopy as fh
from fasthomotopy.api.system import System

pytestmark = pytest.mark.filterwarnings("error::fasthomotopy.errors.FastHomotopyWarning")

ROTATION, WAVE, HEAT = "x_t - y, y_t + x", "u_t - v_x, v_t - u_x", "u_t - u_xx"


def equations(text, independent=None):
    system = System(text, independent, None, "t")
    system.packed = True
    return [f.to_text() for f in system.answers(system.given)]


SYSTEMS = {
    ROTATION: [
        r"\begin{align} \dot x &= y & \dot y &= -x \end{align}",
        r"\begin{array}{rcl} \dot x &=& y \\[1ex] \dot y &=& -x & \text{force} \end{array}",
        r"\dot x = y \quad \dot y = -x \tag{4}",
        r"\frac{d}{dt}\begin{pmatrix}x\\y\end{pmatrix} = "
        r"\begin{pmatrix}0&1\\-1&0\end{pmatrix}\begin{pmatrix}x\\y\end{pmatrix}",
        r"(\dot x, \dot y)^T = (y, -x)^T",
        r"\frac{dx(t)}{dt} = y(t), \frac{dy(t)}{dt} = -x(t)",
        r"x'[t] \[Equal] y[t] && (y^\[Prime])[t] == -x[t]",
        "{x'[t], y'[t]} == {y[t], -x[t]}",
        "D(x) ~ y, D(y) ~ -x",
        "sol = DSolve[{x'[t] == y[t], y'[t] == -x[t]}, {x, y}, t];",
        "dsolve({diff(x(t), t) = y(t), diff(y(t), t) = -x(t)});",
        "der(x) = y; der(y) = -x;",
        r"(P) \quad \Bigg\{ \begin{array}{l} \dot x = y & (a) \\ \dot y = -x & [2] \end{array}",
        r"\be \dot x = y \;\; \dot y = -x \ee",
    ],
    WAVE: [
        r"\left\{ \begin{array}{l} u_t = v_x \\ v_t = u_x \end{array} \right.",
        r"$u_t = v_x$ and $v_t = u_x$",
        r"\text{mass:}\quad u_t = v_x, \\ \text{momentum:}\quad v_t = u_x.",
        "(u, v)_t = (v, u)_x",
        'eq = PDE({"u": "d_dx(v)", "v": "d_dx(u)"})',
        "restart: eq1 := diff(u(x,t),t) = diff(v(x,t),x): eq2 := diff(v(x,t),t) = diff(u(x,t),x): sys := {eq1, eq2};",
    ],
    HEAT: [
        r"u_t = u_{xx} \qquad (2.3)",
        "(1.1) u_t = u_xx   (2)",
        r"u_t = u_{xx}, \quad 0 < x < L, \quad a, b > 0, \quad \sigma = \pm 1, \quad p = 1, 2",
        r"u_t = u_{xx} \quad \text{for all } (x, t) \in \Omega \times (0, T], \quad u = u(x, t)",
        r"{\displaystyle {\frac {\partial u}{\partial t}}={\frac {\partial ^{2}u}{\partial x^{2}}}.}",
        r"{\partial u \over \partial t} = \frac{{{\partial ^2}u}}{{\partial {x^2}}}",
        r"\pdv{u}{t} = \underbrace{\pdv[2]{u}{x}}_{\text{diffusion}}",
        r"(\partial_t - \partial_x^2) u = 0",
        "(D_t - D_x^2) u",
        "∂tu = ∂xxu",
        r"\begin{align} u_t - \\ - u_{xx} = \\ = 0 \; \forall t > 0 \quad {\rm in}~\Omega \end{align}",
        r"u_t = u_{xx}, \text{ where } u \text{ is the temperature}",
        "dt(u) = dx(dx(u))",
        "u.dt - u.dx2",
        "d(u, t) = d2_dx2(u)",
        "Dt(u(t, x)) ~ Dxx(u(t, x))",
        "In[1]:= eqn = (u^(0,1))[x, t] == D[u[x, t], x, x];",
    ],
    "u_t + u*u_x": [r"u_t + f (u)_x = 0, \quad f(u) = \frac{u^2}{2}", r"u_t + c u_x = 0 \text{ where } c = u"],
    "u_tt + u_x*u_t + 2*u*u_xt + u*u_x^2 + u^2*u_xx": [r"(\partial_t + u\partial_x)^2 u"],
    "m_t + u*m_x, m - u + u_xx": [r"m_t + u m_x = 0, \quad m := (1 - \partial_x^2) u"],
    "x_t - sigma*(y - x), y_t + y*(c - d*x)": [r"\dot x = \sigma(y - x), \frac{dy}{dt} = -y(c - dx)"],
    "x_t - x*(1 - y), y_t + y*(1 - x)": ["x' = x(1 - y); y' = -y(1 - x)"],
    "x_tt - cos(omega*t)*x": [r"\ddot x = \cos\omega t \, x"],
    "y_tttt + y_tt": ["y^{(4)} + y''", "y^{iv} + y''"],
    "q_1_tt + k_minus1*q_1": ["q''_1 + k_{-1} q_1"],
    "A_t + k*A*B, B_t + k*A*B": [r"\frac{d[A]}{dt} = -k[A][B], \frac{d[B]}{dt} = -k[A][B]"],
    "u_tt - c(x)^2*u_xx": ["u_{tt} = c^2(x) u_{xx}"],
    "u_t(j) - (u(j + 1) - u(j))/Deltax^2": [r"\dot u_j = \frac{u_{j+1} - u_j}{\Delta x^2}, \quad j = 1, \dots, N"],
}


@pytest.mark.parametrize(("plain", "pasted"), [(plain, text) for plain, texts in SYSTEMS.items() for text in texts])
def test_equations(plain, pasted):
    assert equations(pasted) == equations(plain)


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        (r"u_t = (1 + \Delta)^2 u", "u_t - u - 2*u_xx - 2*u_yy - u_xxxx - 2*u_xxyy - u_yyyy"),
        (r"u_t + \Delta u_x", "u_t + u_xxx + u_xyy"),
        ("dt(u) - lap(u) + grad(u)@grad(u)", "u_t - u_xx - u_yy + u_x^2 + u_y^2"),
        ("∂u/∂t = divergence(u*gradient(u)) - gradient_squared(u)", "u_t - u*u_xx - u*u_yy"),
        ("u_t + x[0]*u.dx(1) + Dx(u, 0) + grad(u)[1]", "u_t + x*u_y + u_x + u_y"),
        (r"u_t = \operatorname{div}(u \operatorname{grad} u)", "u_t - (u*u_x)_x - (u*u_y)_y"),
        ("u_t = Delta*u", "u_t - u*Delta"),
    ],
)
def test_with_space_variables(pasted, plain):
    assert equations(pasted, "x y") == equations(plain, "x y")


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        (r"\mathcal{L} = T - V = \dot q^2/2 - q^4 \qquad (3)", "q_t^2/2 - q^4"),
        (r"L = T - V, \quad T = \frac12 m\left(\dot r^2 + \dot y^2\right), \quad V = k/r", "m*(r_t^2 + y_t^2)/2 - k/r"),
        (r"L(\theta, \dot\theta) = \dot\theta^2 - mgl(1 - \cos\theta)", "theta_t^2 + m*g*l*cos(theta)"),
        ("T := m__p*diff(q(t), t)^2: V := q(t)^4: L := T - V:", "m_p*q_t^2 - q^4"),
        ("_1 = u_x^2 + 1\n_2 = sqrt(_1)\n_1*_2", "(u_x^2 + 1)^(3/2)"),
        (r"S[u] = \frac12 \int_{-\infty}^{\infty} \int (u_t^2 - u_x^2) \, dx \, dt", "(u_t^2 - u_x^2)/2"),
        (r"J[y] = \int_a^b \sqrt{1 + y^{\prime 2}} \, dx", "sqrt(1 + y_x^2)"),
        (r"\int_0^T y'^2 dt", "y_t^2"),
        (r"E = \int_0^\infty u_r^2 r \, dr", "r*diff(u, r)^2"),
        (r"H = \sum_n (u_{n+1} - u_n)^2", "(u(n + 1) - u(n))^2"),
        (r"\int_0^u g(s) \, ds", "Integral(g(s), (s, 0, u))"),
        ("int(diff(q(t), t)^2, t = 0..T)", "q_t^2"),
        (r"\dot{a}^2_1 + \sin^2 a_1 \, \dot{x}^2(t)", "a_1_t^2 + sin(a_1)^2*x_t^2"),
        ("(dy(x)/dx)^2 + {y'}^2(x) + y^{''} y(x)", "y_x^2"),
        (r"\dot\theta^2(t) + \dot\phi^2 \sin\theta", "theta_t^2 + phi_t^2*sin(theta)"),
        (r"(1) \quad L == \sqrt{u}_x^2", "u_x^2/(4*u)"),
        ("D(sin)(u(x))", "cos(u)"),
        ("log[2](u(x))*Log10[u(x)]", "log(u)^2/log(2)/log(10)"),
        ("Derivative[1][Sin][u[x]] + Abs'[u[x]]", "cos(u) + sign(u)"),
    ],
)
def test_lagrangians(pasted, plain):
    assert fh.euler_operator(pasted) == fh.euler_operator(plain)


def test_packing_warns_that_a_head_is_no_side_of_an_equation():
    with pytest.warns(fh.FastHomotopyWarning, match=r"write H - \(...\) for an equation"):
        assert fh.pack("H = u_x") == "u_x"
    assert fh.pack("H := u_x") == fh.pack(r"\mathcal{H} = u_x") == "u_x"
    assert fh.pack("H = u_x", dependent="H u") == "H - u_x"


def test_a_subscript_on_a_name_that_is_not_declared():
    with pytest.raises(fh.ParseError, match="b is not in `dependent`"):
        fh.euler_operator("u_x*b_x", dependent="u")
    with pytest.raises(fh.ParseError, match="b is not in `dependent`"):
        fh.integrate("b*u_x + b_x*u", "x", dependent="u")
    with pytest.warns(fh.FastHomotopyWarning, match="h_x is read as a constant"):
        assert str(fh.integrate("u_x/h_x", "x", dependent="u")) == "u/h_x"
    with pytest.warns(fh.FastHomotopyWarning, match="c_x is read as a constant"):
        assert str(fh.integrate("c_x*u_x", dependent="u")) in ("c_x*u", "u*c_x")


def test_the_latex_of_sympy():
    x = sp.Symbol("x")
    u, f = sp.Function("u")(x), sp.Function("f")
    e = f(u**2 + 1).diff(x) + u**2 * u.diff(x, 2) + sp.Integral(f(x), (x, 0, u))
    assert fh.pack(sp.latex(e)).to_text() == fh.pack(e).to_text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"u_t = \begin{cases} u_x & u > 0 \\ 0 & u < 0 \end{cases}", "by cases"),
        (r"u_t = \begin{vmatrix} u & v \\ u_x & v_x \end{vmatrix}", "determinant"),
        (r"\begin{tikzcd} u_t \end{tikzcd}", "environment tikzcd"),
        (r"u_t = u_{xx} \\ u u_x", "not joined"),
        (r"u_t = u_{xx} = v", "chain of equalities"),
        (r"u_t = v_x, v_t + u_x \geq 0", "inequality"),
        (r"u_t = u_{xx} + \text{higher terms}", "words inside"),
        (r"u_t = u_{xx} + O(\epsilon^2)", "not given"),
        (r"u_t = \mathcal{H} u_{xx}", "another font"),
        (r"\partial_t \mathbf{u} = 0", "marks a vector"),
        (r"u_t = \Delta u", "needs the space variables"),
        (r"u_t = (1 - \partial_x^2)^{-1} u_x", "not local"),
        ("u_t = D_x^(-1)(u_yy)", "not local"),
        (r"u_t = (u\partial_x + \partial_x u) u", "composition"),
        (r"u_t = \int_\Omega u \, dx", "not local"),
        (r"\dot u = \sum_{i=1}^3 u_i", "write out its terms"),
        (r"u^+_t = u^+_x", "raised sign"),
        (r"\begin{pmatrix} u \\ v \end{pmatrix}_t = u", "shape"),
        (r"u'[t] == \[CirclePlus] u[t]", "CirclePlus"),
        ("dt(u) = lap(u)", "name the space variables"),
        ("u_t = hilbert_transform(u_xx)", "looks like an operator"),
        ("the heat equation u_t = u_xx", "word 'the'"),
        ("u_t = k*uxx", "constant or a derivative"),
        (r"u_t = D_t^\alpha u", "not local"),
        (r"u_t = \frac{d^n u}{dx^n}", "whole number"),
        ("u_t = u*dudx", "constant or a derivative of u"),
        ("u_ddot = -u", "constant or a derivative of u"),
        ("u_t = oo*u", "no number"),
        ("u_t = 0,5*u_xx", "decimal point"),
        ("u_t = a*u, a = b + u, b = a + u", "defined by itself"),
        (r"\dot t = x, \dot x = t", "not time"),
    ],
)
def test_refused_by_name(text, cause):
    with pytest.raises((fh.ParseError, fh.UnsupportedError), match=cause):
        equations(text)


@pytest.mark.parametrize(
    "text",
    [
        r"\int_\Omega u^2 dx + \int_{\partial\Omega} u^3 dx",
        r"\int_0^1 u_x^2 dx + \int_1^2 u^2 dx",
        r"\left(\int_0^1 u_x^2 dx\right)^2",
        r"\int_0^1 u^2 dx \int_0^1 u_x^2 dx",
        "inner(grad(u), grad(u))*dx + u*ds",
    ],
)
def test_what_has_no_one_integrand(text):
    with pytest.raises((fh.ParseError, fh.UnsupportedError)):
        fh.euler_operator(text, "x y")


def test_only_a_lagrangian_or_a_density_may_be_an_integral():
    with pytest.raises(fh.UnsupportedError, match="not local"):
        fh.total_derivative(r"\int u \, dx", "x")
    assert fh.flux(r"M = \int u \, dx", HEAT) == fh.flux("u", HEAT)


def test_an_equation_in_a_list_keeps_its_left_side():
    with pytest.warns(fh.FastHomotopyWarning, match="minus the right side"):
        assert equations(["H = u_t^2 + u^2"]) == equations("H - u_t^2 - u^2")


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{cases} u_t = u_{xx} & \text{in } \Omega \\ u = 0 & \text{on } \partial\Omega \end{cases}",
        r"u_t = u_{xx}, \quad u(x, 0) = u_0(x), \quad u_x(0, t) = u_x(L, t)",
        r"u_t = u_{xx}, \quad u|_{t=0} = g",
        "{D[u[x, t], t] == D[u[x, t], x, x], u[x, 0] == Sin[x]}",
    ],
)
def test_initial_and_boundary_values_are_left_out(text):
    with pytest.warns(fh.FastHomotopyWarning, match="left out"):
        assert equations(text) == equations(HEAT)


def test_one_equation_has_one_unknown():
    assert equations("q''[t] + k[t] q[t] == 0") == ["q*k(t) + q_tt"]
    assert len(fh.euler_operator("x'[t]^2 + k[t] x[t]")) == 2


def test_a_refusal_says_how_the_names_were_read():
    with pytest.raises(fh.NotExactError, match="dependent: u; constants: rho; arbitrary functions: g"):
        fh.integrate("rho*g(u)*u_xx")
    with pytest.raises(fh.ParseError, match="read as independent: x; dependent: u; constants: r, u_r"):
        fh.integrate("u_x + u_r/r")


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("rho_c*rho_x", "rho*rho_c"),
        ("T_m*T_x", "T*T_m"),
        ("u_a*u_x + u_b*v_x", "u*u_a + v*u_b"),
        ("(u_l - u_r)*u_x", "(u_l - u_r)*u"),
        ("u_tau*u_x + u_n*u_xx", "u_tau*u + u_n*u_x"),
        ("p_rr*u_x", "p_rr*u"),
        ("kq^2*q_x", "kq^2*q"),
        ("Du u_xx", "Du*u_x"),
        ("u_1*u_2x + u_x", "u_1*u_x + u"),
        ("abs(log(u))*u_xx + sign(log(u))*u_x^2/u", "abs(log(u))*u_x"),
        ("2*v_x*abs(v) + I*u_x", "v*abs(v) + I*u"),
    ],
)
def test_what_the_first_release_answered_gets_a_warning(text, answer):
    with pytest.warns(fh.FastHomotopyWarning):
        found = fh.integrate(text)
    assert sp.expand(sp.sympify(found) - sp.sympify(answer)) == 0


NAMES = ["a+b", "a b", "2a", "x'", "f(x)", r"\input{x}", "a%#$", "(*", "ux", "sin", "for", "x_0"]


@pytest.mark.parametrize(
    ("name", "style"),
    [*product([*NAMES, "a`b", "u_x"], ["text", "mathematica"]), *product(NAMES, ["latex"])],
)
def test_a_name_reads_back_as_one(name, style):
    x = sp.Symbol("x")
    text = fh.pack(sp.Symbol(name) ** 2 * sp.Function("u")(x).diff(x)).to_text(style)
    assert r"\input" not in text or style == "text"
    assert {symbol.name for symbol in fh.pack(text).to_sympy().free_symbols} == {
        "u_x~2" if (name, style) == ("u_x", "text") else name,
        "u_x",
    }
    assert len(fh.integrate(fh.pack(text))) == 1


@pytest.mark.parametrize("style", ["text", "mathematica"])
def test_odd_variables_read_back(style):
    x = sp.Symbol("x'")
    f = fh.pack(sp.Function("a b")(x).diff(x, 2) * sp.Function("c+")(x).diff(x))
    assert fh.pack(f.to_text(style)).to_text() == f.to_text()


def test_output_means_the_same_elsewhere():
    assert fh.pack("(x - x_0)*u").to_text("mathematica") == 'x*u[x] - Subscript["x", 0]*u[x]'
    for text in ("(f(u) - f(0))*u_x", "g(0)*u", "(x - x_0)*u_0*u"):
        assert fh.pack(fh.pack(text).to_text("mathematica")) == text
    assert fh.pack("e^2*exp(u)").to_text("latex") == r"\left(e\right)^{2} \exp\left(u\right)"
