"""The rule for names in text: what is read, what is refused, and what is kept with a warning."""

import pytest
import symengine as se

import fasthomotopy as fh
from fasthomotopy.io.read import Several, read

pytestmark = pytest.mark.filterwarnings("error::fasthomotopy.errors.FastHomotopyWarning")


def reading(text, **declared):
    f = fh.pack(text, **declared)
    return f.to_symengine(), " ".join(f.independent), " ".join(f.dependent)


@pytest.mark.parametrize(
    ("text", "plain", "independent", "dependent"),
    [
        # Whatever is differentiated is a function.
        (r"\dot{x}^2 - x^2", "x_t**2 - x**2", "t", "x"),
        ("z z'", "z*z_x", "x", "z"),
        ("x'' + x", "x_tt + x", "t", "x"),
        ("y*diff(y, x)", "y*y_x", "x", "y"),
        (r"\dot{q}_1 q_2 + \ddot q_2", "q_1_t*q_2 + q_2_tt", "t", "q_1 q_2"),
        ("mẍ + q̇", "m*x_tt + q_t", "t", "q x"),
        ("q_1(t)*diff(p(t), t)", "q_1*p_t", "t", "p q_1"),
        ("q(1, t)*diff(q(2, t), t)", "q_1*q_2_t", "t", "q_1 q_2"),
        # Leibniz, in any letters.
        (r"\frac{d^2y}{dx^2} + x\frac{dy}{dx}", "y_xx + x*y_x", "x", "y"),
        ("u*du/dr + u_rr + c_r", "u*u_r + u_rr + c_r", "r", "u"),
        ("dx/dt*dy/dt", "x_t*y_t", "t", "x y"),
        (r"dθ/dτ + \frac{\mathrm{d}^2\theta}{\mathrm{d}\tau^2}", "theta_tau + theta_tautau", "tau", "theta"),
        ("d2u/dx2 + d^2u/(dx dy) + d(u^2)/dx", "u_xx + u_xy + 2*u*u_x", "x y", "u"),
        (r"\partial_{x_1} u + \frac{\partial v}{\partial x_2}", "u_x_1 + v_x_2", "x_1 x_2", "u v"),
        (r"\partial^2_{xx} u + \partial_{xy}^2 u", "u_xx + u_xy", "x y", "u"),
        (r"\log_b u + \log_e v", "log(u)/log(b) + log(v)", "x", "u v"),
        ("D_x^2(u) + D_x D_t(u)", "u_xx + u_xt", "x t", "u"),
        ("(dt/dx + dx/dt + delta/dx)*u_x", "(dt/dx + dx/dt + delta/dx)*u_x", "x", "u"),
        # Letters that run together.
        ("xy' + y", "x*y_x + y", "x", "y"),
        ("yy'' + y'^2", "y*y_xx + y_x**2", "x", "y"),
        ("h_t + (hu)_x", "h_t + h*u_x + h_x*u", "x t", "h u"),
        ("u_t + c_1u_x + c_2uu_x", "u_t + c_1*u_x + c_2*u*u_x", "x t", "u"),
        (r"ml^2\dot q^2 - kq^2", "m*l**2*q_t**2 - k*q**2", "t", "q"),
        ("u_{t} - ru(1 - u) + xe^{u}", "u_t - r*u*(1 - u) + x*exp(u)", "t", "u"),
        (r"\mathrm{kq} q_x", "kq*q_x", "x", "q"),
        ("vx_t + vy_x", "vx_t + vy_x", "x t", "vx vy"),
        ("height_t + visc height_xx", "height_t + visc*height_xx", "x t", "height"),
        ("u_max*u_x + u_0 + u_L + c_s*sin(kx*x)", "u_max*u_x + u_0 + u_L + c_s*sin(kx*x)", "x", "u"),
        ("u(x)*u(1 + u(x))", "u**2 + u**3", "x", "u"),
        (r"m\left(\dot q^2 + \dot p^2\right) - mq", "m*(q_t**2 + p_t**2) - m*q", "t", "p q"),
        ("u^n_x", "u_x**n", "x", "u"),
        # The two shapes of a Greek letter.
        (r"\dot\varphi \dot\phi", "varphi_t*phi_t", "t", "phi varphi"),
        (r"\varphi_x \varepsilon \varpi", "phi_x*epsilon*varpi", "x", "phi"),
        ("ϕ_x φ", "phi_x*varphi", "x", "phi"),
        # Other systems.
        ("D(u)(x) + (D@@2)(u)(x) + diff(u(x), x$3)", "u_x + u_xx + u_xxx", "x", "u"),
        ("D[1, 1](u)(x, t) + D[2](u)(x, t)", "u_xx + u_t", "x t", "u"),
        ("D[0, 0](u)(x, t) + D[1](u)(x, t)", "u_xx + u_t", "x t", "u"),
        ("D(u)(u_x)^2", "D(u)*u_x**2", "x", "u"),
        ("df(u, x, 2) + df(u)", "u_xx + df(u)", "x", "u"),
        ("'diff(u, x, 2, y, 1) + %e^u*%pi$", "u_xxy + exp(u)*pi", "x y", "u"),
        ("diff(y, 2) + y.^2", "y_xx + y**2", "x", "y"),
        ("S(1)/2*u.derivative(x).expand()", "u_x/2", "x", "u"),
        ("m/2 x'[t]^2 - k(x[t] - a)^2", "m*x_t**2/2 - k*(x - a)**2", "t", "x"),
        ("Subscript[f, 1]''[x] q[2][x]", "f_1_xx*q2", "x", "f_1 q2"),
        ("Expand[D[u[x]^2, x]] // Simplify", "2*u*u_x", "x", "u"),
        ("Laplacian[u[x, y], {x, y}]", "u_xx + u_yy", "x y", "u"),
        ("gamma(1 + u)", "gamma(1 + u)", "x", "u"),
    ],
)
def test_read(text, plain, independent, dependent):
    assert reading(text) == (se.expand(se.sympify(plain)), independent, dependent)


@pytest.mark.parametrize(
    ("text", "independent", "dependent", "plain"),
    [
        ("u_{x_1} + v_{x_1 x_2}", "x_1 x_2", "u v", "u_x_1 + v_x_1x_2"),
        ("u_{1x} u_2 + u_1 u_{2x}", "x", "u_1 u_2", "u_1_x*u_2 + u_1*u_2_x"),
        (r"u_{\zeta} + r u_r + u_tau", "zeta r tau", None, "u_zeta + r*u_r + u_tau"),
        ("auu_x", None, "u", "a*u*u_x"),
        (r"\varphi_x", None, "phi", "phi_x"),
        ("gamma_t*gamma(x, t)", None, "gamma", "gamma_t*gamma"),
        ("v_x*v_x_x", "x", "v_x", "v_x*v_x_x"),
        (r"u \nabla^2 u + \nabla^4 v", "x y t", None, "u*(u_xx + u_yy) + v_xxxx + 2*v_xxyy + v_yyyy"),
        (r"\nabla\cdot(u\nabla v - v\nabla u)", "x y", None, "u*(v_xx + v_yy) - v*(u_xx + u_yy)"),
        ("|∇u|^2 + ∇u·∇v + (∇v)^2", "x y", None, "u_x**2 + u_y**2 + u_x*v_x + u_y*v_y + v_x**2 + v_y**2"),
    ],
)
def test_declared_variables_win(text, independent, dependent, plain):
    assert reading(text, independent=independent, dependent=dependent)[0] == se.expand(se.sympify(plain))


def test_subscripts_of_an_arbitrary_function_name_its_arguments():
    assert fh.integrate("f_x(x, t)*u + f(x, t)*u_x", "x") == se.sympify("f(x, t)*u")
    assert fh.integrate("f_uu(u, a)*u_x") == se.sympify("f(u, a)").diff("u")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("r*u_t^2 - r*u_r^2", "constant or a derivative"),
        (r"u_t + u_{\zeta}", "constant or a derivative"),
        ("u_t + u_zeta + eta", "constant or a derivative"),
        ("u_t + v_tau", "constant or a derivative"),
        ("u_t + p_rr", "constant or a derivative"),
        ("u_{x_1} + v_{x_2}", "does not end as one"),
        ("u_{1x} u_2 + u_1 u_{2x}", "index or a count"),
        ("(a_0 + a_1x)u_x", "index or a count"),
        ("q_t^2 - kq^2", r"one constant or k\*q"),
        ("u_x sin(kx)", r"one constant or k\*x"),
        ("xy'", r"one variable or x\*y"),
        ("u_t + auu_x", "one variable or"),
        (r"\frac12 mu_t^2", r"one variable or m\*u_t"),
        ("u_t + bsin(u)", "one function or"),
        ("u_t - ru(1 - u)", "one function or"),
        ("gamma(u_xx + u_yy)", "product or the gamma function"),
        (r"\gamma(x + t) u_x", "product or a function"),
        ("Re(u_t + u u_x)", "product or the real part"),
        ("c^2(u)u_x", "a product, a power"),
        ("u^(4)(x)", "or a derivative"),
        (r"\operatorname{div} u", "no factor"),
        ("sgn u", "no factor"),
        ("nabla^2 u", "operator nabla"),
        (r"\partial_x \frac12 u^2", "operand end"),
        (r"\partial^3_{xy} u", "order of this derivative"),
        ("u_t + D_x u", "derivative or a coefficient"),
        ("D[1](u)(x, t)", "Sage and from 1 in Maple"),
        (r"\partial_\mu u", "index to sum over"),
        (r"\frac{Du}{Dt}", "material derivative"),
        (r"\frac{\delta L}{\delta u}", "variational derivative"),
        ("dV/du*u_x", r"write V\(u\)"),
        ("u(x) + u_t", "has a derivative by t"),
        ("g(1 - Cos[q[t]])", "product in Mathematica"),
        ("RootSum[#1^3 + 2 &, Log[u - #1] &]", "pure function"),
    ],
)
def test_refused_as_ambiguous(text, cause):
    with pytest.raises(fh.ParseError, match=cause):
        fh.pack(text)


@pytest.mark.parametrize(
    ("text", "independent", "cause"),
    [
        (r"\nabla u", "x y", "leaves a vector"),
        (r"\nabla\cdot u", "x y", "made of gradients"),
        (r"\nabla u \times \nabla v", "x y", "cross product"),
        ("∇u × ∇v", "x y", "cross product"),
        (r"\nabla^2 u", "r theta", "Cartesian"),
        (r"\dot u", "tau", "by t or by tau"),
    ],
)
def test_refused_with_these_variables(text, independent, cause):
    with pytest.raises(fh.ParseError, match=cause):
        fh.pack(text, independent)


def test_a_derivative_of_an_undeclared_function_is_not_zero():
    with pytest.raises(fh.ParseError, match="constant"):
        fh.pack("u + q'", dependent="u")


@pytest.mark.parametrize(
    "text", ["Dt[u[x], x]", "JacobiSN[u[x], k]", "laplacian(u)", "Subs(u_x, x, 0)", "sum(u, k)", "u.evalf()"]
)
def test_operators_are_never_arbitrary_functions(text):
    with pytest.raises(fh.UnsupportedError):
        fh.pack(text)


@pytest.mark.parametrize(
    ("text", "plain", "doubt"),
    [
        (r"\dot a - \Delta a", "a_t - Delta*a", "Laplacian"),
        ("m*q_t^2 - kq^2", "m*q_t**2 - kq**2", "one constant"),
        ("(rho*u)_x", "rho*u_x", "rho is read as a constant"),
        ("(u^2 + p)_x", "2*u*u_x", "p is read as a constant"),
        ("i*u_t", "i*u_t", "imaginary unit"),
        ("a*x^2", "a*x**2", "no dependent variable"),
        ("Du*u_xx", "Du*u_xx", "one constant"),
        ("v_s*u_x", "v_s*u_x", "v_s is read as a constant"),
        ("a(u_x + u_y)", "a(u_x + u_y)", "arbitrary function"),
        ("y'' + t*y", "y_xx + t*y", "prime is read as d/dx"),
        (r"\partial_t \rho u", "rho_t*u", "next factor alone"),
        ("rho_t/rho_m", "rho_t/rho_m", "rho_m is read as a constant"),
        ("f^(4)(u + v)", "f**4*u + f**4*v", "power times a bracket"),
        ("x_t^2 - w^2*x^2", "x_t**2 - w**2*x**2", "w is read as a dependent"),
        ("E*u_xx", "E*u_xx", "E is read as exp"),
        ("gamma(t)*u_x", "gamma(t)*u_x", "gamma function"),
        ("u_{t} + 3tau", "u_t + 3*tau", "no backslash"),
        ("EI(u_xx)^2", "EI(u_xx)**2", "arbitrary function"),
        ("u*u[x]", "u**2", "same function"),
        (r"I\dot q^2", "I*q_t**2", "I is read as the imaginary unit"),
        ("c = u_x^2", "c - u_x**2", "minus the right side"),
        ("conj(a)*u_x", "a*u_x", "taken to be real"),
    ],
)
def test_kept_with_a_warning(text, plain, doubt):
    with pytest.warns(fh.FastHomotopyWarning, match=doubt) as caught:
        assert reading(text)[0] == se.sympify(plain)
    assert [warning.filename for warning in caught] == [__file__]


def test_an_exponent_is_plainly_a_constant(recwarn):
    assert reading("(u^p)_x")[0] == se.sympify("p*u**(p - 1)*u_x") and not recwarn.list


def test_a_number_before_a_lone_variable_is_a_function():
    assert fh.pack("(E(x)*I(x)*u)_x").to_text() == "u*E(x)*I'(x) + u*E'(x)*I(x) + u_x*E(x)*I(x)"
    assert fh.pack("I(u_x + v)") == "I*u_x + I*v"


def test_a_declaration_silences_the_warning():
    assert reading("(rho*u)_x", dependent="u")[0] == se.sympify("rho*u_x")
    assert reading("a*x", dependent=[])[0] == se.sympify("a*x")


def test_a_packed_constant_stays_one():
    assert (fh.pack("k_x*u", dependent="u") * "k_x").to_text() == "k_x**2*u"


def test_jet_symbols_follow_the_same_rule():
    with pytest.raises(fh.InputError, match="constant or a derivative"):
        fh.euler_operator(se.sympify("u_t**2 - u_r**2"))


@pytest.mark.parametrize(
    ("equations", "independent", "dependent"),
    [
        ("x' = y, y' = -x", ("t",), ("x", "y")),
        ("x_t - s*(y - x), y_t - x*z, z_t - x*y", ("t",), ("x", "y", "z")),
        ("y'' + y", ("t",), ("y",)),
        ("y'' + x*y", ("x", "t"), ("y",)),
        ("u_xx + u", ("x", "t"), ("u",)),
        ("u_t + u'''", ("x", "t"), ("u",)),
        ("u_n' = u_{n+1}", ("n", "t"), ("u",)),
    ],
)
def test_equations_get_no_variable_that_they_do_not_hold(equations, independent, dependent):
    ([first, *_],), _ = read([Several(equations)], time="t")
    assert (first.space.signature.independent, first.space.signature.dependent) == (independent, dependent)


@pytest.mark.parametrize(
    ("F", "direction", "expected"),
    [
        ("a*u*u_x", "a*eta", "a**2*(eta*u_x + u*eta_x)"),
        ("u_x", "x*q_x", "q_x + x*q_xx"),
        ("u^2", "f(t)*du", "2*u*f(t)*du"),
        ("u(n)*u(n + 1)", "q", "q(n)*u(n + 1) + u(n)*q(n + 1)"),
        ("I*|u|^2", "q", "I*(q*conjugate(u) + u*conjugate(q))"),
    ],
)
def test_names_in_a_direction_are_functions(F, direction, expected):
    (found,) = fh.frechet_derivative(fh.pack(F), direction)
    assert found == expected
