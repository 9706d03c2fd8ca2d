import pytest

import fasthomotopy as fh


def rotations(first):
    """D plus the tails of the rotations of three fields, which do not commute."""
    return [
        [f"D + {first}*v*D^-1*v + w*D^-1*w", f"-{first}*v*D^-1*u", "-w*D^-1*u"],
        [f"-{first}*u*D^-1*v", f"D + {first}*u*D^-1*u + w*D^-1*w", "-w*D^-1*v"],
        ["-u*D^-1*w", "-v*D^-1*w", "D + u*D^-1*u + v*D^-1*v"],
    ]


def sphere(curvature):
    """The operator of Mokhov and Ferapontov, in stereographic coordinates."""
    p = "(1 + u^2 + v^2)"
    twist = f"2*{p}*(u*v_x - v*u_x)"
    return [
        [f"{p}*D*{p} + ({curvature})*u_x*D^-1*u_x", f"{twist} + ({curvature})*u_x*D^-1*v_x"],
        [f"-{twist} + ({curvature})*v_x*D^-1*u_x", f"{p}*D*{p} + ({curvature})*v_x*D^-1*v_x"],
    ]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("D^3 + a*D + b*(2*u*D + u_x)", True),
        ("D^2", False),
        ("u*D", False),
        ("D^3 + 2*u^2*D + 2*u*u_x", False),
        ("D^5 + 2*u*D + u_x", False),
        ("f(u)*D*f(u)", True),
        ("u^3*D^3*u^3", True),
        ("D*u_x^-1*D*u_x^-1*D", True),
        ("u_x*D*u_x", False),
        ("D^3 + 4*D*u*D^-1*u*D", True),
        ("u_x*D^-1*u_x", True),
        ("u_xx*D^-1*u_xx", False),
        ("sin(u)*u_xx*D^-1*sin(u)*u_xx", False),
        # The metric of a sphere needs a tail whose factor is its curvature.
        (sphere(4), True),
        (sphere(-4), False),
        ("u*D^-1*u_x", False),
        ("(D^2 + 4*u + 2*u_x*D^-1)^3*D", True),
        ("(D^2 + 4*u + 2*u_x*D^-1)^2*D + u_x*D^-1*u_x", False),
        ("[[-2*u*D^-1*u, D + 2*u*D^-1*v], [D + 2*v*D^-1*u, -2*v*D^-1*v]]", True),
        ("[[-2*u*D^-1*u, D + 3*u*D^-1*v], [D + 3*v*D^-1*u, -2*v*D^-1*v]]", False),
        ("[[0, w, -v], [-w, 0, u], [v, -u, 0]]", True),
        ("[[0, u, -v], [-u, 0, w], [v, -w, 0]]", True),
        ("[[0, v, -u], [-v, 0, w], [u, -w, 0]]", False),
        (rotations(1), True),
        (rotations(2), False),
    ],
)
def test_verdicts(text, verdict):
    assert fh.is_hamiltonian(text) is fh.is_hamiltonian(fh.operator(text)) is verdict


def test_a_no_needs_independent_functions():
    with pytest.raises(fh.UnsupportedError, match="identities"):
        fh.is_hamiltonian("log(u^2)*D^-1*log(u)")


def test_the_order_of_the_variables_matters():
    fluid = "[[m*D_x + D_x*m, r*D_x], [D_x*r, 0]]"
    assert fh.is_hamiltonian(fluid, dependent="m r")
    assert not fh.is_hamiltonian(fh.operator(fluid, dependent="r m"))
    with pytest.raises(fh.InputError, match="stand for m, r"):
        fh.is_hamiltonian(fh.operator(fluid, dependent="m r"), dependent="r m")
    with pytest.raises(fh.InputError, match="which row"):
        fh.is_hamiltonian("[[D, 0], [0, 2*h*D + h_x]]")
    with pytest.raises(fh.InputError, match="1 row"):
        fh.is_hamiltonian("2*u*D + u_x + 2*v*D + v_x")
    with pytest.raises(fh.InputError, match="square"):
        fh.is_hamiltonian([["D", "u"]])
