"""The three styles of text: their spelling, that LaTeX is valid, and that the others read back."""

import re
import sys

import pytest
import sympy as sp
from matplotlib.mathtext import MathTextParser

import fasthomotopy as fh
from fasthomotopy.io.vocabulary import GREEK
from fasthomotopy.io.writers.answers import write
from fasthomotopy.io.writers.to_text import as_text
from fasthomotopy.jet.construct import call, power
from fasthomotopy.jet.functions import ARITY

SPELLINGS = [
    ("conjugate(u_x)", r"\bar{u}_{x}", "Conjugate[Derivative[1][u][x]]"),
    ("conjugate(u)*Abs(u)**3", r"\bar{u} \left|u\right|^{3}", "Conjugate[u[x]]*Abs[u[x]]^3"),
    ("conjugate(u)*Abs(u)**(p + 1)", r"\bar{u} \left|u\right|^{p + 1}", "Conjugate[u[x]]*Abs[u[x]]^(p + 1)"),
    ("conjugate(u)/Abs(u + v)", r"\frac{\bar{u}}{\left|u + v\right|}", "Conjugate[u[x]]/Abs[u[x] + v[x]]"),
    ("u(n)*u(n + 1)*(-1)**n", r"u_{n} u_{n+1} \left(-1\right)^{n}", "u[n]*u[n + 1]*(-1)^n"),
    ("u(n - 1, m + 2)", "u_{n-1,m+2}", "u[n - 1, m + 2]"),
    ("u_t(n + 1)", r"\dot{u}_{n+1}", "Derivative[0, 1][u][n + 1, t]"),
    ("u_xx(n + 1)", r"u_{xx}\left(n + 1\right)", "Derivative[0, 2][u][n + 1, x]"),
    ("conjugate(u(n + 1))", r"\bar{u}_{n+1}", "Conjugate[u[n + 1]]"),
    ("g''(u + v)", r"g''\left(u + v\right)", "Derivative[2][g][u[x] + v[x]]"),
    ("g''''(u + v)", r"g^{(4)}\left(u + v\right)", "Derivative[4][g][u[x] + v[x]]"),
    ("h_uuv(u, v)", r"h_{uuv}\left(u, v\right)", "Derivative[2, 1][h][u[x], v[x]]"),
    (
        "h^(1,0)(u**2, v)",
        r"h^{(1,0)}\left(u^{2}, v\right)",
        "Derivative[1, 0][h][u[x]^2, v[x]]",
    ),
    ("Gamma(u + 1)", r"\Gamma\left(u + 1\right)", "Gamma[u[x] + 1]"),
    ("(u + v)**(3/2)", r"\left(u + v\right)^{\frac{3}{2}}", "(u[x] + v[x])^(3/2)"),
    ("1/(-u**2 + 1)**(3/2)", r"\frac{1}{\left(-u^{2} + 1\right)^{\frac{3}{2}}}", "1/(-u[x]^2 + 1)^(3/2)"),
    ("N*Re*c_1*u", r"N \mathrm{Re} c_{1} u", r"\[ScriptCapitalN]*Re$*Subscript[c, 1]*u[x]"),
    ("Gamma*Rho*u", r"\Gamma \mathrm{Rho} u", r"\[CapitalGamma]*Rho*u[x]"),
    (
        "RootSum(r**3 + r + 1, Lambda(r, r*log(u - r)), r)",
        r"\left(\sum_{r:\, r^{3} + r + 1 = 0} \left(r \log\left(u - r\right)\right)\right)",
        "RootSum[Function[r, r^3 + r + 1], Function[r, r*Log[u[x] - r]]]",
    ),
]


@pytest.mark.parametrize(("text", "latex", "mathematica"), SPELLINGS)
def test_spelling(text, latex, mathematica):
    f = fh.pack(text, complex="u v" if "Abs(u + v)" in text else None)
    assert [f.to_text(style) for style in ("text", "latex", "mathematica")] == [text, latex, mathematica]
    assert fh.pack(mathematica, f.independent, complex="u v" if "Abs(u + v)" in text else None) == f


def test_a_family_of_laws_reads_back():
    x, t, u = sp.symbols("x t u")
    f, g = sp.Function("f")(t), sp.Function("g")(x, t)
    density = fh.pack(u * f.diff(t) + u**2 * g.diff(x, 2, t), "x t", dependent="u")
    assert density.to_text() == "u*f'(t) + u**2*g_xxt(x, t)"
    assert density.to_text("latex") == r"u f'\left(t\right) + u^{2} g_{xxt}\left(x, t\right)"
    for style in ("text", "mathematica"):
        assert not fh.pack(density.to_text(style), "x t", dependent="u") - density


@pytest.mark.parametrize("style", ["text", "mathematica"])
@pytest.mark.parametrize("name", ["E", "I", "i", "Pi", "N", "D", "Catalan", "gamma", "Gamma", "e"])
def test_a_parameter_named_like_a_number_reads_back(name, style):
    a, u = sp.Symbol(name), sp.Symbol("u")
    e = a**u * sp.conjugate(u) + sp.I * sp.E * a / (u + 1) + sp.pi
    assert fh.pack(fh.pack(e).to_text(style)) == fh.pack(e)


AWKWARD_NAMES = ["x_1", "k_x", "a_b_2", "a__b", "_a", "a_", "a b", "a%", "a#1", "{", "a'", "a^2", r"\hat{a}", "α", "12"]


def is_valid_latex(latex):
    return MathTextParser("path").parse(f"${latex}$")


def test_latex_is_valid():
    names = [*sorted(GREEK), "varphi", "hbar", "Omega_1", "c_alpha", "b12_3", *AWKWARD_NAMES]
    latex = fh.pack(sp.Add(*[sp.Symbol(name) ** 2 for name in names]), "y", dependent="u").to_text("latex")
    assert not re.search(r"\\(Alpha|Beta|Epsilon|Zeta|Eta|Iota|Kappa|Mu|Nu|[Oo]micron|Rho|Tau|Chi)\b", latex)
    assert is_valid_latex(latex)
    calls = [f"{name}({'2, ' * (arity - 1)}u)^2" for name, arity in ARITY.items()]
    assert is_valid_latex(fh.pack(" + ".join([*calls, "exp(u)^v*2^u*3^v*f_1'(u)^2*u_1_7x^2"])).to_text("latex"))


def test_mathematica_names_are_plain_and_distinct():
    names = [*"CDEIKNO", "Gamma", "Pi", "Re", "Sum", "Length", *AWKWARD_NAMES]
    written = {fh.pack(sp.Symbol(name), "x", dependent="u").to_text("mathematica") for name in names}
    assert len(written) == len(names)
    symbol = r"[a-zα$][^\W_]*(\$[^\W_]*)*|\\\[[A-Za-z]+\]|[A-Za-z]+\$"
    for text in written:
        assert re.fullmatch(rf'(Subscript\[)*({symbol}|"x")(, (\d+|[a-z]|"x")\])*', text), text
    assert "_" not in fh.pack("u_{x_1}*x_1", "x_1", dependent="u").to_text("mathematica")


def test_depth_needs_no_stack():
    source = fh.pack("u")._source
    f, space = source.poly, source.poly.space
    for level in range(300):
        f = call("sin", f) if level % 2 else power(f + space.number(1), space.symbol("p"))
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(300)
    try:
        texts = [as_text(f, style) for style in ("text", "latex", "mathematica")]
        (answer,) = write([f], source.notation)
    finally:
        sys.setrecursionlimit(before)
    assert [text.lower().count("sin") for text in (*texts, str(answer))] == [150] * 4
