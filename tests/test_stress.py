"""Large expressions. The marked sizes run under `make stress`; the others are the slice that CI runs."""

import pytest
import workloads
from generator import tally
from processes import linux_only, run_alone

import fasthomotopy as fh


def sizes(small, large):
    return [small, pytest.param(large, marks=pytest.mark.stress)]


@linux_only
@pytest.mark.parametrize("terms", sizes(200_000, 10_000_000))
def test_long_input_integrates_within_4_gib(terms):
    program = f"""
        import runpy
        text, expected = runpy.run_path({workloads.__file__!r})["long_text"]({terms})
        f = fh.pack(text)
        integral = fh.integrate(f)
        print(len(f) >= {terms}, len(integral) == expected)
        del text
        print(fh.total_derivative(integral, "x") == f)
    """
    assert run_alone(program, 4 << 30) == ["True"] * 3


@pytest.mark.parametrize("size", sizes(3000, 120_000))
@pytest.mark.parametrize("name", ["sparse1d", "sparse2d", "sparse3d"])
@pytest.mark.parametrize("share", [0, 0.1])
def test_large_fluxes_stay_short(name, size, share):
    factors = ["*sin(u)", "*exp(v)", "/(u + v)"]
    planted = [fh.pack(workloads.as_text(part, factors, share)) for part in workloads.planted_flux(name, size, seed=3)]
    planted[0] += "u*log(u) + cos(v)" if share else 0
    f = fh.divergence(planted)
    found = fh.invert_divergence(f)
    assert fh.divergence(found) == f
    assert sum(map(len, found)) <= 1.05 * sum(map(len, planted))
    assert not fh.is_exact(f + "u_x*u_x*v")


@linux_only
@pytest.mark.parametrize(("kdv", "zk"), [(30, 10), pytest.param(50, 14, marks=pytest.mark.stress)])
def test_high_ranks_within_2_gib(kdv, zk):
    program = f"""
        laws = fh.conservation_laws("u_t + u*u_x + u_xxx", rank={kdv})
        laws += fh.conservation_laws("u_t + a*u*u_x + b*(u_xxx + u_xyy + u_xzz)", rank=range(1, {zk} + 1))
        print(*[law.rank for law in laws if law.verify()])
    """
    assert run_alone(program, 2 << 30) == [str(kdv), "2", "4", "6"]


@pytest.mark.stress
def test_two_thousand_generated_cases():
    counts = tally(range(2000))
    assert counts["wrong"] == 0
    assert counts["short"] + counts["long"] >= 1990
    assert counts["stray refused"] == 2000
