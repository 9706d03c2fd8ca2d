"""Point symmetries: the algebras of the literature, their basis, and the proof that they are complete."""

import random

import pytest
import sympy as sp

import fasthomotopy as fh

PAINLEVE_VI = (
    "u_tt = (1/u + 1/(u - 1) + 1/(u - t))*u_t^2/2 - (1/t + 1/(t - 1) + 1/(u - t))*u_t"
    " + u*(u - 1)*(u - t)/(t^2*(t - 1)^2)*(a + b*t/u^2 + c*(t - 1)/(u - 1)^2 + d*t*(t - 1)/(u - t)^2)"
)
MAXWELL = (
    "a_t = g_y - f_z, b_t = d_z - g_x, c_t = f_x - d_y, a_x + b_y + c_z,"
    " d_t = b_z - c_y, f_t = c_x - a_z, g_t = a_y - b_x, d_x + f_y + g_z"
)
NAVIER_STOKES = [
    "u_x + v_y + w_z",
    *(f"{u}_t + u*{u}_x + v*{u}_y + w*{u}_z + p_{x} - nu*({u}_xx + {u}_yy + {u}_zz)" for u, x in ("ux", "vy", "wz")),
]


def fields(found):
    return [str(symmetry).rpartition("generator: ")[2] for symmetry in found]


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("u_t + u*u_x + u_xxx", ["d_x", "d_t", "x*d_x + 3*t*d_t - 2*u*d_u", "t*d_x + d_u"]),
        ("u_xt = sin(u)", ["d_x", "d_t", "x*d_x - t*d_t"]),
        ("u_t = k(u)*u_xx", ["d_x", "d_t", "x*d_x + 2*t*d_t"]),
        ("u_tt = u_xx + u_yy + sin(u)", ["d_x", "d_y", "d_t", "y*d_x - x*d_y", "t*d_x + x*d_t", "t*d_y + y*d_t"]),
        ("u_xt = exp(u)", ["f(x)*d_x - f'(x)*d_u", "g(t)*d_t - g'(t)*d_u"]),
        ("u_ttt = 2*u*u_tt - 3*u_t^2", ["d_t", "t*d_t - u*d_u", "t**2*d_t + (-2*t*u - 6)*d_u"]),
        ("u_tt = 6*u^2 + t", []),
        ("u_tt^p = u", ["d_t", "(p*t - t)*d_t + 2*p*u*d_u"]),
        ("u_t = v_xx, v = u^2", ["d_x", "d_t", "x*d_x + 2*t*d_t", "x*d_x + 2*u*d_u + 4*u**2*d_v"]),
    ],
)
def test_the_basis_is_the_one_that_a_person_would_choose(equations, expected):
    found = fh.find_symmetries(equations)
    assert found.complete and fields(found) == expected


@pytest.mark.parametrize(
    ("equations", "singles", "families"),
    [
        ("u_t = u_xx", 6, 1),
        ("u_t = u_xx + x*u_x + u", 6, 1),
        ("u_t + s^2*x^2*u_xx/2 + r*x*u_x - r*u", 6, 1),
        ("u_t = u_xx + x*u_y", 8, 1),
        ("y*u_xx + u_yy", 4, 1),
        ("u_t + u*u_x + u_xxx + u/(2*t)", 4, 0),
        ("u_xt + u*u_xx + u_x^2 + u_xxxx + u_yy", 0, 3),
        ("u_xx*u_yy = u_xy^2", 15, 0),
        ("log(u_xx*u_yy - u_xy^2) = u", 6, 0),
        ("u_x^2 + u_y^2 = 1", 10, 0),
        ("u_tt = u_xx + u_yy + u_zz + u^3", 15, 0),
        ("I*u_t + u_xx + u_yy + abs(u)^2*u", 9, 0),
        ("h_t + (h*u)_x + (h*v)_y, u_t + u*u_x + v*u_y + h_x - f*v, v_t + u*v_x + v*v_y + h_y + f*u", 9, 0),
        (NAVIER_STOKES, 5, 4),
        ("u_tt + 3*u*u_t + u^3", 8, 0),
        ("u_tt + u, v_tt + v", 15, 0),
        ("2*u_t*u_ttt = 3*u_tt^2", 6, 0),
        ("u_tt = t*u", 1, 3),
        ("u_tt = x^4*u_xx", 4, 4),
        ("t^4*u_tt = u", 8, 0),
        (PAINLEVE_VI, 0, 0),
        (MAXWELL, 17, 1),
    ],
)
def test_known_algebras(equations, singles, families):
    found = fh.find_symmetries(equations)
    assert found.complete and all(stage.finished for stage in found.stages)
    assert [bool(symmetry.functions) for symmetry in found] == [False] * singles + [True] * families


def test_sympy_confirms_the_symmetries_of_burgers():
    x, t, epsilon = sp.symbols("x t epsilon")
    u = sp.Function("u")(x, t)
    rate = u.diff(x, 2) - u * u.diff(x)
    found = fh.find_symmetries(u.diff(t) - rate)
    assert len(found) == 5
    for (characteristic,) in found:
        q = characteristic.subs(u.diff(t), rate)
        along = rate.subs(u, u + epsilon * q).doit().diff(epsilon).subs(epsilon, 0)
        in_time = q.subs(u, u + epsilon * rate).doit().diff(epsilon).subs(epsilon, 0)
        jets = {d: sp.Dummy() for d in q.atoms(sp.Derivative) | {u}}
        explicit = q.xreplace(jets).diff(t).xreplace({dummy: d for d, dummy in jets.items()})
        assert sp.expand(in_time + explicit - along) == 0


@pytest.mark.parametrize("seed", range(12))
def test_a_change_of_variables_keeps_the_dimension(seed):
    chance = random.Random(seed)
    equation, dimension = chance.choice(
        [("{2} - 1/({0})^3", 3), ("{2} - ({0})^2", 2), ("{2} + 3*({0})*({1}) + ({0})^3", 8)]
    )
    new = chance.choice(["u*exp(t)", "u + t^2", "1/u", "u^2/t", "exp(u) + t", "t*u + sin(t)"])
    found = fh.find_symmetries(equation.format(new, f"diff({new}, t)", f"diff({new}, t, 2)"))
    assert (len(found), found.complete) == (dimension, True)


@pytest.mark.parametrize(
    ("equation", "member"),
    [
        ("u_t = t*u^2 - 2*u/t - 1/t^3", "t*d_t - 2*u*d_u"),
        ("u_t = (u^3 + t^2*u - u - t)/(t*u^2 + t^3 + u - t)", "u*d_t - t*d_u"),
        ("u_t = (1 - u^2)/(t*u) + 1", "1/t*d_t - u/t**2*d_u"),
        ("u_t = sin(u)/(1 + t^2)", "sin(u)*d_u"),
        ("u_t + u*u_x", "t*d_x + d_u"),
        ("u_tt = u_xx", "t*d_x + x*d_t"),
        ("u_tt = x^4*u_xx", "x**2*d_x + x*u*d_u"),
        ("u_x = v_y, u_y = -v_x", "v*d_u - u*d_v"),
    ],
)
def test_a_family_that_hides_its_members_lists_the_plain_ones(equation, member):
    found = fh.find_symmetries(equation)
    assert found.complete and found[-1].functions and member in fields(found)


def test_the_flow_of_a_first_order_equation_is_set_aside():
    assert fields(fh.find_symmetries("u_t + u*u_x"))[-3:] == [
        "f(u, -t*u + x)*d_x",
        "t*g(u, -t*u + x)*d_x + g(u, -t*u + x)*d_u",
        "u*h(x, t, u)*d_x + h(x, t, u)*d_t",
    ]


@pytest.mark.parametrize(
    ("equations", "count"),
    [
        ("I*u_t + u_xx + abs(u)^2*u", 5),
        ("I*u_t + u_xx - u_yy + abs(u)^2*u + u*v, v_xx + v_yy + 2*(abs(u)^2)_xx", 4),
    ],
)
def test_complex_fields_get_real_symmetries(equations, count):
    found = fh.find_symmetries(equations, complex="u")
    assert (len(found), found.complete) == (count, True)
    # A conjugate that does not move as its variable does would have an entry of its own.
    assert not any("conjugate(u)" in symmetry.infinitesimals for symmetry in found)
    assert all(fh.is_symmetry(symmetry.infinitesimals, equations, complex="u") for symmetry in found)


@pytest.mark.parametrize(
    ("equations", "options", "reason", "member"),
    [
        ("u_t + abs(u)*u_x + u_xxx", {}, "identities", "x*d_x + 3*t*d_t - 2*u*d_u"),
        ("u_tt + l*u, v_tt + l*v, u^2 + v^2 = 1", {"dependent": "u v l"}, "given up", "v*d_u - u*d_v"),
        ("u_t*sin(u_t) = u", {}, "could not be solved", "d_t"),
        ("u_t = u_xx", {"effort": 1e-5}, "given up", None),
    ],
)
def test_without_a_proof_the_list_says_why(equations, options, reason, member):
    found = fh.find_symmetries(equations, **options)
    assert not found.complete and not found.stages[0].finished and reason in found.searched
    assert member in fields(found) if member else "gave up" in str(found)


def test_every_effort_gives_true_symmetries():
    for effort in (2e-5, 1e-4, 2e-4, 4e-4, 1e-3):
        found = fh.find_symmetries("u_t = u_xx + x*u_x + u", effort=effort)
        assert all(symmetry.verify() for symmetry in found)
        assert len(found) == 7 or not found.complete or "not integrated" in found.searched
