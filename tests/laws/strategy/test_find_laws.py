"""The search without hints, judged by the plain formulas of `reference`."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import symengine as se
from reference import Jets, vanishes

import fasthomotopy as fh
from fasthomotopy.laws.strategy import stages
from fasthomotopy.work import spend

KDV = "u_t + u*u_x + u_xxx"
SHALLOW_WATER = "h_t + h_x*u + h*u_x; u_t + u*u_x + g*h_x"
MHD = (
    "u_t + u*u_x + v*u_y + p_x - a*a_x - b*a_y; v_t + u*v_x + v*v_y + p_y - a*b_x - b*b_y;"
    "a_t + u*a_x + v*a_y - a*u_x - b*u_y; b_t + u*b_x + v*b_y - a*v_x - b*v_y; u_x + v_y; a_x + b_y"
)
MAXWELL = (
    "a_t - r_y + q_z; b_t - p_z + r_x; c_t - q_x + p_y; p_t + c_y - b_z; q_t + a_z - c_x; r_t + b_x - a_y;"
    "a_x + b_y + c_z; p_x + q_y + r_z"
)


def vector(text):
    return [se.sympify(part) for part in text.split(";")]


def holds(law, equations, jets):
    combination = se.Add(*[q * e for q, e in zip(law.multipliers, equations, strict=True)])
    return vanishes(jets.divergence([*law.flux, law.density]) - combination, points=2)


def rank(vectors):
    symbols = sorted({s for own in vectors for f in own for s in f.free_symbols}, key=str)
    source, columns = random.Random(1), []
    # Parameters keep one value, since they are the coefficients.
    fixed = {s: 0.5 + source.random() for s in symbols if str(s) in ("g", "k", "n", "nu")}
    for _ in range(len(vectors) + 3):
        point = {s: 0.5 + source.random() for s in symbols} | fixed
        columns += zip(*[[complex(f.subs(point).n()) for f in own] for own in vectors], strict=True)
    return np.linalg.matrix_rank(np.array(columns), tol=1e-8)


def singles(laws):
    return [list(law.multipliers) for law in laws if not law.functions and not law.conditions]


@pytest.mark.parametrize(
    ("equations", "axes", "dependent", "known"),
    [
        (KDV, "x", "u", ["1", "u", "x - t*u", "u_xx + u**2/2"]),
        (KDV + " + k*u", "x", "u", ["exp(k*t)", "u*exp(2*k*t)", "(k*x + u)*exp(k*t)"]),
        (KDV + " + u/(2*t)", "x", "u", ["sqrt(t)", "t*u"]),
        ("u_t + u**n*u_x + u_xxx", "x", "u", ["u_xx + u**(n + 1)/(n + 1)"]),
        ("u_t - u**3*u_xxx", "x", "u", ["1/u**2", "x**2/u**3", "2*u_xx/u - u_x**2/u**2"]),
        ("u_t - u_xxt + 4*u*u_x - 3*u_x*u_xx - u*u_xxx", "x", "u", ["exp(2*x)", "(u - u_xx)**(-2/3)"]),
        ("u_t + 2*u*u_x + 6*u_x*u_xx + 2*u*u_xxx", "x", "u", ["u**2", "sin(x)", "cos(x)"]),
        ("u_xt - u - u*u_x**2 - u**2*u_xx/2", "x", "u", ["u_x/sqrt(1 + u_x**2)"]),
        ("u_xt + u*u_xx - u_x**2", "x", "u", ["u_xxx/u_xx**3", "2*u_x*u_xxx/u_xx**4 - 1/u_xx**2"]),
        ("u_tt - u_xx + sinh(u)", "x", "u", ["u_x", "u_t", "x*u_t + t*u_x"]),
        ("u_tt - u_xx - u_yy + u**5", "xy", "u", ["x*u_y - y*u_x", "t*u_t + x*u_x + y*u_y + u/2"]),
        (SHALLOW_WATER, "x", "h u", ["u; h", "u**2 + 2*g*h; 2*h*u", "t*u - x; t*h"]),
        ("h_t + h_x*u + h*u_x; u_t + u*u_x + k*h_x/h", "x", "h u", ["u**2/2 + k*log(h); h*u"]),
        ("h_t + h_x*u + h*u_x; u_t + u*u_x + h_x/h**(1/3)", "x", "h u", ["u**2 + 3*h**(2/3); 2*h*u"]),
        ("u_t + u*u_x + v*u_y + p_x; v_t + u*v_x + v*v_y + p_y; u_x + v_y", "xy", "u v p", ["-y; x; x*v - y*u"]),
    ],
)
def test_known_laws_are_found_and_all_hold(equations, axes, dependent, known):
    equations, jets = vector(equations), Jets(axes + "t", dependent)
    laws = fh.find_laws(equations, list(axes), dependent=dependent)
    found = singles(laws)
    assert rank(found) == len(found) == rank(found + list(map(vector, known)))
    assert all(holds(law, equations, jets) for law in laws if not law.functions and not law.conditions)
    assert all(law.verify() for law in laws) and "given up" not in laws.searched


@pytest.mark.parametrize(
    ("equation", "axes", "families"),
    [
        ("u_t + u*u_x", "x", 1),
        ("u_t + u*u_x + u**2*u_y", "xy", 2),
        ("u_t + u*u_x + u_xxx + u_xyy", "xy", 1),
        ("u_xt - u*u_xx - u_x**2 - u_yy", "xy", 4),
        ("u_xt - exp(u)", "x", 4),
    ],
)
def test_families_are_listed_once_and_their_members_hold(equation, axes, families):
    laws = [law for law in fh.find_laws(vector(equation), list(axes)) if law.functions]
    assert len(laws) == len({law.multipliers for law in laws}) == families
    for law in laws:
        (function,) = law.functions
        slots = [f"s{i}" for i in range(len(function.args))]
        member = law.subs({f"{function.get_name()}({', '.join(slots)})": "*".join(f"{s}^3" for s in slots)})
        assert any(member.multipliers) and holds(member, vector(equation), Jets(axes + "t", "u"))
        assert "Integral" not in str(law.density)


def test_a_transport_equation_has_its_casimirs():
    laws = fh.find_laws("u_t + y*u_x - sin(x)*u_y")
    assert [set(map(str, f.free_symbols)) for law in laws for f in law.functions][0] == {"u", "x", "y"}


def test_a_source_goes_into_the_flux():
    assert fh.find_laws("u_t = u_xx + u*u_x + sin(x)")[0].density == se.Symbol("u")


def test_a_linear_equation_has_the_family_of_its_adjoint():
    family = fh.find_laws("u_t = u_xx")[-1]
    assert [fh.pack(f, "x t", dependent="u").to_text() for f in family.constraints] == ["f_t(x, t) + f_xx(x, t)"]
    assert family.subs({"f": "exp(x - t)"}).density == se.sympify("u*exp(x - t)")
    with pytest.raises(fh.InputError, match="would have to vanish"):
        family.subs({"f": "x^2"})


def test_special_exponents_are_found_unaided():
    conditions = [law.conditions for law in fh.find_laws("u_t + u^p*u_x + u_xxx") if law.conditions]
    # Each gets a whole search, so KdV and the modified KdV equation have the start of their hierarchies too.
    assert sorted(map(str, conditions)) == ["(-1 + p,)"] * 3 + ["(-2 + p,)"] * 2


@pytest.mark.parametrize(
    ("first", "second", "variables"),
    [
        (KDV, "3*q_s - 7*q*q_r + q_rrr/5", {"independent": "r", "time": "s"}),
        (SHALLOW_WATER, "2*a_t + a*a_x + k*z_x; 2*z_t + (z*a)_x", {"independent": "x", "dependent": "z a"}),
        ("u_t = u^3*u_xxx", "w_t/w^3 + 4*w_yyy", {}),
        ("u_xt = sin(u)", "2*phi_yt + m*sin(3*phi)", {}),
        ("u_t + u*u_x + u_xxx + u_xyy", "v_t - v*v_y + 2*v_yyy + 3*v_xxy", {}),
    ],
)
def test_names_scalings_and_order_do_not_matter(first, second, variables):
    def shape(laws):
        return sorted((len(law.functions), len(law.constraints)) for law in laws if not law.conditions)

    assert shape(fh.find_laws(first)) == shape(fh.find_laws(second, **variables))


def test_the_list_is_repeatable():
    with ThreadPoolExecutor(2) as executor:
        assert str(fh.find_laws(SHALLOW_WATER, executor=executor)) == str(fh.find_laws(SHALLOW_WATER))


def test_a_stage_that_runs_out_keeps_what_the_others_found(monkeypatch):
    usual = stages.Search.stages

    def starved(search):
        return usual(search) | {"families": lambda report: spend(stages.STAGE_WORK + 1)}

    monkeypatch.setattr(stages.Search, "stages", starved)
    laws = fh.find_laws("u_t + u*u_x + u_xxx + u_xyy")
    assert "given up: families" in laws.searched and not laws.complete
    assert se.sympify("u**2/2") in [law.density for law in laws]


@pytest.mark.parametrize(("equations", "count"), [(MHD, 8), (MAXWELL, 21)], ids=["MHD", "Maxwell"])
def test_identities_between_equations_give_no_laws(equations, count):
    assert len(fh.multiplier_laws(equations)) == count


def test_densities_are_plain():
    densities = [law.density for law in fh.find_laws(MHD)]
    assert not any("_" in str(density) for density in densities)
    assert se.sympify("u**2 + v**2 + a**2 + b**2") in densities


def test_a_steady_system_holds_no_time():
    equations = vector("u_x*u_xx - u_yy")
    laws = fh.find_laws(equations)
    assert rank(singles(laws)) == rank([*singles(laws), vector("u_x"), vector("y")])
    for law in laws:
        assert law.density == 0 and "t" not in str((law.flux, law.multipliers))
        assert holds(law, equations, Jets("xyt", "u"))


def test_a_complex_field_has_real_densities():
    laws = fh.find_laws(fh.pack("i*u_t + u_xx + 2*|u|^2*u"))
    assert laws[0].density == "u*conjugate(u)" and len(laws) >= 4
    assert all(law.density == f"conjugate({law.density.to_text()})" for law in laws)


def test_a_law_is_not_listed_again_on_another_branch_of_a_logarithm():
    assert len(fh.find_laws("i*u_t + u_xx + u*log(|u|^2)")) == 4


def test_a_constant_in_disguise_makes_no_new_law():
    laws = fh.find_laws("h_t + (h*u)_x, u_t + u*u_x + (2*h)^(k - 2)*h_x")
    assert rank(singles(laws)) == len(singles(laws)) >= 5


def test_contradictory_equations_are_refused():
    with pytest.raises(fh.InputError, match="contradict"):
        fh.find_laws("u_t = u_x + 1, u_t = u_x")


def test_a_speed_named_v_is_not_silently_a_field():
    with pytest.warns(fh.FastHomotopyWarning, match="v is read as a dependent variable"):
        assert not fh.find_laws("u_t + v*u_x + u_xxx")


def test_a_long_chain_has_its_energy():
    chain = [f"q{i}_tt = sin(q{(i + 1) % 10} - q{i}) - sin(q{i} - q{(i - 1) % 10})" for i in range(10)]
    assert any("cos" in str(law.density) for law in fh.find_laws(chain))


def test_no_multiplier_has_a_pole_on_solutions():
    laws = fh.multiplier_laws("u_t + u*u_x", ansatz=["1/(u_t + u*u_x)", "u"])
    assert [str(law.multipliers[0]) for law in laws] == ["u"]
    for law in fh.find_laws("u_t^2 = u_x^2 + 1"):
        assert se.sympify(law.multipliers[0]).subs({"u_t": se.Rational(5, 3), "u_x": se.Rational(4, 3)}) != se.zoo


@pytest.mark.parametrize(("f", "speed"), [("p(s)", "p(u)"), ("exp(s^3)", "u")])
def test_integrals_that_cancel_are_no_multiplier(f, speed):
    once = f"Integral({f}, (s, 0, u))"
    terms = [f"u*{once}", f"Integral(s*{f}, (s, 0, u))", f"Integral(Integral({f}, (s, 0, r)), (r, 0, u))"]
    assert len(fh.multiplier_laws(f"u_t + {speed}*u_x", ansatz=terms)) == 2


def test_a_vanishing_parameter_gets_a_whole_search():
    laws = fh.find_laws(KDV + " + k*u")
    assert len([law for law in laws if law.conditions == (se.Symbol("k"),)]) == 4 and all(law.verify() for law in laws)


def test_members_of_a_general_family_are_not_listed_at_special_values():
    laws = fh.find_laws("r_t + (r*u)_x, u_t + u*u_x + p_x/r, p_t + u*p_x + k*p*u_x")
    assert {str(c) for law in laws for c in law.conditions} == {"k", "-1 + k", "-3 + k"}


def test_the_energy_of_a_linear_system_comes_early():
    assert se.Symbol("u_t") in [
        abs(law.multipliers[0]).args[0] for law in fh.find_laws("u_tt = u_xx - u_4x")[:3] if law.multipliers[0] != 1
    ]


def test_a_repeated_equation_gives_no_law():
    assert all(law.density != 0 for law in fh.find_laws("u_t + u*u_x + u_xxx, 2*(u_t + u*u_x + u_xxx)"))


def test_irrational_and_complex_values_are_listed_once_or_not_at_all():
    laws = fh.find_laws("u_t = (a^2 - 2)*u^3 + u*u_x + u_xx")
    assert len([law for law in laws if law.density == se.Symbol("u")]) == 2
    assert {str(c) for law in fh.find_laws("I*u_t + u_xx + (a + I*b)*abs(u)^2*u") for c in law.conditions} == {"b"}


@pytest.mark.parametrize("m", ["m", "k", "7"])
def test_a_root_that_the_equations_do_not_hold(m):
    laws = fh.find_laws(f"u_tt - u_xx + u_4x + (u^2)_xx + ({m})*u")
    assert len([law for law in laws if not law.conditions]) == 4 and "root" not in laws.searched


def test_a_constrained_field_has_its_energy():
    laws = fh.find_laws("u_tt - u_xx = l*u, v_tt - v_xx = l*v, u^2 + v^2 = 1", dependent="u v l")
    assert any({se.Symbol("u_t"), -se.Symbol("u_t")} & {law.multipliers[0]} for law in laws)
