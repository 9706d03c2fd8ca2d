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
