import pytest

import fasthomotopy as fh
from fasthomotopy.algebra.modular.generic_point import GenericPoint
from fasthomotopy.algebra.modular.points import Points, field_for


def poly(text):
    return fh.pack(text)._source.poly


def at_points(f):
    return Points.suiting(field_for([f]), f.space, f.exponent_ranges(), 6)(f).residues()


@pytest.mark.parametrize(
    "text",
    [
        "sin(u/1009)^2 - (1 - cos(2*u/1009))/2",
        "sin(49*u) - sin(48*u)*cos(u) - cos(48*u)*sin(u)",
        "tanh(u + v) - (exp(2*u + 2*v) - 1)/(exp(2*u + 2*v) + 1)",
        "exp(I*u) - cos(u) - I*sin(u)",
        "6^u - 2^u*3^u",
        "(1 + u)^(1/6)*(1 + u)^(1/3) - sqrt(1 + u)",
        "g(sin(u)^2 + cos(u)^2) - g(1) + erf(u) + erfc(u) - 1",
        "abs(u)*sign(u) - u",
        "u(n + 1)*(cos(pi*n) - (-1)^n)",
    ],
)
def test_both_evaluations_respect_an_identity(text):
    f = poly(text)
    assert not GenericPoint(f)(f) and not any(at_points(f))
    f = poly(f"{text} + 1/10^30")
    assert GenericPoint(f)(f) and all(at_points(f))


@pytest.mark.parametrize("template", ["{}*sin(u)", "sin(u)/{}", "({} + 1)*sin(u)^2 + cos(u)^2 - 1"])
def test_a_prime_that_is_written_into_the_input_is_not_drawn(template):
    large = small = 7
    for _ in range(3):
        f, g = poly(template.format(large)), poly(template.format(small))
        assert GenericPoint(f)(f) and all(at_points(g))
        large, small = GenericPoint(f).field.prime, field_for([g]).prime


def test_the_draw_is_repeatable():
    assert field_for([poly("u_x*sin(u)")]).prime == field_for([poly("sin(u)*u_x")]).prime
