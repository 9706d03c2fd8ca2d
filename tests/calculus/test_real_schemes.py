"""Staggered grids, and the functions of upwind fluxes."""

import pickle

import numpy as np
import pytest
import sympy as sp

import fasthomotopy as fh

R = "((u(j) - u(j-1))/(u(j+1) - u(j)))"
FLUXES = [
    "u(j-1/2)^2",
    "h(j)*u(j-1/2) + u(j)*u(j+1/3)",
    "I*conJugate(u(j+1/2))*u(j-1/2)",
    "max(u(j), 0)^2 + min(u(j+1), 0)^2",
    "minmod(u(j+1) - u(j), u(j) - u(j-1), v(j))",
    "maxmod(u(j), v(j))",
    f"max(0, min(2*{R}, 1), min({R}, 2))*(u(j+1) - u(j))",
    "max(abs(u(j-1/2)), abs(u(j+1/2)))*(u(j+1/2) - u(j-1/2))",
    "(-1)^j/j + 2^j/(j + 2) + u(j)",
]


@pytest.mark.parametrize("flux", FLUXES)
def test_a_flux_comes_back_in_every_notation(flux):
    flux, later = (text.replace("J", "j") for text in (flux, flux.replace("j", "(j+1)")))
    packed = fh.pack(flux, discrete="j")
    found = pickle.loads(pickle.dumps(fh.integrate(fh.pack(f"{later} - ({flux})", discrete="j"))))
    assert found == packed and len(found) <= len(packed) and hash(found) == hash(packed)
    for written in (*map(found.to_text, ("text", "latex", "mathematica")), found.to_sympy(), found.to_symengine()):
        assert fh.pack(written, discrete="j") == packed


@pytest.mark.parametrize(
    "text", [r"F_{j+1/2} - F_{j-1/2}", r"F_{j+\frac{1}{2}} - F_{j-\tfrac12}", "F[j+0.5] - F[j-0.5]"]
)
def test_spellings_of_a_half(text):
    assert fh.integrate(fh.pack(text)).to_text() == "F(j - 1/2)"


def test_the_callers_own_function_comes_back():
    n, u = sp.Symbol("n", integer=True), sp.Function("u", positive=True)
    assert fh.integrate(sp.Max(u(n + sp.S.Half), 1) - sp.Max(u(n - sp.S.Half), 1), n) == sp.Max(u(n - sp.S.Half), 1)


@pytest.mark.parametrize(
    ("f", "exact"),
    [
        ("u(j+1/2) - u(j)", False),
        ("max(u(j+1), 0) - min(u(j), 0)", False),
        ("sign(u(j+1)) + sign(u(j))", False),
        ("sign(u(j+1)*u(j)) - sign(u(j))*sign(u(j-1))", True),
        ("sign(max(u(j+1), 0))^2*u(j+1) - max(u(j), 0)", True),
        (r"\max\{u_{j+1}, v_{j+1}, 0\} - \max(0, v_j, u_j)", True),
        ("minmod(u(j+1), v(j+1)) - (sign(u(j)) + sign(v(j)))/2*min(abs(u(j)), abs(v(j)))", True),
        ("max(u, 1)*u_x", True),
        ("max(u, v)*u_x", False),
    ],
)
def test_exactness(f, exact):
    assert fh.is_exact(f) is exact
    if not exact:
        with pytest.raises(fh.NotExactError):
            fh.integrate(f)


def test_the_euler_operator_of_a_ramp():
    (found,) = fh.euler_operator(fh.pack("max(u(j), 0)^2 + min(u(j), 0)^3", discrete="j"))
    assert len(found) == 2 and found == "2*max(u(j), 0) + 3*min(u(j), 0)^2"


def test_limiters_on_arrays():
    a, b = np.array([1.0, -3.0, 2.0, 0.0]), np.array([2.0, -1.0, -2.0, 5.0])
    for name, expected in (("minmod", [1, -1, 0, 0]), ("maxmod", [2, -3, 0, 0]), ("max", [2, -1, 2, 5])):
        assert list(fh.pack(f"{name}(u(j+1/2), v(j))", discrete="j").to_numpy()(u=a, v=b)) == expected


def test_each_grid_needs_a_value():
    f = fh.pack("u(j+1/2)*u(j)")
    assert f.subs({"u(j)": "2", "u(j+1/2)": "j"}) == "2*j"
    with pytest.raises(fh.InputError, match="another grid"):
        f.subs({"u": "2"})


def test_grids_of_packed_expressions():
    assert fh.pack("u(j+1/2)") * "u(j)" == fh.pack("u(j)*u(j+1/2)")
    assert (
        fh.pack("u(j+1/2)") * fh.pack("u(j+1) + u(j-1/2)")
    ).to_text() == "u(j - 1/2)*u(j + 1/2) + u(j + 1/2)*u(j + 1)"
