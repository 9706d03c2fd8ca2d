import pytest
import symengine as se
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import Jets, vanishes

import fasthomotopy as fh
from fasthomotopy._kernels.calculus.spot_check import value_at
from fasthomotopy.jet.differentiate import total_derivative
from fasthomotopy.variational.weak.boundary import require_identity

ELASTIC = "a*(u_x + v_y)^2/2 + b*(u_x^2 + v_y^2 + (u_y + v_x)^2/2)"
TRACTION = ("p*(a*(u_x + v_y) + 2*b*u_x) + b*q*(u_y + v_x)", "q*(a*(u_x + v_y) + 2*b*v_y) + b*p*(u_y + v_x)")


@pytest.mark.parametrize(
    ("L", "test", "boundary"),
    [
        (ELASTIC, "p q", TRACTION),
        ("x*u_xx^2/2", "p", ("x*u_xx*p_x - (x*u_xxx + u_xx)*p",)),
        ("u_xy^2", "p", ("u_xy*p_y - u_xyy*p", "u_xy*p_x - u_xxy*p")),
        ("(u(n + 1) - u(n))^2/2", "p", ("p(n)*(u(n) - u(n - 1))",)),
        ("u_x*conjugate(u_x)", "p", ("p*conjugate(u_x) + conjugate(p)*u_x",)),
    ],
)
def test_natural_conditions(L, test, boundary):
    L = fh.pack(L)
    assert fh.first_variation(L, test) == (fh.euler_operator(L), boundary)


@pytest.mark.parametrize(
    ("equations", "test", "interior"),
    [
        ("-D_x(k(u)*u_x) - D_y(k(u)*u_y) = f(x, y)", "p", "k(u)*(u_x*p_x + u_y*p_y) - f(x, y)*p"),
        ("u*u_x + u_xxx", "p", "u*u_x*p - u_xx*p_x"),
        ("u_xxxx + 2*u_xxyy + u_yyyy", "p", "u_xx*p_xx + 2*u_xy*p_xy + u_yy*p_yy"),
        ("D_x(D_x(a(x)*u_xx))", "p", "a(x)*u_xx*p_xx"),
        ("u_xy", "p", "-(u_x*p_y + u_y*p_x)/2"),
        ("D_x(a(x, y)*u_y)", "p", "-a(x, y)*u_y*p_x"),
        (
            "D_x(u_x/sqrt(1 + u_x^2 + u_y^2)) + D_y(u_y/sqrt(1 + u_x^2 + u_y^2))",
            "p",
            "-(u_x*p_x + u_y*p_y)/sqrt(1 + u_x^2 + u_y^2)",
        ),
        ("u + r_x, v + r_y, -u_x - v_y", "p q s", "u*p + v*q - r*(p_x + q_y) - s*(u_x + v_y)"),
        ("r_x - u_xx, u_x", "p q", "u_x*p_x - r*p_x + u_x*q"),
        ("2*u(n) - u(n + 1) - u(n - 1)", "p", "(u(n + 1) - u(n))*(p(n + 1) - p(n))"),
        ("u_tt(n) + u(n + 1) - u(n)", "p", "(u(n + 1) - u(n))*p(n) - u_t(n)*p_t(n)"),
    ],
)
def test_known_weak_forms(equations, test, interior):
    found = fh.weak_form(equations, test)[0]
    assert fh.pack(found, dependent="u v r p q s") == interior


@pytest.mark.parametrize(("a", "b"), [("a", "b"), ("3", "2"), ("a(x, y)", "b(x)")])
def test_the_weak_form_of_elasticity_has_the_traction(a, b):
    energy = fh.pack(ELASTIC.replace("a*", f"{a}*").replace("b*", f"{b}*"))
    boundary = fh.weak_form(fh.euler_operator(energy), "p q")[1]
    assert tuple(-part for part in boundary) == fh.first_variation(energy, "p q")[1]


@pytest.mark.parametrize("order", ["r w", "w r"])
def test_a_beam_gets_its_shear_force_in_either_order(order):
    energy = fh.pack("r_x^2/2 + k*(w_x - r)^2/2", dependent=order)
    assert (
        fh.weak_form(fh.euler_operator(energy), "p q")[0] == fh.frechet_derivative(energy, "p, q", dependent=order)[0]
    )
    assert fh.first_variation(energy, "p q")[0] == fh.euler_operator(energy)


def test_time_may_be_held_fixed():
    assert fh.weak_form(fh.pack("u_tt - u_xx", "x"), "p", "x") == ("u_tt*p + u_x*p_x", ("-u_x*p",))


def test_a_nonlinear_plate_keeps_only_second_derivatives():
    interior, _ = fh.weak_form(fh.euler_operator(fh.pack("(u_xx + u_yy)^4/4")), "p")
    assert interior == "(u_xx + u_yy)^3*(p_xx + p_yy)"


def test_what_is_no_divergence_stays_with_a_warning():
    with pytest.warns(fh.FastHomotopyWarning, match="keeps derivatives of order 2"):
        assert fh.weak_form(fh.pack("u_xx*u_yy - u_xy^2"), "p") == ("(u_xx*u_yy - u_xy^2)*p", (0, 0))


JETS = [f"{u}{by}" for u in "uv" for by in ("", "_x", "_y", "_xx", "_xy", "_yy")]


def sums(jets, sizes):
    term = st.tuples(
        st.integers(1, 5), st.sampled_from(["1", "x", "-y", "x*y"]), st.lists(st.sampled_from(jets), **sizes)
    )
    return st.lists(term, min_size=1, max_size=4).map(
        lambda ts: " + ".join(f"{c}*({w})*{'*'.join(f)}" for c, w, f in ts)
    )


def renamed(f, old, new):
    table = str.maketrans(old, new)
    return f.xreplace({s: se.Symbol(s.name.translate(table)) for s in f.free_symbols})


@settings(max_examples=25)
@given(sums(JETS, {"min_size": 2, "max_size": 2}))
def test_a_linear_variational_system_has_a_symmetric_form(L):
    equations = Jets("xy", "u v").euler(se.sympify(L))
    interior, boundary = fh.weak_form(equations, "p q", "x y", dependent="u v")
    assert vanishes(interior - renamed(interior, "uvpq", "pquv"))
    paired = equations[0] * se.Symbol("p") + equations[1] * se.Symbol("q")
    assert vanishes(interior + Jets("xy", "u v p q").divergence(boundary) - paired)


@settings(max_examples=25)
@given(sums([f"{u}{by}" for u in "uv" for by in ("", "_x", "_y", "_z")], {"min_size": 2, "max_size": 4}))
def test_no_answer_depends_on_the_names(L):
    equations = Jets("xyz", "u v").euler(se.sympify(L))
    interior, boundary = fh.weak_form(equations, "p q", "x y z", dependent="u v")
    other, ends = fh.weak_form([renamed(f, "uv", "sb") for f in equations], "w a", "x y z", dependent="b s")
    assert all(
        vanishes(f - renamed(g, "sbwa", "uvpq")) for f, g in zip([interior, *boundary], [other, *ends], strict=True)
    )
    assert all(len(symbol.name) <= 3 for symbol in interior.free_symbols)


def test_the_callers_functions_come_back():
    x = sp.Symbol("x")
    u, v = sp.Function("u"), sp.Function("v", real=True)
    for test in (v, v(x)):
        assert fh.weak_form(-u(x).diff(x, 2), test) == (u(x).diff(x) * v(x).diff(x), (-u(x).diff(x) * v(x),))


@pytest.mark.parametrize("call", [fh.weak_form, fh.first_variation])
@pytest.mark.parametrize(
    ("test", "message"), [("g", "not in use"), ("u", "not in use"), ("x", "not in use"), ("p q", "2 test")]
)
def test_bad_test_functions(call, test, message):
    with pytest.raises(fh.InputError, match=message):
        call("u_xx + g*u", test)


def operands(expressions):
    seen, pending = set(), list(expressions)
    while pending:
        if (e := pending.pop()) not in seen:
            seen.add(e)
            pending += e.args
    return sum(len(e.args) for e in seen)


def test_a_hyperelastic_solid_is_not_expanded():
    F = se.eye(3) + se.Matrix([[se.Symbol(f"{u}_{x}") for x in "xyz"] for u in "uvw"])
    J = F.det()
    energy = (sum(entry**2 for entry in F) / J ** se.Rational(2, 3) - 3) ** 3 + se.log(J) ** 2
    equations, boundary = fh.first_variation(energy, "p q r")
    interior, ends = fh.weak_form([f - se.Symbol("g") for f in equations], "p q r")
    assert operands(boundary) < 5 * operands([energy]) > operands([interior])
    stress = {(v, x): energy.diff(se.Symbol(f"{u}_{x}")) for u, v in zip("uvw", "pqr", strict=True) for x in "xyz"}
    work = sum(P * se.Symbol(f"{v}_{x}") for (v, x), P in stress.items()) - se.sympify("g*(p + q + r)")
    traction = sum(stress[v, "x"] * se.Symbol(v) for v in "pqr")
    point = {s: 0.01 * i for i, s in enumerate(sorted(work.free_symbols, key=str))}
    for found, expected in ((interior, work), (boundary[0], traction), (-ends[0], traction)):
        assert float(found.subs(point)) == pytest.approx(float(expected.subs(point)))


def test_a_long_boundary_term_is_checked_too():
    L = fh.pack("(u + x*u_x + u_y/3 + u_xy + v_yy + 1)^8/u")
    (first, second), boundary = fh.first_variation(L, "p q")
    change = fh.frechet_derivative(L, "p, q")[0]
    assert len(boundary[0]) > 2000 and fh.divergence(boundary) == change - first * "p" - second * "q"
    f = boundary[0]._source.poly
    assert value_at(f, 0) == value_at(total_derivative(f, 0)) != value_at(f, 1)
    with pytest.raises(fh.UnsupportedError, match="failed its check"):
        require_identity([], [], total_derivative(f, 1), [f, f.space.number(0)])
