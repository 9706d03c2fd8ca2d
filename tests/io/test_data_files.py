"""The reader of ConservationLawsMD data files, on files written for these tests."""

from fractions import Fraction

import pytest
import symengine as se
from hypothesis import given, settings
from hypothesis import strategies as st

import fasthomotopy as fh
from fasthomotopy.api.data_file import parse_data_file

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
