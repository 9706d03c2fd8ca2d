"""The order of the routes: what each kind of input costs, counted in work."""

import pytest
import symengine as se
from reference import Jets

import fasthomotopy as fh
from fasthomotopy.calculus.witness import is_inexact_on_a_curve
from fasthomotopy.work import SECOND, spent

LINE = Jets("x")


def nested(opening, depth):
    return opening * depth + "u" + ")" * depth


def with_work(call, *arguments):
    before = spent()
    return call(*arguments), spent() - before


def derivative(F, times=1):
    for _ in range(times):
        F = LINE.divergence([se.sympify(F)])
    return fh.pack(F, "x", dependent="u v w")


@pytest.mark.parametrize(
    "F",
    [
        " + ".join(f"cos({k}*u - {k * k}*v)" for k in range(1, 31)),
        " + ".join(f"tan({k}*u + v)" for k in range(1, 15)),
        " + ".join(f"sqrt({k} + u**2)" for k in range(1, 16)),
        " + ".join(f"{k}*log({k}*u + v)" for k in range(1, 25)),
        nested("sqrt(1 + ", 12),
        nested("sqrt(v + ", 6),
        nested("sin(", 30),
        nested("log(v + ", 12),
        "v_x/(u**2 - 1) + u*sqrt(u**2 - v**2)",
        "v*asin(u) + u_x/sqrt(1 - v**4)",
        "sin(100*u)*cos(99*u)",
        "(1 + u)**n*(1 - u)**m*v_x",
    ],
    ids=lambda F: F[:16],
)
@pytest.mark.parametrize("times", [1, 2])
def test_a_derivative_as_it_was_written_needs_no_normal_form(F, times):
    planted = derivative(F, times - 1)
    found, work = with_work(fh.integrate, derivative(F, times))
    assert len(found) <= len(planted) and found == planted
    assert work < SECOND // 4


@pytest.mark.parametrize("F", ["u_x*v/(2 + u**2 + v**2)", "v_x*sqrt(3 + u**2) + u/(1 + v)", "u_x*sin(u + 3*v)*log(v)"])
def test_work_for_each_term_does_not_jump_with_the_size(F):
    inputs = [fh.total_derivative(fh.pack(F), "x", times) for times in range(2, 9)]
    rates = [with_work(fh.integrate, f)[1] / len(f) for f in inputs]
    assert len(inputs[0]) < 30 and len(inputs[-1]) > 200
    assert max(rates) < 2000 and all(after < 2 * before for before, after in zip(rates, rates[1:], strict=False))


def test_work_and_answer_do_not_depend_on_the_threads():
    f = "(u_x*v*(1 - u**2) + v_x*u*(1 + u**2))/(1 + u**2)**2 + (u_y*v - u*v_y)/(u*v*(1 + a))"
    outcomes = set()
    for threads in (1, 2, 5):
        fh.set_threads(threads)
        outcomes.add(with_work(fh.invert_divergence, f))
    assert len(outcomes) == 1


def test_inexactness_is_shown_without_an_euler_operator_that_swells():
    verdict, work = with_work(fh.is_exact, "sin(u)*u_60x")
    assert verdict is False and work < SECOND // 10
    with pytest.raises(fh.NotExactError, match="too large") as caught:
        fh.integrate("sin(u)*u_60x")
    assert caught.value.euler == ()


@pytest.mark.parametrize(
    ("F", "stray"),
    [("u_x*sqrt(1 + v**2); x*g(u, v_y)", "u*v_x"), ("log(u_xy); abs(u)*v_x/u_y", "sin(u)*u_xxyy"), ("u**n; v", "u")],
)
def test_the_curve_is_a_witness_only_of_inexact_input(F, stray):
    f = fh.divergence([fh.pack(part, "x y") for part in F.split(";")])
    assert not is_inexact_on_a_curve(f._source.poly)
    assert is_inexact_on_a_curve((f + stray)._source.poly)


def test_a_normal_form_that_swells_is_not_built(monkeypatch):
    monkeypatch.setattr("fasthomotopy.calculus.invert.with_closed_forms", lambda flux, f: flux)
    found, work = with_work(fh.integrate, fh.pack("u_x*(exp(u) + exp(9000000*u))/(1 + exp(u))"))
    assert len(found) <= 2 and work < 2 * SECOND


def test_a_hidden_pole_is_refused_even_where_the_terms_match():
    with pytest.raises(fh.InputError, match="zero"):
        fh.integrate("v_x/(sin(x)**2 + cos(x)**2 - 1)")


@pytest.mark.parametrize(
    ("F", "shorter"),
    [
        ("v*u**2/(1 + u**2) + v/(1 + u**2)", "v"),
        ("u/(1 + u) + 1/(1 + u) + v", "v"),
        ("v*sin(u)**2 + v*cos(u)**2", "v"),
        ("w*sin(u)*cos(v) + w*cos(u)*sin(v)", "w*sin(u + v)"),
        ("v*cos(u)**4 + 2*v*sin(u)**2*cos(u)**2 + v*sin(u)**4", "v"),
        ("2*v*cos(u)**2 - v", "v*cos(2*u)"),
        ("v*sin(2*u) - 2*v*sin(u)*cos(u) + w", "w"),
        ("v/(u - 1) - v/(u + 1)", "2*v/((u - 1)*(u + 1))"),
        ("v/u - v/(u + 1)", "v/(u*(u + 1))"),
    ],
)
def test_an_answer_with_a_sign_of_gain_is_shortened(F, shorter):
    found = fh.integrate(derivative(F))
    assert len(found) == 1 and found == shorter
