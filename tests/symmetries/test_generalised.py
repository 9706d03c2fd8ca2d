import flint
import pytest
import symengine as se

import fasthomotopy as fh

FIFTH_ORDER = "u_t = u_xxxxx + 10*u*u_xxx + b*u_x*u_xx + c*u^2*u_x"


def spans(found, known):
    """Whether a characteristic is a constant combination of the single ones."""
    rows = [*(s.characteristic for s in found), [fh.pack(q, dependent="u v w").to_symengine() for q in known]]
    terms = [
        {(i, m): c for i, q in enumerate(row) for m, c in se.expand(q).as_coefficients_dict().items() if c * m != 0}
        for row in rows
    ]
    columns = list({key for row in terms for key in row})
    matrix = [[flint.fmpq(str(row.get(key, 0))) for key in columns] for row in terms]
    return flint.fmpq_mat(matrix).rank() == flint.fmpq_mat(matrix[:-1]).rank()


@pytest.mark.parametrize(
    ("equations", "order", "count", "known"),
    [
        ("u_t = 6*u*u_x + u_xxx", 5, 5, ["u_xxxxx + 10*u*u_xxx + 20*u_x*u_xx + 30*u^2*u_x"]),
        ("u_t = 6*u*u_x + u_xxx", 2, 2, ["1 + 6*t*u_x"]),
        ("u_t = u_xx + 2*u*u_x", 3, 9, ["4*t^2*(u_xx + 2*u*u_x) + 4*t*x*u_x + 4*t*u + 2*x"]),
        ("u_t = u^3*u_xxx", 5, 6, ["2*u^5*u_xxxxx + 10*u^4*u_x*u_xxxx + 10*u^4*u_xx*u_xxx + 5*u^3*u_x^2*u_xxx"]),
        ("u_t = (u_x/u^2)_x", 3, 5, ["(1/u^2)_xxx"]),
        ("u_t + u*u_x + u_xx + u_xxxx", 5, 3, ["u_x"]),
        ("u_xt = sin(u)", 3, 5, ["2*u_ttt + u_t^3"]),
        ("u_t = u_xx + 2*u^2*v, v_t = -v_xx - 2*u*v^2", 3, 6, ["u_xxx + 6*u*v*u_x", "v_xxx + 6*u*v*v_x"]),
    ],
)
def test_complete_lists(equations, order, count, known):
    found = fh.find_symmetries(equations, order=order)
    assert found.complete and len(found) == count
    assert spans(found, known) and not spans(found, [f"{q} + u^2*u_x" for q in known])


@pytest.mark.parametrize(
    ("equations", "order", "known"),
    [
        ("u_tt + u/(u^2 + v^2)^(3/2), v_tt + v/(u^2 + v^2)^(3/2)", 1, ["-v*v_t", "2*u*v_t - v*u_t"]),
        ("u_tt + u", 1, ["sin(t)"]),
        (
            "u_tt + exp(u - v), v_tt - exp(u - v) + exp(v - w), w_tt - exp(v - w)",
            1,
            ["u_t^2 + exp(u - v)", "v_t^2 + exp(u - v) + exp(v - w)", "w_t^2 + exp(v - w)"],
        ),
        (
            "u_t(n) = u(n)*(u(n+1) - u(n-1))",
            2,
            ["u(n)*u(n+1)*(u(n) + u(n+1) + u(n+2)) - u(n)*u(n-1)*(u(n) + u(n-1) + u(n-2))"],
        ),
        (
            "u_t(n) = v(n-1) - v(n), v_t(n) = v(n)*(u(n) - u(n+1))",
            1,
            ["u(n) + t*(v(n-1) - v(n))", "v(n)*(2 + t*(u(n) - u(n+1)))"],
        ),
        (
            "u_tt(n) = exp(u(n-1) - u(n)) - exp(u(n) - u(n+1))",
            1,
            ["u_t(n)^2 + exp(u(n-1) - u(n)) + exp(u(n) - u(n+1))"],
        ),
    ],
)
def test_lattices_and_odes(equations, order, known):
    found = fh.find_symmetries(equations, order=order)
    assert spans(found, known) and not found.complete


def test_a_rational_lattice_has_its_second_flow():
    found = fh.find_symmetries("u_t(n) = 1/(u(n+1) - u(n-1))", order=2)
    flow = fh.pack("(1/(u(n+2) - u(n)) + 1/(u(n) - u(n-2)))/(u(n+1) - u(n-1))^2")
    assert any(flow in (Q := fh.pack(s.characteristic[0]), -Q) for s in found)


def test_a_higher_order_loses_nothing():
    """Six flows, a shift of u, a scaling, and the master symmetry with its term in t."""
    assert len(fh.find_symmetries("u_t(n) = v(n-1) - v(n), v_t(n) = v(n)*(u(n) - u(n+1))", order=3)) == 9


def test_the_point_symmetries_of_a_lattice():
    found = fh.find_symmetries("u_tt(n) = exp(u(n-1) - u(n)) - exp(u(n) - u(n+1))")
    moves = [{str(name): str(rate) for name, rate in s.infinitesimals.items() if rate != 0} for s in found]
    assert [sorted(move.values()) for move in moves] == [["1"], ["1"], ["t"], ["2*n", "t"]]


def test_families_come_with_their_simplest_members():
    found = fh.find_symmetries("u_xt = exp(u)", order=3)
    assert found.complete and sum(len(s.functions) for s in found) == 2
    assert spans([s for s in found if not s.functions], ["2*u_xxx - u_x^3"])


def test_complex_symmetries_are_real():
    equation = "I*u_t + u_xx + 2*abs(u)^2*u"
    found = fh.find_symmetries(equation, order=3)
    assert len(found) == 6 and all(len(s.characteristic) == 1 and fh.is_symmetry(s, equation) for s in found)


def conditions(found):
    return {tuple(sorted(fh.pack(c, dependent="u").to_text() for c in s.conditions)) for s in found}


@pytest.mark.filterwarnings("ignore::fasthomotopy.FastHomotopyWarning")
@pytest.mark.parametrize(
    ("equation", "order", "cases"),
    [
        (FIFTH_ORDER, 3, {("b - 20", "c - 30")}),
        ("u_t = u_xxx + u^p*u_x", 5, {("p",), ("p - 1",), ("p - 2",)}),
        ("u_t(n) = u(n)*(u(n+1) - a*u(n-1))", 2, {("a - 1",)}),
    ],
)
def test_conditions_single_out_the_integrable_members(equation, order, cases):
    assert conditions(fh.find_symmetries(equation, order=order, branches=True)) == {(), *cases}
    assert conditions(fh.find_symmetries(equation, order=order)) == {()}


def test_giving_up_is_recorded():
    found = fh.find_symmetries("u_t = 6*u*u_x + u_xxx", order=7, effort=1e-3)
    assert not found.complete and "given up" in found.searched
