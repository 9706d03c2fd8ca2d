"""Text as people type and paste it."""

import pytest
import symengine as se
import sympy as sp
from generator import Case
from hypothesis import given, settings
from hypothesis import strategies as st

import fasthomotopy as fh

SPELLINGS = {
    "u_xx": ["u_2x", "u_{2x}", "u_{xx}", "u''", "u″", "uₓₓ", "u_x_x", "d^2u/dx^2", "∂²u/∂x²", r"\partial_x^2 u"],
    "u_x": [
        "Derivative(u(x), x)",
        "diff(u(x), x)",
        "D[u[x], x]",
        "u'[x]",
        "Derivative[1][u][x]",
        r"\frac{du}{dx}",
        "𝑢_𝑥",
    ],
    "u_xxy": ["u_2xy", "u_yxx", "u_{2x\\,y}", r"\frac{\partial^3 u}{\partial x^2 \partial y}", "D[u[x,y],{x,2},y]"],
    "2*u*u_x": ["2 u u_x", "2u·u_x", "2 u × u_x", r"2\,u \cdot u_x", "(u^2)_x", "D_x(u^2)", r"\frac{d}{dx}(u^2)"],
    "u*v_x + u_x*v": ["(u*v)_x", r"\left(u v\right)_{x}", "u_xv + uv_x", "(u v)'", "Derivative(u*v, x)"],
    "u**2 - alpha*u_x": ["u² − α u_x", r"u^{2} - \alpha u_x", r"u^2 = \[Alpha] u_x", "$u^2 - αu_x$.", "u^2-alphau_x"],
    "u_t + 6*u*u_x": ["u_t + 6uu_x", "u_t == -6 u u_x", "\ufeffu_t # time\r\n\r\n + 6*u*\r\n u_x\r\n"],
    "u/2": ["0.5*u", "1/2 u", "½u", r"\frac{u}{2}", r"\tfrac12 u", "5e-1u", "2^-1 u"],
    "u_x*sin(u)": [r"u_x \sin u", "u_x Sin[u]", "u_xsin(u)", r"\sin\left(u\right) u_x", "sin (u) u_x"],
    "sin(u)**2 + cos(2*u)": [r"\sin^2 u + \cos 2u", "sin(u)^2 + cos(2u)", "sin²(u) + Cos[2 u]"],
    "exp(u) + log(v)": ["e^u + ln(v)", "E^u + Log[v]", r"\mathrm{e}^{u} + \ln v", "e**(u) + log(v)"],
    "sqrt(u) + v**(1/3)": [r"\sqrt{u} + \sqrt[3]{v}", "√u + v^(1/3)", "Sqrt[u] + v^{1/3}"],
    "u_x**2": ["u^2_x", "u_x^2", "u_{x}^{2}", "u_xu_x"],
    "x*u + x*v + u_x": ["x(u + v) + u_x", "xu + x v + u_x"],
    "u*(1 + v)**2 + u_x": ["u(1 + v)^2 + u_x"],
    "-u**2 + 512": ["-u^2 + 2^3^2"],
    "u_xx**2*v_x": ["u(x).diff(x, 2)**2*v(x).diff(x)", "u.diff(x).diff(x)^2 v_x", r"u^{\prime\prime} u'' v^\prime"],
    "u_tt + u*u_t": [r"\ddot{u} + u \dot u"],
    "log(u)/log(10)": ["log10(u)", r"\log_{10} u", "log(u, 10)", "Log[10, u]"],
    "atan2(v, u) + abs(u)": ["ArcTan[u, v] + |u|"],
}


@pytest.mark.parametrize(("clean", "typed"), [(clean, typed) for clean, forms in SPELLINGS.items() for typed in forms])
def test_spellings(clean, typed):
    assert fh.pack(typed).to_symengine() == se.expand(se.sympify(clean))


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("u_x + * v", 1, 7, "expected a number"),
        ("u +\r\n  (v", 2, 3, "never closed"),
        ("u + v)", 1, 6, "expected an operator"),
        ("u @ v", 1, 3, "unexpected character"),
        ("u_x\nv_x", 2, 1, "not joined"),
        ("", 1, 1, "end of the text"),
        ("v + uu_x", 1, 5, r"one variable or u\*u_x"),
        ("u_t + au_x", 1, 7, r"one variable or a\*u_x"),
        ("ux + u_x", 1, 1, "or u_x"),
        ("u_xq + u", 1, 1, "does not end as one"),
        ("u*u_rr", 1, 3, "constant or a derivative"),
        ("u_x/2u", 1, 6, "a/b c"),
        (r"\sin u v", 1, 1, "argument of sin"),
        ("sin^-1(u)", 1, 1, "power or an inverse"),
        ("u^{(4)}", 1, 3, "power or a derivative"),
        ("beta(u_xx + u_yy)", 1, 1, "product or a function"),
        ("u(x + 1) + u_x", 1, 1, "shifted"),
        ("u' + u_t", 1, 2, "prime may mean"),
        ("(p*q)_x", 1, 6, "constant"),
        (r"\oint u", 1, 1, "unknown LaTeX command"),
        (r"\nabla^2 u", 1, 1, "needs the space variables"),
        ("sin(u, v)", 1, 1, "takes 1"),
        ("__import__('os').getcwd()", 1, 1, "unexpected character"),
    ],
)
def test_faults_name_their_place_and_cause(text, line, column, cause):
    with pytest.raises(fh.ParseError, match=cause) as caught:
        fh.pack(text)
    assert (caught.value.line, caught.value.column) == (line, column)
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize(
    ("text", "independent", "dependent"),
    [
        ("rho_t + x*v", ("t",), ("rho", "v")),
        ("c_1*k_B*e*gamma*lambda*S*N*nu*u_yx", ("x", "y"), ("u",)),
        ("E_x*I", ("x",), ("E",)),
        ("g(x)*h(u)*u_z", ("z",), ("u",)),
        ("y'' + y", ("x",), ("y",)),
        ("diff(p(r, t), r)*q(r, t)", ("r", "t"), ("p", "q")),
        ("u_1_x*u1_x", ("x",), ("u1", "u_1")),
    ],
)
def test_variables_left_out(text, independent, dependent):
    packed = fh.pack(text)
    assert (packed.independent, packed.dependent) == (independent, dependent)


def test_declared_variables():
    assert fh.integrate("uu_x + au_x", dependent="u") == se.sympify("u**2/2 + a*u")
    assert fh.integrate("uu*uu_x", dependent="uu") == se.sympify("uu**2/2")
    assert fh.integrate("k_x*u_x*v", dependent="u") == se.sympify("k_x*u*v")
    assert fh.integrate("u_xy*u_y", "x") == se.sympify("u_y**2/2")
    assert fh.divergence(["u", "u_ξ"], "ξ tau") == se.sympify("u_xi + u_xitau")
    assert fh.total_derivative("u_x", "y", 2) == se.Symbol("u_xyy")
    assert fh.divergence("u_x, 0", "y x") == se.Symbol("u_yx")
    assert fh.euler_operator("u_x**2", dependent="v u") == (0, se.sympify("-2*u_xx"))
    assert fh.pack("e^2*I^2", dependent=[]).to_sympy() == -(sp.Symbol("e") ** 2)


@pytest.mark.filterwarnings("ignore:E is read as")
@pytest.mark.parametrize("style", ["text", "mathematica"])
def test_output_reads_back(style):
    texts = ["c_1*u_1*u_1_x^-2/3", "(e)^u + e", "beta[u + v]*g''(u*v)", "Integral(g(s), (s, 0, u))*atan2(u, v)"]
    texts += ["10^5000*u/7 + Gamma[u]*besselj(1, v)", "sqrt(-u)*(-2)^v*2^(1/3) + I*pi*E", "(u + v)^(5/2)/(u - v)^2"]
    expressions = [fh.pack(text, "x") for text in texts] + [fh.pack(Case(seed).exact, "x y z") for seed in range(40)]
    for f in expressions:
        assert not len(fh.pack(f.to_text(style), f.independent, dependent=f.dependent) - f)
        assert fh.pack(f.to_symengine(), f.independent, dependent=f.dependent) == f


def test_latex_output():
    assert fh.pack("alpha*u_xx^2/3 - sqrt(u)*sin(v_5x)").to_text("latex") == (
        r"\frac{\alpha u_{xx}^{2}}{3} - \sin\left(v_{5x}\right) \sqrt{u}"
    )


def test_quick_and_full_readers_agree():
    text = "3*u^2*v_x/4 - u**-2*sin(u*v)^2 + 2/(u + v)^3*x - (1 + u)^(1/2)*e^(v) + 12345678901234567890123*a/b"
    assert not len(fh.pack(text) - fh.pack(text + " # a comment needs the full reader"))


PIECES = [
    *"uvxeE0192()[]{}+-*/^_,.'=|\\ \n#∂²α√",
    "u_x",
    "sin",
    "**",
    r"\frac",
    r"\sqrt",
    "D",
    "Derivative",
    "Subs",
    "g(",
]
PIECES += [".diff", r"\dot", r"^\prime", "log_1"]
PIECES += ["Integral", "d/dx", "_{", "u(x)", "log(", "(x,2)", "1/0", "uu_x", "\ud800", "\x00", "Subscript[", "9^9"]


PIECES += [
    "∇",
    "(n+1)",
    "_{n+1}",
    "_n",
    "^*",
    r"\bar",
    "$2",
    "->",
    "@@",
    "D_x",
    "du",
    "/dr",
    "[0]",
    "q(1,t)",
    "RootSum(",
]


@pytest.mark.filterwarnings("ignore::fasthomotopy.errors.FastHomotopyWarning")
@settings(max_examples=3000)
@given(st.one_of(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), st.text(max_size=20)))
def test_only_our_errors_come_out(text):
    fh.limits.terms, fh.limits.digits = 5000, 500
    try:
        packed = fh.pack(text)
    except fh.FastHomotopyError as error:
        assert str(error)
    else:
        assert repr(packed).startswith("<Packed")
