"""The methods of a law whose parts are too large to expand."""

import pickle

import numpy as np
import pytest
import symengine as se

import fasthomotopy as fh

u, u_x, u_t, k, c = se.symbols("u u_x u_t k c")
POINT = {"u": np.array([0.1, -0.3]), "u_x": np.array([0.2, 0.05]), "u_t": np.array([1.0, 2.0])}
POINT |= {"u_xx": np.array([0.4, 0.7]), "u_tt": np.array([-1.0, 0.5])}


def potential(stiffness):
    p = u + u_x
    for step in range(6):
        p = (p + u) ** 2 / (step + 2 + u_x**2) + stiffness * p * se.sqrt(1 + p**2) / 5
    return p


def at_point(f):
    return se.Lambdify(list(map(se.Symbol, POINT)), [f], cse=True)(np.transpose(list(POINT.values()))).ravel()


@pytest.fixture(scope="module")
def energy():
    return fh.noether_law(u_t**2 / 2 - potential(k), {"t": 1})


def test_parameters_take_values(energy):
    law, direct = energy.subs({"k": "3*c"}).subs({c: 1}), fh.noether_law(u_t**2 / 2 - potential(3), {"t": 1})
    assert law.verify()
    for name in ("flux", "multipliers", "equations"):
        assert at_point(*getattr(law, name)) == pytest.approx(at_point(*getattr(direct, name)))
    assert at_point(law.density) == pytest.approx(at_point(direct.density))


@pytest.mark.parametrize("mapping", [{"k": "u"}, {"k": "x"}, {"u": 1}, {"b": 1}])
def test_other_values_are_refused(energy, mapping):
    with pytest.raises(fh.FastHomotopyError):
        energy.subs(mapping)


def test_the_density_is_evaluated_part_by_part(energy):
    density = energy.to_numpy()
    assert set(density.variables) == {"u", "u_x", "u_t", "k"}
    expected = at_point(u_t**2 / 2 + potential(3))
    assert density(k=3, **POINT) == pytest.approx(expected)
    assert pickle.loads(pickle.dumps(density))(k=3, **POINT) == pytest.approx(expected)
