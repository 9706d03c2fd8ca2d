"""Laws that hold only while a quantity keeps its sign are not listed."""

import pytest

import fasthomotopy as fh


@pytest.mark.parametrize(
    ("equations", "densities"),
    [
        ("u_t + abs(u)*u_x + u_xxx", ["u", "u^2/2", "u^2*abs(u)/6 - u_x^2/2"]),
        ("u_t + sqrt(u^2)*u_x + u_xxx", ["u", "u^2/2", "(u^2)^(3/2)/6 - u_x^2/2"]),
        ("u_t = (abs(u)^m*u_x)_x", ["u", "x*u"]),
        ("u_t = (abs(u_x)^(p - 2)*u_x)_x", ["u"]),
        ("u_t = (abs(u))_xx", ["u"]),
        ("u_t(n) = abs(u(n + 1)) - abs(u(n - 1))", ["u(n)", "u(n)*abs(u(n))", "(-1)^n*u(n)"]),
    ],
)
def test_only_laws_that_survive_a_change_of_sign(equations, densities):
    laws = fh.find_laws(fh.pack(equations))
    assert [law.density for law in laws if not law.conditions] == densities
    assert "keeps its sign" in laws.searched


def test_a_force_may_jump():
    assert str(fh.find_laws("x' = y, y' = -sign(x)")[0].density) == "y**2 + 2*abs(x)"
    laws = fh.find_laws(fh.pack("u_tt - u_xx + sign(u)"))
    assert len(laws) == 3 and laws[1].density == "u_t^2/2 + u_x^2/2 + abs(u)"
