import pickle

import pytest
import symengine as se
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import Jets

import fasthomotopy as fh

KDV = "D_x^2 + 4*u + 2*u_x*D_x^-1"
AKNS = [["D_x + 2*u*D_x^-1*v", "2*u*D_x^-1*u"], ["-2*v*D_x^-1*v", "-D_x - 2*v*D_x^-1*u"]]
FUNCTIONS = st.sampled_from(["1", "u", "-u_x", "u*v", "(x + u_xx)", "a*v_x", "u^-2", "sin(u)"])
LOCAL = st.lists(st.tuples(FUNCTIONS, st.integers(0, 2), FUNCTIONS), min_size=1, max_size=2).map(
    lambda terms: " + ".join(f"{f}*D_x^{k}*{g}" for f, k, g in terms)
)
ANY = st.builds(lambda local, f, g: f"{local} + {f}*D_x^-1*{g}", LOCAL, FUNCTIONS, FUNCTIONS)


def made(text):
    return fh.operator(text, dependent="u v")


@settings(max_examples=12)
@given(LOCAL, ANY, LOCAL)
def test_the_laws_of_composition(first, middle, last):
    A, B, C = map(made, (first, middle, last))
    assert (A * B) * C == A * (B * C)
    assert (A * B).adjoint() == B.adjoint() * A.adjoint()
    assert (A + B) * C == A * C + B * C != A * C


@settings(max_examples=25)
@given(ANY)
def test_text_and_pickles_read_back(text):
    R = made(text)
    assert made(str(R)) == made(R.to_text("latex")) == pickle.loads(pickle.dumps(R)) == R


def test_a_product_acts_as_its_factors_do():
    J, (u, v) = Jets("x"), se.symbols("u v")
    (image,) = fh.operator("D_x^2*u*D_x*(u + v_x)")("v^2")
    assert se.expand(image - J.D(u * J.D((u + J.D(v, 0)) * v**2, 0), 0, 2)) == 0
    R = fh.operator(AKNS)
    assert (R * R)(["u", "-v"]) == R(R(["u", "-v"])) == tuple(map(se.sympify, ["u_xx + 2*u**2*v", "-v_xx - 2*u*v**2"]))


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("D u + u D", "2*u*D_x + u_x"),
        (r"\partial_x^2 + 2 u_x \partial_x^{-1}", "D_x^2 + 2*u_x*D_x^-1"),
        ("D² + 2u_x D⁻¹", "D_x^2 + 2*u_x*D_x^-1"),
        ("(D_x + u)**2", "D_x^2 + 2*u*D_x + u**2 + u_x"),
        ("-D_x/2 - -u", "-1/2*D_x + u"),
        ("u_x/D_x", "u_x*D_x^-1"),
        ("D_x^(-2)", "x*D_x^-1 - D_x^-1*x"),
        ("D_x^-1*u*D_x", "u - D_x^-1*u_x"),
        ("D_x^-1*u_x*D_x^-1", "u*D_x^-1 - D_x^-1*u"),
        (r"R = \mathrm{D}_x + D_xx + D_{3x}", "D_x^3 + D_x^2 + D_x"),
        ("|u - 1|*D_x", "Abs(u - 1)*D_x"),
        ("D_y*u", "u*D_y + u_y"),
        ("t*D + u", "t*D_x + u"),
        ("u_x*D_x^-1*a*u + b*u_x*D_x^-1*u", "(a*u_x + b*u_x)*D_x^-1*u"),
        ("D_x^-1*sin(u)^2 + D_x^-1*cos(u)^2 - D_x^-1", "0"),
        (["0, D", "D, u"], "[[0, D_x],\n [D_x, u]]"),
    ],
)
def test_spellings(text, plain):
    assert str(fh.operator(text)) == plain


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("D_x(u)", fh.ParseError, "derivative or a product"),
        ("sin(D_x)", fh.ParseError, "inside a function"),
        ("u^D_x", fh.ParseError, "exponent"),
        ("D_x^1.5", fh.ParseError, "integer"),
        ("D_x*", fh.ParseError, "factor"),
        ("(D_x + u", fh.ParseError, "not closed"),
        ("D_x, u", fh.ParseError, "matrix"),
        ("D_x + D_y", fh.InputError, "one variable"),
        ([["D_x", "0"], ["u"]], fh.InputError, "same number"),
        (sp.Symbol("D_x") * sp.Symbol("u"), fh.InputError, "commutes"),
        ("(D_x + u)^-1", fh.UnsupportedError, "negative power"),
        ("D_x^-1*u*D_x^-1", fh.UnsupportedError, "not exact"),
        ("u(n + 1)*D_n", fh.UnsupportedError, "lattice"),
        ("D_x^100000", fh.LimitError, "order"),
    ],
)
def test_refusals(text, error, cause):
    with pytest.raises(error, match=cause):
        fh.operator(text)


def test_doubtful_names_are_warned_of():
    with pytest.warns(fh.FastHomotopyWarning, match="acts on h"):
        fh.operator("u*D_x*h")
    with pytest.warns(fh.FastHomotopyWarning, match="D was read as a parameter"):
        assert fh.operator("D*D_x + u").local[0][0][1] == se.Symbol("D")
    assert str(fh.operator("D_x*h", dependent="h")) == "h*D_x + h_x"


def test_a_declared_parameter_stays_one():
    R = fh.operator("v*D_x + u", dependent="u")
    assert R("v*u") == (se.sympify("v**2*u_x + v*u**2"),) and R * "v" == "v" * R
    with pytest.raises(fh.InputError, match="constant in one"):
        R * fh.operator("v_x")


def test_members():
    R, (u, v) = fh.operator(AKNS), se.symbols("u v")
    assert R.local == (((0, 1), ()), ((), (0, -1)))
    assert R.tails == (((2 * u, -2 * v), (v, u)),)
    assert R.to_text("mathematica").count("Integrate[v[x]*q1 + u[x]*q2, x]") == 2


def test_arithmetic_takes_text_and_expressions():
    R = fh.operator(KDV)
    assert 2 * R - R / 2 == "3/2*D_x^2 + 6*u + 3*u_x*D_x^-1"
    assert sp.Symbol("a") * R - R * se.Symbol("a") == 0
    assert fh.pack("u") * R == "u" * R != R * "u"
    assert R**2 == R * R and hash(R**2) == hash(R * R) and R**0 == 1
    assert fh.operator(AKNS) + 1 == fh.operator(AKNS) + fh.operator("[[1, 0], [0, 1]]")
    assert fh.operator(AKNS) != R and R != None  # noqa: E711
    with pytest.raises(fh.InputError, match="different variables"):
        R * fh.operator("D_y")


def test_answers_are_of_the_callers_kind():
    R, x = fh.operator(KDV), sp.Symbol("x")
    U = sp.Function("u")(x)
    assert R(U.diff(x)) == (6 * U * U.diff(x) + U.diff(x, 3),)
    assert R(fh.pack("u_x")) == (fh.pack("6*u*u_x + u_xxx"),)
    assert fh.operator([[U]]).local == (((U,),),)
    with pytest.raises(fh.NotExactError, match="not local"):
        R("u*u_xx")
    with pytest.raises(fh.InputError, match="1 column"):
        R(["u", "v"])


@pytest.mark.parametrize(
    ("entry", "image"),
    [
        ("psi", "psi_xx + a*u*psi"),
        (se.Symbol("psi"), "psi_xx + a*u*psi"),
        (sp.Symbol("psi"), "psi_xx + a*u*psi"),
        ("q_x", "q_xxx + a*u*q_x"),
        ("b*u", "b*u_xx + a*b*u**2"),
        ("a", "a**2*u"),
        ("x", "a*u*x"),
        ("pi", "a*u*pi"),
    ],
)
def test_a_new_name_on_its_own_is_a_function(entry, image):
    assert se.sympify(fh.operator("D_x^2 + a*u")(entry)[0]) == se.sympify(image)
