"""Fluxes and density ansatzes for systems that are not in evolution form."""

import pytest

import fasthomotopy as fh

BBM = "u_t + u_x + u*u_x - u_xxt"
CAMASSA_HOLM = "u_t - u_xxt + (b + 1)*u*u_x - b*u_x*u_xx - u*u_xxx"
FLOW = ["u_t + u*u_x + v*u_y + p_x", "v_t + u*v_x + v*v_y + p_y", "u_x + v_y"]


def same(found, expected):
    return len(found) == len(expected) and all(
        fh.pack(f"{a} + u") == f"{b} + u" for a, b in zip(found, expected, strict=True)
    )


@pytest.mark.parametrize(
    ("density", "equations", "expected"),
    [
        ("u", BBM, ["u + u^2/2 - u_xt"]),
        ("u^2 + u_x^2", BBM, ["u^2 + 2*u^3/3 - 2*u*u_xt"]),
        ("u^3/3", "u_t + u*u_x - u_xxt", ["u^4/4 - u^2*u_xt + u_xt^2 - u_t^2"]),
        ("u_x^2", "u_xt - sin(u)", ["2*cos(u)"]),
        ("cos(u)", "u_xt - sin(u)", ["u_t^2/2"]),
        ("(u - u_xx)^(1/b)", CAMASSA_HOLM, ["u*(u - u_xx)^(1/b)"]),
        ("u^2 + v^2", FLOW, ["u*(u^2 + v^2 + 2*p)", "v*(u^2 + v^2 + 2*p)"]),
        ("u", "u_xt + u_xxxx + u_yy", ["u_xx - x*u_t - x*u_xxx", "-x*u_y"]),
    ],
)
def test_flux(density, equations, expected):
    assert same(fh.flux(density, equations), expected)


def test_flux_of_a_difference_scheme():
    (flux,) = fh.flux("u(n, m)", "u(n, m + 1) - u(n, m) + u(n, m)^2 - u(n - 1, m)^2", time="m")
    assert fh.pack(str(flux)) == "u(n - 1, m)^2"


@pytest.mark.parametrize(("density", "equations"), [("u^2", BBM), ("u", "u_xt - sin(u)"), ("u^2", FLOW)])
def test_not_conserved(density, equations):
    with pytest.raises(fh.NotExactError):
        fh.flux(density, equations)


@pytest.mark.parametrize(
    ("equations", "ansatz", "expected"),
    [
        (BBM, ["u", "u^2", "u^3", "u_x^2", "u_t", "u*u_xx"], ["u", "u^3 + 3*u^2", "u^2 + u_x^2"]),
        ("u_xt - sin(u)", ["sin(u)", "cos(u)", "u", "u_x^4", "u_xx^2"], ["cos(u)", "u_x^4 - 4*u_xx^2"]),
        (FLOW, ["u", "u^2", "v^2", "u*v", "p"], ["u", "u^2 + v^2"]),
    ],
)
def test_ansatz(equations, ansatz, expected):
    laws = fh.conservation_laws(equations, ansatz=ansatz)
    assert same([law.density for law in laws], expected)
    assert laws.complete and all(law.verify() for law in laws)


def test_ansatz_at_special_values():
    laws = fh.conservation_laws(CAMASSA_HOLM, ansatz=["u", "u^2", "u^3", "u_x^2"])
    found = {str(law.density): [int(c.subs({"b": 0})) for c in law.conditions] for law in laws}
    assert found == {"u": [], "u**3": [-3], "u**2 + u_x**2": [-2]}
    assert all(law.verify() for law in laws)


def test_a_parameter_may_vanish():
    laws = fh.conservation_laws("u_t + u_x + u*u_x - u_xxt = nu*u_xx", ansatz=["u", "u^2", "u_x^2"])
    assert [tuple(map(str, law.conditions)) for law in laws] == [(), ("nu",)] and all(law.verify() for law in laws)
