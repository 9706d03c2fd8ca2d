"""The laws of difference schemes, quad equations, and lattices with coefficients or unusual densities."""

import pytest
import sympy as sp

import fasthomotopy as fh

UPWIND = "u(j,n+1) - u(j,n) + c*(u(j,n) - u(j-1,n))"
CRANK_NICOLSON = "u(j,n+1) - u(j,n) + c*(u(j+1,n+1) - u(j-1,n+1) + u(j+1,n) - u(j-1,n))"
THETA = "u(j,n+1) - u(j,n) + q*(u(j+1,n+1) - u(j-1,n+1)) + (1 - q)*(u(j+1,n) - u(j-1,n))"
SUMS = [f"(u({j},n+1) + u({j},n))" for j in ("j-1", "j", "j+1")]
MIDPOINT = f"u(j,n+1) - u(j,n) + ({' + '.join(SUMS)})*({SUMS[2]} - {SUMS[0]})"
H1 = "(u(j,n) - u(j+1,n+1))*(u(j+1,n) - u(j,n+1)) - a + b"


def general(equations, **options):
    laws = [law for law in fh.find_laws(equations, **options) if not law.conditions]
    assert all(law.verify() for law in laws)
    return laws


def has_density(laws, density):
    """Up to a constant factor."""
    ratios = [sp.cancel(sp.sympify(str(law.density)) / sp.sympify(density)) for law in laws]
    return any(ratio.is_number for ratio in ratios)


def test_no_multiplier_of_a_scheme_vanishes_on_its_waves():
    laws = [*general(UPWIND, time="n"), *fh.multiplier_laws(UPWIND, time="n", order=2, degree=1, explicit=1)]
    c = sp.Symbol("c")

    def waves(j, n):
        return sum(z**j * (1 - c + c / z) ** n for z in map(sp.Integer, (2, 3, 5, 7)))

    assert len(laws) == 4
    for law in laws:
        on_waves = sp.sympify(str(law.multipliers[0])).replace(sp.Function("u"), waves)
        assert sp.cancel(on_waves.subs({"j": 3, "n": 4})) != 0


@pytest.mark.parametrize(
    ("equations", "count", "density"),
    [
        (H1, 4, "(-1)**(j + n)*u(j, n)*u(j + 1, n)"),
        ("u(j+1,n+1) = u(j,n) - (a - b)/(u(j+1,n) - u(j,n+1))", 4, "(-1)**(j + n)*u(j, n)*u(j + 1, n)"),
        (f"({H1})*(1 + u(j,n)^2)", 4, "(-1)**(j + n)*u(j, n)*u(j + 1, n)"),
        (
            "u(j,n)*u(j+1,n) + u(j,n+1)*u(j+1,n+1) = 2*(u(j,n)*u(j,n+1) + u(j+1,n)*u(j+1,n+1))",
            4,
            "u(j+1,n)/u(j,n) - u(j,n)/u(j+1,n)",
        ),
        (MIDPOINT, 2, "u(j, n)**2"),
        ("u(j,n+1) = (u(j+1,n) + u(j-1,n))/2 - u(j+1,n)^2 + u(j-1,n)^2", 2, "(-1)**(j + n)*u(j, n)"),
        ("u(j,n+1) = u(j,n) - max(u(j,n),0)^2 - min(u(j+1,n),0)^2 + max(u(j-1,n),0)^2 + min(u(j,n),0)^2", 1, "u(j, n)"),
        ("w(j)*(u(j,n+1) - u(j,n)) + u(j+1,n)^2 - u(j,n)^2", 1, "w(j)*u(j, n)"),
        ("w(j)*(u(j,n+1) - u(j,n)) + u(j+1,n+1)^2 - u(j,n+1)^2", 1, "w(j)*u(j, n)"),
    ],
)
def test_schemes(equations, count, density):
    laws = general(equations, time="n", dependent="u")
    assert len(laws) == count and has_density(laws, density)


def test_the_energy_of_a_staggered_scheme():
    yee = "h(j+1/2,n+1/2) - h(j+1/2,n-1/2) = u(j+1,n) - u(j,n), u(j,n+1) - u(j,n) = h(j+1/2,n+1/2) - h(j-1/2,n+1/2)"
    (law,) = fh.conservation_laws(yee, time="n", ansatz=["u(j,n)^2", "h(j+1/2,n+1/2)*h(j+1/2,n-1/2)"])
    assert has_density([law], "u(j,n)**2 + h(j+1/2,n+1/2)*h(j+1/2,n-1/2)") and law.verify()


def test_a_steady_lattice_has_fluxes_alone():
    laws = general(H1)
    assert len(laws) == 4 and all(law.density == 0 and len(law.flux) == 2 for law in laws)


@pytest.mark.parametrize(
    ("equations", "density"),
    [
        ("w(j)*u_t(j) + u(j+1)^2 - u(j)^2", "w(j)*u(j)"),
        ("(x(j+1) - x(j))*u_t(j) = (u(j+1) - u(j))/d(j) - (u(j) - u(j-1))/d(j-1)", "(x(j+1) - x(j))*u(j)"),
        (
            "m(j)*u_tt(j) = k(j)*(u(j+1) - u(j))^3 - k(j-1)*(u(j) - u(j-1))^3",
            "2*m(j)*u_t(j)**2 + k(j)*(u(j+1) - u(j))**4",
        ),
        ("exp(u(n))*u_t(n) = u(n+1) - u(n)", "exp(u(n))"),
        ("u_t(n) = (a*u(n) + 1)*(u(n+1)/(u(n) + 1) - u(n)/(u(n-1) + 1))", "log(a*u(n) + 1)"),
        ("u_t(n) = cos(u(n))^2*u(n)*(u(n+1) - u(n-1))", "tan(u(n))"),
        ("u_t(n+1) + u_t(n) = u(n+1)^2 - u(n)^2", "u(n)**3"),
        ("u_t(j) = max(u(j-1), 0)^2 - max(u(j), 0)^2", "u(j)"),
        ("u_t + (u^2*u_x^2 + u_xx)_x/(log(u) + 1)", "u*log(u)"),
    ],
)
def test_densities_in_continuous_time(equations, density):
    assert has_density(general(equations, dependent="u"), density)


def test_a_special_value_repeats_no_general_law():
    (law,) = fh.find_laws("u_t(n) = (u(n) + a)*(1/(u(n+1) + 1) - 1/(u(n) + 1))")
    assert has_density([law], "log(a + u(n))")


def test_an_ansatz_for_an_implicit_scheme():
    laws = fh.conservation_laws(THETA, time="n", ansatz=["u(j,n)", "u(j,n)^2", "u(j+1,n)"])
    assert [(str(law.density), len(law.conditions)) for law in laws] == [("u(j, n)", 0), ("u(j, n)**2", 1)]
    assert laws[1].conditions[0].subs({"q": sp.S.Half}) == 0 and all(law.verify() for law in laws)


@pytest.mark.parametrize("scheme", [CRANK_NICOLSON, MIDPOINT])
def test_the_flux_of_an_implicit_scheme_makes_an_identity(scheme):
    scheme = fh.pack(scheme, "j n")
    (flux,) = fh.flux("u(j,n)^2", scheme, time="n")
    assert fh.divergence([flux, "u(j,n)^2"], "j n") == scheme * "u(j,n+1) + u(j,n)"


def test_a_density_may_lie_at_any_level():
    (flux,) = fh.flux("u(j,n-2)", fh.pack(UPWIND), time="n")
    assert flux == "c*u(j-1,n-2)"


@pytest.mark.parametrize(
    "scheme", [UPWIND, "u(j,n+1) - u(j,n) + u(j+1,n+1) - u(j-1,n+1)", "u(j,n+1) - u(j,n) + u(j+1,n+1)^2 - u(j-1,n+1)^2"]
)
def test_a_dissipative_scheme_has_no_flux_of_its_energy(scheme):
    with pytest.raises(fh.NotExactError, match="not conserved"):
        fh.flux("u(j,n)^2", scheme, time="n")
