"""The remainder of `integrate_by_parts` for input that is no polynomial."""

import random
import re

import pytest

import fasthomotopy as fh

AREA = "sqrt(1 + u_x^2 + u_y^2)"


def order(e):
    return max(map(len, re.findall(r"_([xyzt]+)", e.to_text())), default=0)


def remainder(f, axes, dependent="u v"):
    packed = fh.pack(f, list(axes), dependent=dependent)
    flux, rest = fh.integrate_by_parts(packed)
    assert fh.divergence(flux) + rest == packed
    return rest


def test_the_lapse_of_a_cosmology():
    assert remainder("a^2*a_tt/N", "t", "a N") == "a^2*a_t*N_t/N^2 - 2*a*a_t^2/N"


@pytest.mark.parametrize(
    ("f", "axes", "expected"),
    [
        (f"u*((u_x/{AREA})_x + (u_y/{AREA})_y)", "xy", f"-(u_x^2 + u_y^2)/{AREA}"),
        ("u_xx*g(u, u_x)", "x", "-u_x*Integral(Derivative(g(u, s), u), (s, 0, u_x))"),
        ("u*u_xx/(1 + u_x^2)", "x", "-u_x*atan(u_x)"),
        ("u_xx^2/u_x^2 + (u_xx*log(u_x)/u)_x", "x", "u_xx^2/u_x^2"),
        (f"{AREA} + (u_y*atan(u_x))_x + (u_xx*sin(u*u_y))_y + (u_x*v_y - u_y*v_x)*exp(u*v)", "xy", AREA),
        ("u_t^2/2 + cos(u) + u*u_xx/2 + (u*v*sin(u))_t", "xt", "u_t^2/2 - u_x^2/2 + cos(u)"),
        ("u_x/v", "x", "u_x/v"),
        ("exp(x)*u_x + x*sin(x)", "x", "-exp(x)*u"),
    ],
)
def test_known_remainders(f, axes, expected):
    assert remainder(f, axes) == expected


def test_a_step_that_cannot_lower_the_order_does_not_lengthen():
    assert len(remainder("u_xx^2 + u_xx*g(u, v)", "x")) == 2


@pytest.mark.parametrize("seed", range(30))
def test_a_divergence_adds_neither_order_nor_terms(seed):
    source = random.Random(seed)
    axes = "xyz"[: source.choice((1, 2, 2, 3))]
    first = ["u", "v", *(f"{name}_{x}" for name in "uv" for x in axes)]
    forms = [
        "1/({0} + {1})",
        "{0}/(2 + {1}^2)",
        "sqrt(1 + {0}^2 + {1}^2)",
        "sin({0} + {1})",
        "atan({0})",
        "h({0}, {1})",
    ]

    def term(jets):
        a, b, c = source.sample(jets, 3)
        return f"{c}*{source.choice(forms).format(a, b)}"

    L = f"{term(first)} + {term(first)}"
    rest = remainder(L + "".join(f" + ({term([*first, f'u_x{x}'])})_{x}" for x in axes), axes)
    planted = fh.pack(L, list(axes))
    assert (order(rest), len(rest)) <= (order(planted), len(planted))


def test_a_long_expression():
    source = random.Random(1)
    jets = [name + steps for name in "uv" for steps in ("", "_x", "_y", "_xx", "_xy", "_yy")]

    def terms(count):
        factors = ["sin(u)", "exp(v)", "1/(1 + v^2)"]
        return " + ".join("*".join([*source.choices(jets, k=3), source.choice(factors)]) for _ in range(count))

    assert len(remainder(f"{terms(60)} + ({terms(60)})_x + ({terms(60)})_y", "xy")) <= 66
