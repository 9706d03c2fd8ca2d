"""Short fluxes where terms cancel heavily, and remainders."""

import random

import pytest
import symengine as se
from reference import Jets, count_terms, vanishes

import fasthomotopy as fh

D = fh.total_derivative
JETS = [u + d for u in "uv" for d in ("", "_x", "_y", "_xx", "_xy", "_yy")]


def random_polynomial(seed, terms, degree, jets=JETS):
    source = random.Random(seed)
    text = " + ".join(f"{source.choice((-1, 1))}*{'*'.join(source.choices(jets, k=degree))}" for _ in range(terms))
    return fh.pack(text, "x y", dependent="u v")


def cancelling_fluxes():
    p, q = random_polynomial(1, 12, 2), random_polynomial(2, 12, 2)
    a, b = fh.pack("u_y", "x y"), fh.pack("v_x", "x y")
    return {
        "jacobian": [p * D(q, "y"), -p * D(q, "x")],
        "green": [p * D(q, x) - q * D(p, x) for x in "xy"],
        "telescoping": [sum((-1) ** i * D(a, x, i) * D(b, x, 9 - i) for i in range(10)) for x in "xy"],
        "dense": [random_polynomial(seed, 400, 4, JETS[:6]) for seed in (3, 4)],
        "crowded": [random_polynomial(seed, 4000, 6) for seed in (5, 6)],
    }


@pytest.mark.parametrize("name", cancelling_fluxes())
def test_flux_is_no_longer_than_the_planted_one(name):
    planted = cancelling_fluxes()[name]
    f = fh.divergence(planted)
    found = fh.invert_divergence(f)
    assert fh.divergence(found) == f
    assert sum(map(len, found)) <= 1.02 * sum(map(len, planted))


def test_noether_flux_is_a_small_part_of_the_homotopy_vector():
    jets = ["u_" + "x" * i + "y" * j for i in range(4) for j in range(4 - i) if i + j]
    f = fh.euler_operator(random_polynomial(7, 30, 4, jets))[0] * "u_x"
    found, vector = fh.invert_divergence(f), fh.homotopy_operator(f)
    assert fh.divergence(found) == f == fh.divergence(fh.remove_curl(vector))
    assert sum(map(len, found)) <= 1.1 * len(f) < sum(map(len, vector)) / 4


@pytest.mark.parametrize(
    ("f", "axes", "terms"),
    [
        ("u_xx*u_yy - u_xy**2", "xy", 2),
        ("u_x*(v_y*w_z - v_z*w_y) - u_y*(v_x*w_z - v_z*w_x) + u_z*(v_x*w_y - v_y*w_x)", "xyz", 6),
        ("x*y + 1", "xy", 2),
        ("x*u_x + u + y**2*v_x/v", "xy", 2),
        ("(a*u_x*v + a*u*v_x)/(a - b) + b*w_y/(a**2 - b**2)", "xy", 2),
        ("(u_x*v_y - u_y*v_x)/(u*v)", "xy", 2),
        ("(u_xx*u_yy - u_xy**2)/(1 + u_x**2 + u_y**2)**2", "xy", 4),
        ("sin(u*v)*(u_x*v_y - u_y*v_x)", "xy", 2),
        ("exp(x*y)", "xy", 1),
    ],
)
@pytest.mark.filterwarnings("ignore:the input has no dependent")
def test_known_lengths(f, axes, terms):
    found = fh.invert_divergence(f, list(axes))
    assert vanishes(Jets(axes).divergence(found) - se.sympify(f))
    assert count_terms(found) <= terms


def test_remove_curl_with_parameters_and_functions():
    jets = Jets("xyz")
    potential = se.sympify("a*sin(u)*v_z/(a + b) + log(u)*u_x + x*u/v")
    flux = [se.sympify("u*exp(v)") + jets.D(potential, 1), -jets.D(potential, 0), se.sympify("b*w_x")]
    assert fh.remove_curl(flux) == tuple(map(se.sympify, ["u*exp(v)", "0", "b*w_x"]))


@pytest.mark.parametrize(
    ("f", "axes", "remainder"),
    [
        ("u*u_xx", "x", "-u_x**2"),
        ("u_x*v_xxx + u_xx*v_xx + u**3", "x", "u**3"),
        ("x*u_x", "x", "-u"),
        ("2*u*u_x*v + (1 + 1/10**40)*u**2*v_x", "x", "-2*u*u_x*v/10**40"),
        ("u*u_xx + u*u_yy + u_x**2 + 2*u_y**2", "xy", "u_y**2"),
        ("u_xx*u_yy", "xy", "u_xy**2"),
        ("sin(u)*u_xx", "x", "-cos(u)*u_x**2"),
        ("exp(x)*u + u_x*cos(u)", "x", "exp(x)*u"),
        ("u_x/v + u_y*exp(u)", "xy", "u_x/v"),
        ("u_x*v*(sin(u)**2 + cos(u)**2) + u*v_x", "x", "0"),
    ],
)
def test_remainders(f, axes, remainder):
    flux, found = fh.integrate_by_parts(f, list(axes))
    assert found == se.sympify(remainder)
    assert vanishes(Jets(axes).divergence(flux) + found - se.sympify(f))


def test_remainder_is_canonical_in_a_block_too_large_to_list():
    f = fh.pack("u_3x2y*u_2x3y*v_4x*v_4y*w_xy*w_2x")
    shift = fh.divergence(["u_2x2y*u_3x2y*v_3xy*v_4y*w_xy*w_2x", "u*v_y"])
    flux, remainder = fh.integrate_by_parts(f + shift)
    assert remainder == fh.integrate_by_parts(f)[1] != 0
    assert fh.divergence(flux) + remainder == f + shift
