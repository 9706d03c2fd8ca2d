"""Symmetry, Symmetries, is_symmetry, commutator, and Noether's law of a Symmetry."""

import pickle
from itertools import combinations

import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh

HEAT, KDV, NLS = "u_t = u_xx", "u_t + u*u_x + u_xxx", "I*u_t + u_xx + abs(u)^2*u"
x, t = sp.symbols("x t")
u = sp.Function("u")(x, t)


@pytest.mark.parametrize("equation", [HEAT, fh.pack("u_t - u_xx"), u.diff(t) - u.diff(x, 2)])
def test_every_kind_of_input_gets_its_own_kind_back(equation):
    found = fh.find_symmetries(equation)
    kind = {str: se.Basic, fh.Packed: fh.Packed}.get(type(equation), sp.Basic)
    assert all(isinstance(entry, kind) for s in found for entry in (*s, *s.infinitesimals.values()))
    assert all(fh.is_symmetry(symmetry, equation) for symmetry in found)
    assert str(found) == str(fh.find_symmetries(HEAT))
    again = pickle.loads(pickle.dumps(found))
    assert (again, again.stages, again.complete) == (found, found.stages, True) and again[-1].verify()


@pytest.mark.parametrize(
    ("symmetry", "equations", "verdict"),
    [
        ({"x": "t", "u": 1}, KDV, True),
        ({"x": "t", "u": -1}, KDV, False),
        ("u_xxx", HEAT, True),
        ("u_xxx", KDV, False),
        ("f(x, t)", HEAT, False),
        ("I*u", NLS, True),
        ("u", NLS, False),
        ({"x": "y", "y": "-x"}, "u_xx + u_yy", True),
        ({"x": "x", "u": -2}, "log(u_xx*u_yy - u_xy^2) = u", True),
        ({"x": "x", "u": 2}, "log(u_xx*u_yy - u_xy^2) = u", False),
        ({"t": "t", "u": "-u(n)"}, "u_t(n) = u(n)*(u(n + 1) - u(n - 1))", True),
        ({x: 2 * t, u: -x * u}, u.diff(t) - u.diff(x, 2), True),
    ],
)
def test_is_symmetry(symmetry, equations, verdict):
    assert fh.is_symmetry(symmetry, equations) is verdict


def test_a_symmetry_is_matched_to_the_variables_by_name():
    system = "u_t = v_x, v_t = u*u_x"
    assert all(fh.is_symmetry(s, system, dependent="v u") for s in fh.find_symmetries(system, order=1))


@pytest.mark.parametrize(
    ("symmetry", "complaint"), [({"z": 1}, "moves z"), (["u", "u"], "2 entries"), ("u_y", "depend on y")]
)
def test_a_symmetry_in_other_variables_is_refused(symmetry, complaint):
    with pytest.raises(fh.InputError, match=complaint):
        fh.is_symmetry(symmetry, HEAT)


def test_unsuitable_input():
    with pytest.raises(fh.UnsuitableError, match="no derivative"):
        fh.find_symmetries("u^2 + x")
    with pytest.raises(fh.InputError, match="contradict"):
        fh.find_symmetries("u_x = 1, u_x = 2")
    for options in ({"order": -1}, {"effort": 0}):
        with pytest.raises(fh.InputError, match=next(iter(options))):
            fh.find_symmetries(HEAT, **options)


def test_subs_checks_the_constraint():
    family = fh.find_symmetries(HEAT)[-1]
    member = family.subs({"f": "x^2 + 2*t"})
    assert not (member.functions or member.constraints) and fh.is_symmetry(member.characteristic, HEAT)
    with pytest.raises(fh.InputError, match="would have to vanish"):
        family.subs({"f": "x^2"})


def test_vector_fields_and_characteristics_have_the_same_commutators():
    for first, second in combinations(fh.find_symmetries("u_t + u*u_x = u_xx"), 2):
        as_fields = fh.commutator(first.infinitesimals, second.infinitesimals)
        as_flows = fh.commutator(first.characteristic, second.characteristic, "x", dependent="u")
        assert as_fields.infinitesimals == as_flows.infinitesimals == fh.commutator(first, second).infinitesimals


def test_the_commutator_of_a_family_with_itself_has_two_functions():
    family = fh.find_symmetries("u_xt = exp(u)")[0]
    bracket = fh.commutator(family, family)
    assert "(f(x)*g'(x) - f'(x)*g(x))*d_x" in str(bracket) and bracket.verify()


def test_the_table_of_the_heat_equation():
    found = fh.find_symmetries(HEAT)
    table = found.table()
    assert table.positions == (0, 1, 2, 3, 4, 5) and table.constants[1][5] == (0, 0, 4, -2, 0, 0)
    for i, j in combinations(range(6), 2):
        total = sum(c * symmetry[0] for c, symmetry in zip(table.constants[i][j], found, strict=False))
        assert (table[i][j][0] - total).expand() == 0 == (table[i][j][0] + table[j][i][0]).expand()
    assert r"4 X_{3} - 2 X_{4}" in table.to_text("latex").replace(r"\,", "")


def test_a_commutator_outside_the_span_is_written_out():
    table = fh.Symmetries([fh.find_symmetries(KDV)[j] for j in (1, 3)]).table()
    assert table.constants[0][1] is None and "d_x" in str(table)


def test_noether_takes_a_symmetry_with_its_provisos():
    wave = "u_t^2/2 - u_x^2/2 - u_y^2/2"
    superposition = fh.find_symmetries("u_tt = u_xx + u_yy")[-1]
    law = fh.noether_law(wave, superposition)
    assert law.constraints and law.verify()
    (special,) = [s for s in fh.find_symmetries("u_tt + u^p", branches=True) if "p + 3" in str(s)]
    law = fh.noether_law("u_t^2/2 - u^(p + 1)/(p + 1)", special)
    assert law.conditions == special.conditions and law.verify()
    with pytest.raises(fh.NotExactError):
        fh.noether_law(wave + " + u^2", superposition)
    assert str(fh.noether_law(wave, fh.find_symmetries("u_tt = u_xx + u_yy")[2]).density).count("(1/2)") == 3


def test_an_empty_mapping_is_the_zero_field():
    assert fh.commutator({"x": 1}, {}).characteristic == (0,)
    with pytest.raises(fh.InputError, match="neither symmetry moves"):
        fh.commutator({}, {})
