import pytest

import fasthomotopy as fh


@pytest.mark.parametrize(
    ("equations", "energy"),
    [
        ("u_tt = u_yy - v_xy, v_tt = v_xx - u_xy", "u_t^2 + v_t^2 + (v_x - u_y)^2"),
        (
            "u_tt = 3*u_xx + u_yy + 2*v_xy, v_tt = 3*v_yy + v_xx + 2*u_xy",
            "u_t^2 + v_t^2 + (u_x + v_y)^2 + 2*u_x^2 + 2*v_y^2 + (u_y + v_x)^2",
        ),
        ("u_tt = u_xx - v_x, v_tt = v_xx + u_x - v", "u_t^2 + v_t^2 + v_x^2 + (u_x - v)^2"),
    ],
)
def test_an_energy_is_a_sum_of_squares(equations, energy):
    (law,) = fh.multiplier_laws(equations, ansatz=["u_t, v_t"])
    assert 2 * fh.pack(law.density) == energy and law.verify()


def test_the_energy_of_a_chain_is_positive_and_in_its_bonds():
    (law,) = fh.find_laws(fh.pack("u_tt(n) = u(n + 1) - 2*u(n) + u(n - 1) - sin(u(n))"))
    energy = fh.pack("u_t(n)^2/2 + (u(n + 1) - u(n))^2/2 - cos(u(n))")
    assert law.density in (energy, 2 * energy) and law.verify()
