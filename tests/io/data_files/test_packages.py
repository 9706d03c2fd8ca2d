"""The reader of the three packages' data files, on files written for these tests."""

from fractions import Fraction

import pytest
import symengine as se
from hypothesis import given, settings
from hypothesis import strategies as st

import fasthomotopy as fh
from fasthomotopy.api.data_file import is_data_file, parse_data_file

SYSTEM = """(* A pair of equations (* with a nested "comment *) and more: é *)
rules = {aa -> 1/2, bb :> 3};
n = 2
total = Sum[u[i][x,t]^n, {i, 1, 2}];
eq[1] = D[u[1][x,t],t] + aa D[u[1][x,t],{x,3}] +
        kappa u[2][x,t] Derivative[1,0][u[2]][x,t] /. rules;
eq[2] = D[u[2][x,t],t] == -D[bb*total, x] /. rules
diffFunctionListINPUT = Table[eq[i], {i, n}];
numDependentVariablesINPUT = 2;
independentVariableListINPUT = {x};
nameINPUT = "A pair (* not a comment *)" <>
    " of equations";
noteINPUT = "n = " <> ToString[Superscript[n, "k"], FormatType -> TraditionalForm]
parametersINPUT = {kappa};
weightedParametersINPUT = {kappa, unused};
userWeightRulesINPUT = {};
rankRhoINPUT = Range[2, 6, 2];
explicitIndependentVariablesInDensitiesINPUT = 1;
formRhoINPUT = {}
"""
KDV = """eq[1] = D[u[1][x,t],t] + u[1][x,t]*D[u[1][x,t],x] + D[u[1][x,t],{x,3}];
diffFunctionListINPUT = {eq[1]}; independentVariableListINPUT = {x}; rankRhoINPUT = Null;
"""


@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_reads_everything(tmp_path, line_end, encoding):
    path = tmp_path / "pair.m"
    path.write_bytes(SYSTEM.replace("\n", line_end).encode(encoding))
    assert fh.read_data_file(path) == fh.DataFile(
        name="A pair (* not a comment *) of equations",
        equations=(se.sympify("u1_t + u1_xxx/2 + kappa*u2*u2_x"), se.sympify("u2_t + 6*u1*u1_x + 6*u2*u2_x")),
        independent=("x",),
        dependent=("u1", "u2"),
        weighted=("kappa",),
        weights={},
        rank=(2, 4, 6),
        explicit=1,
        ansatz=None,
    )


@pytest.mark.parametrize(
    ("setting", "densities"),
    [
        ("rankRhoINPUT = {2, 6}", ["u1", "u1**3 - 3*u1_x**2"]),
        ("rankRhoINPUT = 1; explicitIndependentVariablesInDensitiesINPUT = 1", ["t*u1**2 - 2*x*u1"]),
        ("userWeightRulesINPUT = {weight[u[1]] -> 1, weight[d/dt] -> 3/2}; rankRhoINPUT = 2", ["u1**2"]),
        ("formRhoINPUT = {u[1][x,t]^3, f[4] D[u[1][x,t],x]^2}", ["u1**3 - 3*u1_x**2"]),
        ("formRhoINPUT = c[1]*u[1][x,t]^3 + c[2] D[u[1][x,t],x]^2", ["u1**3 - 3*u1_x**2"]),
        ("formRhoINPUT = c[1]*(u[1][x,t]^3 + D[u[1][x,t],x]^2)", []),
        ("formRhoINPUT = t u[1][x,t]^2 + x u[1][x,t]", ["t*u1**2 - 2*x*u1"]),
    ],
)
def test_settings_are_honoured(setting, densities):
    laws = fh.conservation_laws(**parse_data_file(KDV + setting).arguments())
    assert [law.density for law in laws] == list(map(se.sympify, densities))


def test_weight_rules_may_relate_weights():
    data = parse_data_file(
        "nl[a_, b_] := u[a][x,t]^2 u[b][x,t]; signs = {1, -1}; independentVariableListINPUT = {x}\n"
        "diffFunctionListINPUT = Table[D[u[i][x,t],t] + signs[[i]] (nl[i, 3 - i] - D[u[i][x,t],x,x]), {i, 2}]\n"
        "userWeightRulesINPUT = {weight[u[1]] -> 3 weight[u[2]]}"
    )
    assert data.weights == {"u1": Fraction(3, 2), "u2": Fraction(1, 2)}
    assert data.equations[1] == se.sympify("u2_t - u2**2*u1 + u2_xx")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("eq[1] = ", "(* open\neq[1] = ", 1, "never closed"),
        ("{eq[1]}", "{eq[1], eq[2]}", 2, r"eq\[2\] is used but never defined"),
        ("u[1][x,t]*", "u[1][x,y,t]*", 1, r"expected u\[i\]\[x, t\]"),
        (" + D[u[1][x,t],{x,3}]", "\n + D[u[1][x,t],{x,3}]", 2, "would drop this line"),
        ("u[1][x,t]*", "Laplacian[u[1][x,t]]*", 1, "cannot read Laplacian"),
        ("Null", "high", 2, "rankRhoINPUT must hold numbers"),
        ("independentVariableListINPUT = {x};", "", 2, "independentVariableListINPUT is missing"),
        ("rankRhoINPUT = Null", "numDependentVariablesINPUT = 2", 2, r"is 2, but the equations hold u\[1\]"),
    ],
)
def test_faults(old, new, line, cause):
    with pytest.raises(fh.ParseError, match=cause) as caught:
        parse_data_file(KDV.replace(old, new))
    assert caught.value.line == line


SINH_GORDON = """debug = False; mass = 4;
eq[1][x,t] = D[D[u[1][x,t],x],t] - mass mu Sinh[u[1][x,t]];
noeqs = 1; name = "sinh-Gordon"; parameters = {}; weightpars = {mu, mass};
formrho[x,t] = {};
"""
LATTICE = """u[1][n_]'[t] := -Expand[(aa + u[1][n][t]) (u[2][n+1][t] - u[2][n-1][t])];
u[2][n_]'[t] := u[2][n][t](u[1][n-2][t] - u[1][n][t]);
noeqs = 2; name = "A lattice"; weightpars = {aa}; formrho = 0; forceshiftsinrho = True;
"""
VOLTERRA = "u[1][k_]'[t_] := u[1][k][t] (u[1][k+1][t] - u[1][k-1][t]);\n"


@pytest.mark.parametrize("ending", [b"", b"\x1a", b"\r\n\x1a\r\n"])
def test_transcendental_file(tmp_path, ending):
    path = tmp_path / "d_sinh.m"
    path.write_bytes(SINH_GORDON.encode() + ending)
    equation = se.sympify("u1_xt - 4*mu*sinh(u1)")
    assert fh.read_data_file(path) == fh.DataFile(
        "sinh-Gordon", (equation,), ("x",), ("u1",), ("mu",), {}, None, 0, None
    )


def test_lattice_file():
    data = parse_data_file(LATTICE)
    expected = "u1_t(n) + (aa + u1(n))*(u2(n + 1) - u2(n - 1))", "u2_t(n) - u2(n)*(u1(n - 2) - u1(n))"
    assert data.equations == tuple(se.sympify(text).expand() for text in expected)
    assert (data.independent, data.discrete, data.weighted, data.ansatz) == (("n",), ("n",), ("aa",), None)


@pytest.mark.parametrize(
    ("text", "weighted", "weights"),
    [
        (SINH_GORDON + "givenscalerules = {weight[d/dt] -> 2, weightu[1] -> 0}", ("mu",), {"t": 2, "u1": 0}),
        (SINH_GORDON + "weight[t] = -1; weight[mass] = 7; weight[absent] = 1", ("mu",), {"t": -1}),
        (SINH_GORDON + "weightpars = {}; weight[mu] = 0", (), {}),
        (SINH_GORDON + "weightpars = {}; weight[mu] = 3", ("mu",), {"mu": 3}),
        (LATTICE + "weightu[1] = weightu[2]", ("aa",), {"u1": 1, "u2": 1}),
        (LATTICE + "weightu[2] = 1/2", ("aa",), {"t": Fraction(1, 2), "u2": Fraction(1, 2)}),
    ],
)
def test_given_weights(text, weighted, weights):
    data = parse_data_file(text)
    assert (data.weighted, data.weights) == (weighted, weights)


def test_an_unknown_function_in_the_density_warns():
    with pytest.warns(fh.FastHomotopyWarning, match="unknown function h1"):
        parse_data_file(SINH_GORDON + "formrho[x,t] = h[1][u[1][x,t]] + c[1] D[u[1][x,t],x]^2")


def test_contradictory_weights():
    with pytest.warns(fh.FastHomotopyWarning, match="contradict"):
        assert parse_data_file(LATTICE + "weightu[1] = 1; weightu[2] = 2").weights == {}
    with pytest.raises(fh.InputError, match="contradict"):
        parse_data_file(KDV + "userWeightRulesINPUT = {weight[u[1]] -> 1, weight[d/dt] -> 1}")


@pytest.mark.parametrize("setting", ["rhorank = 2", "formrho = {c[1] u[1][k][t]^2 + c[2] u[1][k][t] u[1][k+1][t]}"])
def test_lattice_settings_are_honoured(setting):
    (law,) = fh.conservation_laws(**parse_data_file(VOLTERRA + setting).arguments())
    assert law.density in [se.sympify(f"{scale}*(u1(k)^2 + 2*u1(k)*u1(k + 1))").expand() for scale in ("1", "1/2")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LATTICE + "noeqs = 3", r"asks for u\[3\]"),
        (LATTICE + "n = 3", "n is a variable of the equations"),
        (LATTICE + "formrho = u[3][n][t]", r"holds u\[3\]"),
        (LATTICE.replace("u[1][n-2][t]", "u[1][n-2]"), r"expected u\[i\]\[n\]\[t\]"),
        (SINH_GORDON.replace("Sinh[u[1][x,t]]", "u[1][t,x]"), "two different orders"),
        (SINH_GORDON + "weightu[1] = weight[mu]^2", "must be linear"),
    ],
)
def test_faults_of_the_density_flux_packages(text, cause):
    with pytest.raises(fh.ParseError, match=cause):
        parse_data_file(text)


def test_data_files_are_told_from_equations():
    assert all(map(is_data_file, (SYSTEM, SINH_GORDON, LATTICE, VOLTERRA)))
    assert not any(map(is_data_file, ("u_t = u*u_x", "u[1][n]'[t] == u[1][n+1][t]", "D[u[x,t],t] == 0")))


@pytest.mark.parametrize("text", ["a = Range[10^12]", "a = a + 1; b = a", "a = 9;" + "a = a^999;" * 5, "{" * 10**5])
def test_runaway_files(text):
    with pytest.raises(fh.LimitError):
        parse_data_file(text)


PIECES = [
    *"()[]{},;=+-*/^\"'\n0 1",
    "(*",
    "*)",
    "/.",
    "->",
    ":=",
    "//",
    "D",
    "u[1]",
    "Sum",
    "Table",
    "x",
    "t",
    "i",
    "n",
]
PIECES += ["Null", "eq[1]", "total", "a_", "If", "Range", "Derivative", "weight", "Sin", "[[", "]]", "1/0", "Part"]


@settings(max_examples=1500)
@given(st.lists(st.tuples(st.integers(0, len(SYSTEM)), st.integers(0, 6), st.sampled_from(PIECES)), max_size=3))
def test_only_our_errors_come_out(changes):
    fh.limits.terms = 20_000
    text = SYSTEM
    for start, length, piece in changes:
        text = text[:start] + piece + text[start + length :]
    try:
        assert parse_data_file(text).equations
    except fh.FastHomotopyError as error:
        assert str(error)
