import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fasthomotopy as fh

WAVE = fh.pack("u_t^2/2 - u_x^2/2 + cos(u)")
KEPLER = fh.pack("u_t^2/2 + v_t^2/2 + k/sqrt(u^2 + v^2)")


@pytest.mark.parametrize(
    ("L", "symmetry", "characteristic", "density"),
    [
        (WAVE, {"t": 1}, ["-u_t"], "u_t^2/2 + u_x^2/2 - cos(u)"),
        (WAVE, {"x": "t", "t": "x"}, ["-t*u_x - x*u_t"], "t*u_t*u_x + x*(u_t^2/2 + u_x^2/2 - cos(u))"),
        (fh.pack("m*u_t^2/2"), {"u": "t"}, ["t"], "m*u - m*t*u_t"),
        (fh.pack("u_xx^2/2 - u_x*u_t/2 - u_x^3"), {"x": "6*t", "u": "x"}, ["x - 6*t*u_x"], "x*u_x - 3*t*u_x^2"),
        (KEPLER, "-v, u", ["-v", "u"], "u_t*v - u*v_t"),
        (
            KEPLER,
            ["-v*v_t", "2*u*v_t - u_t*v"],
            ["-v*v_t", "2*u*v_t - u_t*v"],
            "u_t*v*v_t - u*v_t^2 + k*u/sqrt(u^2 + v^2)",
        ),
        (fh.pack("u_x^2 + u_y^2"), {"x": "-y", "y": "x"}, ["y*u_x - x*u_y"], "0"),
        (fh.pack("u_t(n)^2/2 - exp(u(n) - u(n + 1))"), "1", ["1"], "-u_t(n)"),
    ],
)
def test_known_currents(L, symmetry, characteristic, density):
    law = fh.noether_law(L, symmetry)
    assert law.equations == fh.euler_operator(L) and list(law.multipliers) == characteristic
    assert law.density == density and law.verify()


def test_a_phase_rotation_moves_the_conjugate_too():
    law = fh.noether_law(fh.pack("I*conjugate(u)*u_t - abs(u_x)^2 + abs(u)^4"), {"u": "I*u"})
    assert law.multipliers[1] == fh.pack("-I*conjugate(u)") and law.density == fh.pack("u*conjugate(u)")


@pytest.mark.parametrize("symmetry", [{"t": 1}, "-a_t, -b_t, -p_t"])
def test_the_current_is_the_canonical_one(symmetry):
    law = fh.noether_law(fh.pack("(a_t + p_x)^2 + (b_t + p_y)^2 - (b_x - a_y)^2"), symmetry)
    assert law.density == "a_t^2 + b_t^2 - p_x^2 - p_y^2 + (b_x - a_y)^2"
    assert law.flux[0] == "2*p_t*(a_t + p_x) - 2*b_t*(b_x - a_y)"


def test_a_mixed_derivative_keeps_the_energy_positive():
    law = fh.noether_law(fh.pack("(u_t^2 + u_xt^2 - u_x^2)/2"), {"t": 1})
    assert law.density == "(u_t^2 + u_xt^2 + u_x^2)/2" and law.verify()


def test_the_energy_of_a_chain_has_the_work_of_a_bond_as_its_flux():
    law = fh.noether_law(fh.pack("u_t(n)^2/2 - (u(n + 1) - u(n))^2/2"), {"t": 1})
    assert law.density == "u_t(n)^2/2 + (u(n + 1) - u(n))^2/2" and law.flux == ("u_t(n)*(u(n - 1) - u(n))",)


def test_a_real_symmetry_has_a_real_current():
    law = fh.noether_law(fh.pack("I*conjugate(u)*u_t - abs(u_x)^2"), {"x": 1})
    assert law.density == "I*(u_x*conjugate(u) - u*conjugate(u_x))/2" and law.verify()


def test_an_arbitrary_function_gives_a_family():
    law = fh.noether_law(fh.pack("u_x*u_t"), "f(t)")
    assert [f.to_text() for f in law.functions] == ["f(t)"]
    assert law.subs({"f": "t^2"}).verify()


@settings(max_examples=10)
@given(st.lists(st.integers(1, 5), min_size=3, max_size=3), st.sampled_from(["x", "t"]))
def test_a_noether_law_is_among_the_multiplier_laws(c, axis):
    law = fh.noether_law(fh.pack(f"u_t^2/2 - {c[0]}*u_x^2 + {c[1]}*u_x^3 + {c[2]}*u^4"), {axis: 1})
    found = fh.multiplier_laws(law.equations, order=1, degree=1)
    assert any(other.multipliers[0] in (law.multipliers[0], -law.multipliers[0]) for other in found)


def test_what_is_no_symmetry_shows_the_obstruction():
    with pytest.raises(fh.NotExactError, match="no variational symmetry") as caught:
        fh.noether_law(WAVE, {"u": 1})
    assert caught.value.euler == (fh.pack("-cos(u)"),)
    with pytest.raises(fh.InputError, match="moves y"):
        fh.noether_law(WAVE, {"y": 1})


def test_a_packed_lagrangian_keeps_the_order_of_its_variables():
    L = fh.pack("w_t^2/2 + r_t^2/2 - r^2", "t", dependent="w r")
    assert fh.noether_law(L, ["1", "0"]).density == "-w_t"
    assert fh.frechet_derivative(L, ["p", "0"])[0] == "w_t*p_t"
