"""Group classification by parameters and exponents."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import fasthomotopy as fh


def cases(found):
    return {" and ".join(sorted(str(fh.pack(c, dependent="u").to_text()) for c in s.conditions)) for s in found} - {""}


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("u_t = (u^p*u_x)_x", {"p", "3*p + 4"}),
        ("u_t = ((1 + u)^p*u_x)_x", {"p", "3*p + 4"}),
        ("u_tt = (u^p*u_x)_x", {"p", "p + 4", "3*p + 4"}),
        ("u_t = (u^p*u_x)_x + (u^p*u_y)_y", {"p", "p + 1"}),
        ("u_t + u^p*u_x + u_xxx", {"p", "p - 1"}),
        ("u_t = u_x^p*u_xx", {"p", "p + 2"}),
        ("I*u_t + u_xx + abs(u)^(2*p)*u", {"p", "p - 2"}),
        ("r_t + (r*u)_x, u_t + u*u_x + p_x/r, p_t + u*p_x + k*p*u_x", {"k", "k - 3"}),
        ("u_tt + a*u_t + b*u + u^3", {"2*a**2 - 9*b", "a and b"}),
        ("u_t = (1 + I*a)*u_xx + u - (1 + I*b)*abs(u)^2*u", set()),
        ("u_t + u*u_x + u_xxx", set()),
    ],
)
def test_classification(equations, expected):
    found = fh.find_symmetries(equations, branches=True)
    assert found.complete and cases(found) == expected
    assert all(symmetry.verify() for symmetry in found)


def test_the_exceptional_emden_fowler_equations():
    found = fh.find_symmetries("u_tt = t^n*u^m", branches=True)
    assert found.complete and {"m + n + 3", "7*n + 15 and m - 2", "7*n + 20 and m - 2"} <= cases(found)


def test_a_condition_is_needed():
    (special,) = [s for s in fh.find_symmetries("u_t = (u^p*u_x)_x", branches=True) if "3*p + 4" in cases([s])]
    assert not fh.is_symmetry(special.infinitesimals, "u_t = (u^p*u_x)_x")
    assert fh.is_symmetry(special.infinitesimals, "u_t = (u^(-4/3)*u_x)_x")
    assert not special.subs({"p": "-4/3"}).conditions


def test_quadratic_conditions_are_solved():
    found = fh.find_symmetries("u_t = u_xx + u^2 + (a^2 - 2)*u", branches=True)
    assert found.complete and len(cases(found)) == 2 and all(symmetry.verify() for symmetry in found)


def test_where_the_general_basis_degenerates_the_rest_is_listed():
    found = fh.find_symmetries("u_tt + k^2*u", branches=True)
    assert fh.is_symmetry({"u": "t"}, "u_tt") and {"t": "0", "u": "t"} in [
        {name: str(rate) for name, rate in symmetry.infinitesimals.items()} for symmetry in found if symmetry.conditions
    ]


@pytest.mark.parametrize(
    ("equation", "options", "reason"),
    [
        ("u_t = u_xx + sin(a*u)", {}, "inside a function"),
        ("u_t = u_xx + u^2 + (a^3 - 2)*u", {}, "not searched: a**3 - 2 = 0"),
        ("u_tt = t^n*u^m", {"effort": 3e-3}, "given up"),
    ],
)
def test_what_is_left_out_is_named(equation, options, reason):
    found = fh.find_symmetries(equation, branches=True, **options)
    assert not found.complete and reason in found.searched


def test_an_executor_changes_nothing():
    alone = fh.find_symmetries("u_t = (u^p*u_x)_x + u^q", branches=True)
    with ThreadPoolExecutor(2) as pool:
        spread = fh.find_symmetries("u_t = (u^p*u_x)_x + u^q", branches=True, executor=pool)
    assert (spread, spread.stages) == (alone, alone.stages)
