"""Statements mean what they mean in Mathematica, or are refused."""

import pytest
import symengine as se

import fasthomotopy as fh
from fasthomotopy.api.data_file import parse_data_file

EQUATION = """;
diffFunctionListINPUT = {D[u[1][x,t],t] + k*D[u[1][x,t],x]}; independentVariableListINPUT = {x};
"""


def value_of_k(statements):
    (equation,) = parse_data_file(statements + EQUATION).equations
    return equation.diff(se.Symbol("u1_x")).expand()


@pytest.mark.parametrize(
    ("statements", "value"),
    [
        ("c[1] = 6; c[n_] := 1; k = c[1] + 10 c[2]", "16"),
        ("c[n_] := n c[n - 1]; c[0] = 1; k = c[5]", "120"),
        ("c[0] = c[1] = 1; c[n_] := c[n] = c[n - 1] + c[n - 2]; k = c[40]", "165580141"),
        ("c[n_, 1] := 2; c[n_, m_] := 3; k = c[a, 1] + 10 c[a, b + 1]", "32"),
        ("c[a_, a_] := 1; c[a_, b_] := 0; k = c[2, 2] + 10 c[2, 3]", "1"),
        ("c[n_] := 1; c[m_] := 2; k = c[1]", "2"),
        ("c[n_Integer] := 5; c[n_] := 7; k = c[1] + 10 c[a] + 100 c[1/2]", "775"),
        ("a = 2; c[n_] = a n; a = 3; k = c[5]", "10"),
        ("a = 2; c[n_] := a n; a = 3; k = c[5]", "15"),
        ("c[1][n_] := n^2; k = c[1][3]", "9"),
        ("c[1] = c[2]; c[2] = c[1]; k = c[1]", "c2"),
        ("a = c; a[1] = 4; k = c[1]", "4"),
        ("model = kdv; If[model === kdv, k = 6, k = 1]", "6"),
        ("If[model === kdv, k = 6, k = 1]", "1"),
        ('model = "a"; If[model == "b", k = 6, k = 1]', "1"),
        ("If[1 < 2 && !(a =!= a), k = 6, k = 1]", "6"),
        ("k = 6; True || (k = 1); False && (k = 2)", "6"),
        ('k = 6; If[debug, Print["k is ", k]]; Off[General::spell1]', "6"),
        ("k = 6; Module[{k = 1}, k]", "6"),
        ("b := a; k = Module[{a = 2}, a b]", "2*a"),
        ("b := a; k = Block[{a = 2}, a b] + a", "4 + a"),
        ("b := a; k = With[{a = 2}, a b]", "2*a"),
        ("k = Module[{s = 0, j}, Do[j = i^2; s = s + j, {i, 3}]; s]", "14"),
        ("term = i^2; k = Sum[term, {i, 1, 3}]", "14"),
        ("i = 7; k = Sum[i j, {i, 2}, {j, i}] + i", "14"),
        ("k = 1; Do[k = 2 k, {3}]", "8"),
        ("k = Product[a, {a, {p, q}}]", "p*q"),
        ("c[1] = 2; k = 3; Clear[c, k]; k = c[1]", "c1"),
        ('a = 1; ClearAll["Global`*"]; k = a', "a"),
        ("{a, b} = {2, 3}; k = a^b", "8"),
        ("k = a + 2 b /. {a -> b, b -> a}", "b + 2*a"),
        ("k = a //. {a -> b, b :> 5}", "5"),
        ("k = f[2] + f[a] /. f[n_] -> n^2", "4 + a**2"),
        ("k = D[a x^2, x] /. a -> 3", "6*x"),
        ("term = D[x^3, {x, i}]; k = Sum[term, {i, 2}]", "3*x**2 + 6*x"),
        ("k = \\[Pi] + \\[ExponentialE] + \\[Alpha]", "pi + E + alpha"),
        ("Subscript[a, 1] = 2; k = Subscript[a, 1] Subscript[a, 2]", "2*a_2"),
        ("Flux[a_] := 2 a; k = Flux[4]", "8"),
        ("k = -2^2 + 1/2 a", "a/2 - 4"),
    ],
)
def test_meaning(statements, value):
    assert value_of_k(statements) == se.sympify(value)


@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        ("If[model == kdv, k = 6, k = 1]", "cannot decide the test"),
        ("set[] := k = 1; If[a > 0, set[]]", "cannot decide the test"),
        ("If[a + b === b + a, k = 6, k = 1]", "cannot decide the test"),
        ("k = If[a > 0, 1, 2]", "cannot read If"),
        ("a > 0 && (k = 1)", "cannot decide this And"),
        ("k = 6; Hold[k = 1]", "cannot run Hold"),
        ("k = 6; a = Which[False, k = 1]", "cannot run Which"),
        ("k = 6; later[k = 1]", "cannot tell whether later"),
        ("a = {1}; b = AppendTo[a, 2]; k = Length[a]", "cannot run AppendTo"),
        ("Scan[f, {1}]", "cannot run Scan"),
        ("k = 1; (++k)", "expected an expression"),
        ("c[1] = 6; c[n_] := 1; k = c[Abs[-1]]", "cannot tell which definition"),
        ("c[1] = 6; c[n_] := 1; k = c[a - a + 1]", "cannot tell which definition"),
        ("c[1, n_] := 1; c[n_, 1] := 2; k = c[1, 1]", "cannot tell which definition"),
        ("c[n_ + 1] := 1", "cannot match Plus"),
        ("c[n_Real] := 1", "cannot match the pattern"),
        ("k = D[a, x] /. a -> x^2", "replaced after a derivative by x"),
        ("k = D[a, x]; a = x^2", "replaced after a derivative by x"),
        ("f[w_] = D[w^2, x]; k = f[x]", "replaced after a derivative by x"),
        ("f[y_] := y^2; k = f'[x]", "cannot read Derivative"),
        ("f[a_] := Module[{b = 2}, a b]; k = f[b]", "b is a local name twice over"),
        ("k = Module[{a}, a]", r"a\$1 cannot stand"),
        ("k = a /. {{a -> 1}, {a -> 2}}", "only a list of rules"),
        ("k = a + b /. Plus -> Times", "only a list of rules"),
        ("a = {1, 2}; a[[1]] = 5; k = a[[1]]", "cannot assign to Part"),
        ("N = 3; k = N", "cannot assign to N"),
        ("k = Floor[3]", "cannot read Floor"),
        ("k = N[1/3]", "cannot read N"),
        ("k = Sin'[x]", "cannot read Sin"),
        ("k = Length[Flatten[{Array[f, 2]}]]", "cannot read Length"),
        ("k = sin[x]", "unknown function to Mathematica"),
        ("k = 30 Degree", "Degree cannot stand"),
        ("k = c[1] + c1", "both be named c1"),
        ("k = u1", "both be named u1"),
        ("k = alpha + \\[Alpha]", "both be named alpha"),
        ("If[1 === 1 === 1, k = 1]", "chain of comparisons"),
    ],
)
def test_refusal(statements, cause):
    with pytest.raises(fh.ParseError, match=cause):
        value_of_k(statements)


@pytest.mark.parametrize(
    "statements", ["f[a_] := Hold[a, a, a]; k = " + "f[" * 40 + "1" + "]" * 40, "f[n_] := f[n + 1]; f[1]"]
)
def test_endless_definitions(statements):
    fh.limits.terms = 20_000
    with pytest.raises(fh.LimitError):
        value_of_k(statements)
