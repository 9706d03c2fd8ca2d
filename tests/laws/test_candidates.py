"""The search by rank beyond polynomials in space: weightless variables, moduli, complex fields, ODE systems."""

import pytest
import symengine as se

import fasthomotopy as fh


def expressions(*texts):
    return [se.expand(se.sympify(text)) for text in texts]


def verified_densities(equations, **options):
    laws = fh.conservation_laws(equations, **options)
    assert all(law.verify() for law in laws)
    return [law.density for law in laws]


@pytest.mark.parametrize(
    ("force", "potential"),
    [
        ("sin(u)", "2*a*cos(u)"),
        ("exp(u) - exp(-2*u)", "-2*a*exp(u) - a*exp(-2*u)"),
        ("u - u^3", "a*u**4/2 - a*u**2"),
        ("1/(1 + u)", "-2*a*log(1 + u)"),
        ("u*cos(u)", "-2*a*(u*sin(u) + cos(u))"),
    ],
)
def test_the_energy_of_a_weightless_variable(force, potential):
    with pytest.warns(fh.FastHomotopyWarning, match="infinitely many terms"):
        found = verified_densities(["u_t = v", f"v_t = u_xx + a*({force})"], weighted="a", rank=2)
    assert set(found) == {*expressions(f"v**2 + u_x**2 + {potential}", "u_x*v")}


@pytest.mark.filterwarnings("ignore:with Weights")
def test_higher_laws_of_sine_gordon():
    laws = fh.conservation_laws("u_tt = u_xx + a*sin(u)", weighted="a", rank=[2, 4, 6])
    assert [law.rank for law in laws] == [2, 2, 4, 4, 6, 6] and all(law.verify() for law in laws)
    assert not laws.complete and "suggest" in laws.searched


@pytest.mark.filterwarnings("ignore:with Weights")
def test_exponentials_on_a_lattice():
    found = verified_densities("u_tt = a*(exp(u(n-1) - u(n)) - exp(u(n) - u(n+1)))", weighted="a", rank=[1, 2, 3])
    assert len(found) == 3 and fh.pack(found[1]) == "u_t(n)^2 + 2*a*exp(u(n) - u(n+1))"


def test_a_modulus_has_the_weight_of_its_argument():
    assert fh.scaling_weights("u_t + abs(u)*u_x + u_xxx") == {"x": 1, "t": 3, "u": 2}
    # abs(u) and u*abs(u) are conserved only while u keeps its sign.
    found = verified_densities("u_t + abs(u)*u_x + u_xxx", rank=range(1, 9))
    assert found == expressions("u", "u**2", "u**2*abs(u) - 3*u_x**2")


def test_complex_fields():
    weights = fh.scaling_weights("I*u_t + u_xx + abs(u)^2*u")
    assert weights["u"] == weights["conjugate(u)"] == 1 and not weights.free
    assert len(verified_densities("I*u_t + u_xx + abs(u)^2*u", rank=range(1, 8))) == 6
    assert fh.pack(verified_densities("I*u_t + u_xx + abs(u)*u")[2]) == "2*abs(u)^3 - 3*u_x*conjugate(u_x)"


def test_ordinary_differential_equations():
    top = ["x_t = y*z", "y_t = -x*z", "z_t = 2*x*y"]
    assert verified_densities(top, rank=2) == expressions("x**2 - z**2/2", "y**2 + z**2/2")
    falling = fh.conservation_laws(["x_t = 1", "y_t = x"], ansatz="1, x, y, x^2", explicit=1)
    assert [law.density for law in falling] == expressions("x - t", "y - x**2/2")
    assert [law.flux for law in falling] == [(), ()] and falling[0].multipliers == (1, 0)


def test_light_cone_coordinates():
    laws = fh.conservation_laws("u_xt = sin(u)", rank=range(1, 7))
    assert [law.density for law in laws[:2]] == expressions("u_x**2", "u_x**4 - 4*u_xx**2") and len(laws) == 3
    assert laws[1].multipliers == (*expressions("4*u_x**3 + 8*u_xxx"),) and all(law.verify() for law in laws)
    assert len(verified_densities(["u_xt = exp(2*u - v)", "v_xt = exp(2*v - u)"], rank=[2, 3])) == 2


def test_what_was_searched():
    laws = fh.conservation_laws("u_t + u*u_x + u_xxx", rank=[4, 2], explicit=1)
    assert laws.complete and laws.searched == "densities of rank 2, 4, to degree 1 in explicit variables"
    assert not fh.conservation_laws("u_t + u*u_x + u_xxx", ansatz=["cos(atan(u))", "u"]).complete


@pytest.mark.parametrize("rank", [200, 10**6, 10**12])
def test_a_huge_rank_is_refused(rank):
    with pytest.raises(fh.LimitError):
        fh.conservation_laws("u_t + u*u_x + u_xxx", rank=rank)
