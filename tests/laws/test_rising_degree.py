"""The search one degree at a time, against the search in one system."""

import pytest

import fasthomotopy as fh
from fasthomotopy.laws import densities, rising_degree


@pytest.mark.parametrize(
    ("equations", "options", "count"),
    [
        ("u_t + u*u_x + u_xxx", {"rank": [1, 15, 20], "explicit": 1}, 2),
        ("u_t + a*u*u_x + b*(u_xxx + u_xyy)", {"rank": [6, 8]}, 1),
        ("u_t + 5*u^2*u_x + 5*u_x*u_xx + 5*u*u_xxx + u_5x", {"rank": [10, 12, 14]}, 2),
        ("u_t + a*u^2*u_x + b*u_x*u_xx + c*u*u_xxx + u_5x", {"rank": 8}, 2),
        ("I*u_t + u_xx + a*abs(u)^2*u", {"rank": [6, 7]}, 2),
        (["u_t = u_xxx + (u^2 + v^2)*u_x", "v_t = v_xxx + (u^2 + v^2)*v_x"], {"rank": [2, 4]}, None),
        ("u_tt = u_4x + (u^2)_xx", {"rank": [4, 5, 6, 7]}, None),
    ],
)
def test_same_laws(monkeypatch, equations, options, count):
    expected = fh.conservation_laws(equations, **options)
    monkeypatch.setattr(rising_degree, "FEWEST_STAGED_CANDIDATES", 1)
    monkeypatch.setattr(densities, "FEWEST_RESCALED_TERMS", 1)
    assert fh.conservation_laws(equations, **options) == expected
    assert len(expected) == count if count else expected


def test_a_long_density_that_is_not_conserved(monkeypatch):
    monkeypatch.setattr(densities, "FEWEST_RESCALED_TERMS", 1)
    with pytest.raises(fh.NotExactError, match=r"is 54\*u_x\*u_xx"):
        fh.flux("3*u^3 + u^2", "u_t + u*u_x + u_xxx")


@pytest.mark.stress
def test_a_law_with_long_coefficients():
    (law,) = fh.conservation_laws(fh.pack("u_t + u*u_x + u_xxx"), rank=56)
    assert len(law.density) > 10_000 and law.verify()
