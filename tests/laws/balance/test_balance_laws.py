import dataclasses
import pickle

import pytest
import symengine as se
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import Jets, vanishes

import fasthomotopy as fh


def laplacian(f, axes="xy"):
    return "(" + " + ".join(f"D_{x}(D_{x}({f}))" for x in axes) + ")"


def navier_stokes(axes):
    fields = "uvw"[: len(axes)]
    advection = [" + ".join(f"{speed}*{u}_{x}" for speed, x in zip(fields, axes, strict=True)) for u in fields]
    momentum = [
        f"{u}_t + {a} + p_{x} = nu*{laplacian(u, axes)}" for u, a, x in zip(fields, advection, axes, strict=True)
    ]
    return ", ".join([*momentum, " + ".join(map("{}_{}".format, fields, axes))])


MU = "u^3 - u - 2*u_xx - 2*u_yy"
SOURCES = {
    "Burgers": ("u^2/2", "u_t + u*u_x = k*u_xx", "-k*u_x^2"),
    "KdV": ("u^3/3 - u_x^2", "u_t + u*u_x + u_xxx", "0"),
    "a bed": ("h*u", "h_t + D_x(h*u), u_t + u*u_x + g*h_x + g*b'(x)", "-g*h*b'(x)"),
    "a bed that is a variable": ("h*u", "h_t + D_x(h*u), u_t + u*u_x + g*h_x + g*s_x", "-g*h*s_x"),
    "rain": ("h", "h_t + D_x(h*u) = r, u_t + u*u_x + h_x", "r"),
    "a force with a potential": ("u", "u_t = u_xx + cos(x)", "0"),
    "entropy": ("u*log(u)", "u_t = u_xx + u_yy", "-(u_x^2 + u_y^2)/u"),
    "Fisher information": ("u_x^2/u", "u_t = u_xx", "-2*u*(u_xx/u - u_x^2/u^2)^2"),
    "Fokker-Planck": ("u*log(u) + u*V(x)", "u_t = u_xx + D_x(u*V'(x))", "-u*(u_x/u + V'(x))^2"),
    "Cahn-Hilliard": ("(u^2 - 1)^2/4 + u_x^2 + u_y^2", f"u_t = {laplacian(MU)}", f"-D_x({MU})^2 - D_y({MU})^2"),
    "mixed Cahn-Hilliard": ("(u^2 - 1)^2/4 + u_x^2/2", "u_t = m_xx, m = u^3 - u - u_xx", "-m_x^2"),
    "forced Allen-Cahn": ("u^4/4 + u_x^2/2", "u_t = u_xx - u^3 + f(x)", "-(u_xx - u^3)*(u_xx - u^3 + f(x))"),
    "thin film": ("u_x^2/2", "u_t + D_x(u^3*u_xxx)", "-u^3*u_xxx^2"),
    "curvature flow": ("sqrt(1 + u_x^2)", "u_t = u_xx/(1 + u_x^2)", "-u_xx^2/(1 + u_x^2)^(5/2)"),
    "Keller-Segel": (
        "u*log(u) - u*c + c^2/2 + c_x^2/2",
        "u_t = u_xx - D_x(u*c_x), c_t = c_xx - c + u",
        "-u*(u_x/u - c_x)^2 - (c_xx - c + u)^2",
    ),
    "Navier-Stokes": (
        "(u^2 + v^2 + w^2)/2",
        navier_stokes("xyz"),
        "-nu*(" + " + ".join(f"{u}_{x}^2" for u in "uvw" for x in "xyz") + ")",
    ),
    "enstrophy": ("(v_x - u_y)^2/2", navier_stokes("xy"), "-nu*(v_xx - u_xy)^2 - nu*(v_xy - u_yy)^2"),
    "a stream function": (
        "(p_x^2 + p_y^2)/2",
        f"w_t + p_x*w_y - p_y*w_x = nu*{laplacian('w')}, w = p_xx + p_yy",
        "-nu*w^2",
    ),
    "viscous strain": (
        "(u^2 + v^2)/2",
        "u_t = 2*u_xx + u_yy + v_xy, v_t = 2*v_yy + v_xx + u_xy",
        "-2*u_x^2 - 2*v_y^2 - (u_y + v_x)^2",
    ),
    "a viscosity that varies": (
        "(u^2 + v^2)/2",
        "u_t + p_x = D_x(2*k(x, y)*u_x) + D_y(k(x, y)*(u_y + v_x)), u_x + v_y, "
        "v_t + p_y = D_y(2*k(x, y)*v_y) + D_x(k(x, y)*(u_y + v_x))",
        "-k(x, y)*(2*u_x^2 + 2*v_y^2 + (u_y + v_x)^2)",
    ),
    "stress that is undone": ("x*u^2/2", "u_t = u_xx + u_yy + (u_x^2 + u_y^2)/u", "0"),
    "a weighted norm": ("u^2*exp(x^2/2)", "u_t = u_xx + D_x(x*u)", "-2*exp(x^2/2)*(u_x + x*u)^2"),
    "BBM-Burgers": ("(u^2 + u_x^2)/2", "u_t - u_xxt + u*u_x = k*u_xx", "-k*u_x^2"),
    "sine-Gordon": ("cos(u)", "u_xt = sin(u)", "0"),
    "a forced wave": ("(u_t^2 + u_x^2)/2", "u_tt + k*u_t = u_xx + f(x, t)", "f(x, t)*u_t - k*u_t^2"),
    "Ginzburg-Landau": ("abs(u)^2", "u_t = (1 + I*a)*u_xx - (1 + I*b)*abs(u)^2*u", "-2*abs(u_x)^2 - 2*abs(u)^4"),
    "a dashpot": ("(x_t^2 + y_t^2 + x^2)/2", "x_tt + x = k*(y_t - x_t), y_tt = k*(x_t - y_t)", "-k*(x_t - y_t)^2"),
    "upwind": ("u(n)^2/2", "u_t(n) = u(n - 1) - u(n)", "-(u(n + 1) - u(n))^2/2"),
    "upwind Burgers": ("u(n)^2", "u_t(n) = u(n-1)^2 - u(n)^2", "-2*(u(n+1) - u(n))^2*(2*u(n) + u(n+1))/3"),
    "hyperviscosity": (
        "u(n)^2/2",
        "u_t(n) + u(n+2) - 4*u(n+1) + 6*u(n) - 4*u(n-1) + u(n-2)",
        "-(u(n+2) - 2*u(n+1) + u(n))^2",
    ),
    "entropy on a lattice": (
        "u(n)*log(u(n))",
        "u_t(n) = u(n+1) - 2*u(n) + u(n-1)",
        "(u(n) - u(n+1))*(log(u(n+1)) - log(u(n)))",
    ),
}


@pytest.mark.parametrize("name", SOURCES)
def test_known_sources(name):
    density, equations, source = SOURCES[name]
    law = fh.balance_law(density, equations)
    dependent, complex = law._variables[1], law._variables[3]
    assert fh.pack(law.source, dependent=dependent, complex=complex) == source
    assert law.verify()


@pytest.mark.parametrize(
    ("scheme", "source"),
    [
        ("u(j, n+1) - u(j, n) + c*(u(j, n) - u(j-1, n))", "(c^2 - c)*(u(j+1, n) - u(j, n))^2"),
        (
            "u(j, n+1) - u(j, n) + c*(u(j, n+1) - u(j-1, n+1))",
            "-c*(u(j+1, n+1) - u(j, n+1))^2 - (u(j, n+1) - u(j, n))^2",
        ),
        ("u(j, n+1) - u(j, n) + c*(u(j+1, n+1) - u(j-1, n+1) + u(j+1, n) - u(j-1, n))", "0"),
    ],
)
def test_the_energy_method_for_schemes(scheme, source):
    law = fh.balance_law(fh.pack("u(j, n)^2"), scheme, time="n")
    assert law.source == source and law.verify()


def test_the_pressure_does_its_work_in_the_flux():
    law = fh.balance_law("(u^2 + v^2)/2", navier_stokes("xy"))
    assert fh.pack(law.flux[0]) == "u*(p + (u^2 + v^2)/2) - nu*(u*u_x + v*v_x)"


def test_the_traction_does_its_work_in_the_flux():
    density, equations, _ = SOURCES["a viscosity that varies"]
    assert fh.balance_law(fh.pack(density), equations).flux[0] == "p*u - k(x, y)*(2*u*u_x + v*(u_y + v_x))"


def test_a_constraint_does_no_work():
    law = fh.balance_law("(x_t^2 + y_t^2)/2 + y", "x_tt + l*x + x_t, y_tt + l*y + 1, x^2 + y^2 = 1", dependent="x y l")
    assert law.flux == () and law.source == -(se.Symbol("x_t") ** 2)


def test_squares_stay_in_brackets():
    u = sp.Function("u")(*sp.symbols("x t"))
    x, t = u.args
    law = fh.balance_law(u**4 / 4 + u.diff(x) ** 2 / 2, u.diff(t) - u.diff(x, 2) + u**3)
    assert law.source == -((u**3 - u.diff(x, 2)) ** 2)
    packed = pickle.loads(pickle.dumps(fh.balance_law(fh.pack("u^4/4 + u_x^2/2"), "u_t = u_xx - u^3")))
    assert len(packed.source) == 3 and str(packed).endswith("source: -(u**3 - u_xx)**2")
    assert "u_{xx}" in packed.to_text("latex").partition("S &=")[2] and '"source" ->' in packed.to_text("mathematica")


def test_verify_can_fail():
    law = fh.balance_law("u^2/2", "u_t = u_xx")
    changed = dataclasses.replace(law, source=2 * law.source)
    assert not changed.verify() and "-2*u_x**2" in str(changed)


TERMS = st.lists(st.sampled_from(["u", "v", "u_x", "v_x", "u_xx", "v_xx", "x", "exp(u)"]), min_size=1, max_size=3)
SUMS = st.lists(st.tuples(st.integers(-3, 3), TERMS), min_size=1, max_size=3).map(
    lambda terms: " + ".join(f"({c})*{'*'.join(factors)}" for c, factors in terms)
)


@settings(max_examples=30)
@given(SUMS, SUMS, SUMS)
def test_the_identity_holds_for_any_density(density, first, second):
    law = fh.balance_law(density, [f"u_t = {first}", f"v_t = {second}"], "x", dependent="u v")
    jets = Jets("xt")
    rate = jets.divergence([*law.flux, se.sympify(density)])
    assert vanishes(jets.on_solutions(rate, {"u": first, "v": second}) - law.source)


def test_a_failed_flux_gives_the_source():
    with pytest.raises(fh.NotExactError, match=r"source -2\*k\*u_x\*\*2") as caught:
        fh.flux("u^2", "u_t + u*u_x = k*u_xx")
    assert len(caught.value.euler) == 1


def test_a_flux_that_is_given_up_gives_the_source(monkeypatch):
    def give_up(*_):
        raise fh.UnsupportedError("no flux was found")

    monkeypatch.setattr("fasthomotopy.api.fluxes.flux_of_density", give_up)
    with pytest.raises(fh.UnsupportedError, match=r"found; its balance law has the source -nu\*u_x\*\*2"):
        fh.flux("(u^2 + v^2)/2", navier_stokes("xy"))
    assert fh.flux(fh.pack("u"), "u_t = u_xx") == ("-u_x",)


def test_a_steady_system_has_no_balance_law():
    with pytest.raises(fh.InputError, match="no equation has a derivative in t"):
        fh.balance_law("u", "u_xx + u_yy")


@pytest.mark.parametrize(
    ("f", "equations", "reduced"),
    [
        ("u_xt + u_t", "u_t = u*u_x", "u*u_xx + u_x^2 + u*u_x"),
        ("u_xxt", "u_xt = sin(u)", "u_x*cos(u)"),
        ("u_ttt", "u_tt + u", "-u_t"),
        ("u_t^3", "u_t^2 = u", "u*u_t"),
        ("u_xt + v_yt", navier_stokes("xy"), "0"),
        ("conjugate(u_t)", "I*u_t + u_xx", "-I*conjugate(u_xx)"),
        ("u_t(n + 1)", "u_t(n) = u(n + 1) - u(n)", "u(n + 2) - u(n + 1)"),
    ],
)
def test_on_solutions(f, equations, reduced):
    assert fh.on_solutions(fh.pack(f), equations) == reduced


def test_what_cannot_be_solved_is_named():
    with pytest.raises(fh.UnsupportedError, match="cannot solve"):
        fh.on_solutions("u_t + u", "sin(u_t) + u_t = u")
    with pytest.raises(fh.InputError, match="contradict"):
        fh.on_solutions("u", "u_t = 1, u_t = 2")
