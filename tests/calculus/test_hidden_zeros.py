import pytest

import fasthomotopy as fh
from fasthomotopy.calculus.hidden_zeros import require_valid
from fasthomotopy.jet.substitute import transplant

ZERO = "(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))"


def polys(F, f):
    flux, given = (fh.pack(text, "x", dependent="u")._source.poly for text in (F, f))
    return [transplant(flux, given.space)], given


@pytest.mark.parametrize(
    ("F", "f"),
    [
        ("u^(1 + sign(a))/2", "u^sign(a)*u_x"),
        ("u^(1 + sign(a))/(1 + sign(a))", "u^sign(a)*u_x"),
        ("exp(u*(log(a*b) - log(a) - log(b)))/(log(a*b) - log(a) - log(b))", "exp(u*(log(a*b) - log(a) - log(b)))*u_x"),
        (f"exp({ZERO}*u)/{ZERO}", f"exp({ZERO}*u)*u_x"),
    ],
)
def test_an_answer_that_divided_by_zero_is_refused(F, f):
    with pytest.raises(fh.UnsupportedError):
        require_valid(*polys(F, f))


def test_a_sound_divisor_passes():
    assert require_valid(*polys("u^(2 + sign(a))/(2 + sign(a))", "u^(1 + sign(a))*u_x")) is None


def test_a_square_in_disguise_is_no_division_by_zero():
    assert fh.integrate(fh.pack("u_x/(u^2 + 2*u*sin(a) + 1 - cos(a)^2)")) == "-1/(u + sin(a))"
    with pytest.raises(fh.UnsupportedError, match="simplify its constants"):
        fh.integrate("u_x/sqrt(u^2 + 2*u*sin(a) + 1 - cos(a)^2)")
