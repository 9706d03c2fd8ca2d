"""One-variable integrals, each differentiated by SymPy and compared with its integrand at points of either sign."""

import random

import pytest
import sympy as sp

import fasthomotopy as fh
from fasthomotopy.antiderivatives.one_variable.closed_form import antiderivative
from fasthomotopy.antiderivatives.one_variable.rules import by_rules
from fasthomotopy.api.problem import Problem
from fasthomotopy.io.writers.to_text import as_text

u = sp.Symbol("u", real=True)


def integral(text, integrator=by_rules):
    problem = Problem([text], "x", "u v w")
    found = integrator(problem.polys[0], problem.space.jet_atom("u", {}))
    return None if found is None else as_text(found)


def assert_integrates(text, integrator=by_rules):
    F, f = (sp.sympify(e, locals={"u": u}) for e in (integral(text, integrator), text))
    source = random.Random(text)
    for side in (1, -1):
        point = {
            s: sp.Rational(source.choice((-1, 1)) * source.randint(150, 950), 1009)
            for s in sorted(F.free_symbols - {u}, key=str)
        }
        there = F.xreplace(point).replace(
            lambda e: isinstance(e, sp.RootSum), lambda e: sp.Add(*map(e.fun, e.poly.nroots(30)))
        )
        point[u] = sp.Rational(side * source.randint(150, 950), 1009)
        assert abs((there.diff(u) - f).xreplace(point).evalf(30)) < 1e-18


@pytest.mark.parametrize(
    ("f", "expected"),
    [
        ("1/(u**2 + a**2)", "atan(u/a)/a"),
        ("u/(u**4 + 1)", "atan(u**2)/2"),
        ("(1 - u**2)/(u**4 + 3*u**2 + 1)", "atan(u/(u**2 + 1))"),
        # Rioboo's form has no jump where u**2 = 2.
        ("(u**4 - 3*u**2 + 6)/(u**6 - 5*u**4 + 5*u**2 + 4)", "atan(u) + atan(u**3) + atan((u**5 - 3*u**3 + u)/2)"),
        ("v*(3*a*u**2 + b)/((a*u**3 + b*u + w)**2 + v**2)", "atan((a*u**3 + b*u + w)/v)"),
        ("(1 + v**2)/(1 + u**2 + v**2)**(3/2)", "u/sqrt(1 + u**2 + v**2)"),
        ("1/sqrt(1 - u**2)", "asin(u)"),
        ("tan(u)", "-log(cos(u))"),
        ("tanh(u)**2", "u - tanh(u)"),
        ("1/(5 + 3*cos(u))", "u/4 - atan(sin(u)/(3 + cos(u)))/2"),
        ("sign(u - 2)", "abs(u - 2)"),
        ("log(1 + u)/u + log(u)/(1 + u)", "log(u)*log(1 + u)"),
        ("sin(u)/u**2", "Ci(u) - sin(u)/u"),
    ],
)
def test_known_forms(f, expected):
    assert fh.pack(integral(f)) == fh.pack(expected)


REAL_FORMS = """1/(a*u**2+b*u+c) 1/(u**2-2) (u+3)/(u**2+u+1)**2 1/(u**3+2) 1/(u**3+a) 1/(u**4+1) 1/(u**4-2) 1/(u**5-1)
1/(u**4+u**2+2) 1/(1+u**2+v**2+w**2)**3 u**3*v/(u+v+w)**2 1/(u**2*(u+v)**2*(u+w)) v/((u*v)**3+2) 1/(u**4+v**4+1)"""
OTHERS = """1/(u**3+u+1) u/(u**8+1) v/((u*v)**3+u*v+1) 1/(u**3+v*u+1)**2 1/(u**2+I) 1/(a*u**5+b*u**3+c*u**2+d*u+k)
u**3*exp(a*u) u**n*log(u) u*(1+u)**n 2**u*u exp(u)*(u-1)/u**2 u**3*(1+u**2)**(1/3) u*Abs(u) sqrt(u**2)
log(u)**3 u*atan(u)**2 asin(u)**2 erf(u) log(u+sqrt(1+u**2)) log(u/v)/u atan(u*sqrt(1-u**2))
u**2*exp(a*u)*sin(b*u) sin(u)**3*cos(u)**2 sin(u+v)*cos(2*u)**2 u*sinh(u)**2 u*exp(u)*sinh(u) sin(u)**20
tan(u)**3 1/cos(u) 1/sin(u)**3 1/(a+b*cos(u)) 1/(2+sin(u)) 1/(1+3*sin(u)**2) 1/cosh(u) 1/sinh(u) tanh(u) 1/(2+cosh(u))
1/(1+exp(u)) exp(u/2)/(1+exp(u)) sqrt(1+exp(u)) sin(2*u)*exp(sin(u)) 1/(u*log(u)) u**3*sin(u**2) sin(log(u))
sqrt(a**2-u**2) 1/sqrt(u**2+v**2) 1/((1+u)*sqrt(1+u**2)) 1/((u**2+1)*sqrt(u**2+2)) u**2/sqrt(a*u**2+b*u+c)
1/(sqrt(u)+u**(1/3)) sqrt((1+u)/(1-u)) 1/(1+sqrt(1+u**2)) exp(sqrt(u)) sqrt(tan(u))
u**2*exp(a*u**2+b*u) exp(2*u+v)/(u*(2*u+v))**2 cos(2*u+v)/(3*u+1)**3 sinh(a*u)/(u*(u+1)**2) exp(1/u)
1/(1+Abs(u)) Abs(u)/log(u) 1/((u**2-2)*(u-sqrt(2))) 1/((u**2+1)*(u+I)**2*(u+3)) 1/((u**3-2)*(u-2**(1/3)))
1/(u**4+2*I*u**2-1) 1/(u**3+3*I*u**2-3*u-I) 1/(u**2+2*sqrt(v)*u+v)"""


@pytest.mark.parametrize("f", REAL_FORMS.split() + OTHERS.split())
def test_rules(f):
    assert_integrates(f)


@pytest.mark.parametrize("f", REAL_FORMS.split())
def test_real_functions_where_radicals_suffice(f):
    assert not sp.sympify(integral(f)).has(sp.I) and "RootSum" not in integral(f)


@pytest.mark.parametrize("seed", range(12))
def test_every_rational_function_has_a_closed_form(seed):
    source = random.Random(seed)

    def polynomial(n):
        return "(" + " + ".join(f"{source.choice((1, 2, -1, 3, 'v'))}*u**{k}" for k in range(n + 1)) + ")"

    below = "*".join(f"{polynomial(source.randint(1, 3))}**{power}" for power in (1, source.randint(1, 2)))
    assert_integrates(f"{polynomial(source.randint(0, 5))}/({below})")


@pytest.mark.parametrize("f", ["u/cos(u)**2", "exp(sin(u))*(1 + u*cos(u))"])
def test_search_follows_the_rules(f):
    assert_integrates(f, antiderivative)


@pytest.mark.parametrize(
    "f", ["exp(sin(u))", "sqrt(1 + u**3)", "log(u)/(1 + u)", "g(u)", "exp(5000*u)/(1 + exp(u))**(1/3)/u"]
)
def test_none_without_a_closed_form(f):
    assert integral(f, antiderivative) is None
