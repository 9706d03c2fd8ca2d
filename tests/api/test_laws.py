"""What the searches return: families, real densities, display and storage."""

import pickle

import pytest
import sympy as sp

import fasthomotopy as fh

NLS = "i*u_t + u_xx + 2*|u|^2*u"


def test_a_complex_equation_gains_its_conjugate_and_real_densities():
    laws = fh.conservation_laws(fh.pack(NLS), rank=[2, 3, 4])
    assert laws[0].equations == (fh.pack(NLS), fh.pack(f"conjugate({NLS})"))
    assert [law.density for law in laws][0::2] == [fh.pack("|u|^2"), fh.pack("|u|^4 - |u_x|^2")]
    for law in laws:
        assert law.verify() and fh.pack(f"im({law.density.to_text()})") == 0


def test_a_conjugate_equation_that_is_given_is_not_added():
    (law,) = fh.conservation_laws([NLS, f"-2*conjugate({NLS})"], rank=2)
    assert len(law.equations) == 2 and law.verify()


def test_a_complex_law_becomes_two_real_ones():
    laws = fh.multiplier_laws(fh.pack("I*u_t + u_xx", complex="u"), order=0, degree=0)
    assert len(laws) == 2
    assert all(fh.pack(f"im({law.density.to_text()})", complex="u") == 0 and law.verify() for law in laws)


def test_a_law_without_a_real_form_stays_complex():
    (law,) = fh.conservation_laws(fh.pack("I*u_t + u_xx", complex="u"), ansatz=["u"])
    assert law.density.to_text() == "u" and law.verify()


def test_parameters_are_replaced_and_conditions_checked():
    (law,) = fh.conservation_laws("u_t = a*u_x*u_xx + b*u*u_xxx + u_5x", rank=4)
    special = law.subs({"a": "2*b"})
    assert law.conditions and not special.conditions and special.verify()
    assert law.subs({"b": 1}).verify()
    for mapping, message in [
        ({"a": 1, "b": 1}, "does not hold"),
        ({"c": 1}, "neither"),
        ({"a": "x"}, "is a constant"),
        ({"u": 1}, "neither"),
    ]:
        with pytest.raises(fh.InputError, match=message):
            law.subs(mapping)


def test_every_way_to_give_a_function_a_value():
    x, t, s = sp.symbols("x t s")
    u, f = sp.Function("u")(x, t), sp.Function("f")
    law = fh.noether_law(u.diff(t) ** 2 - u.diff(x) ** 2, f(x - t))
    assert law.functions == (f(x - t),)
    mappings = {f(x - t): (x - t) ** 3}, {f(s): s**3}, {f: sp.Lambda(s, s**3)}, {"f(s)": "s^3"}, {"f": "(x - t)^3"}
    for member in map(law.subs, mappings):
        assert member.multipliers == (sp.expand((x - t) ** 3),) and not member.functions and member.verify()
    with pytest.raises(fh.InputError, match="function of the arguments"):
        law.subs({f: x})


def test_laws_print_display_and_pickle():
    laws = fh.conservation_laws("u_t + u*u_x + u_xxx", rank=[2, 4])
    assert isinstance(laws, list) and str(laws).startswith("law 1, rank 2\n  density: u\n")
    assert laws._repr_latex_().count("D_{t}") == 2
    copy = pickle.loads(pickle.dumps(laws))
    assert (copy, copy.searched, copy.complete) == (laws, laws.searched, True) and copy[1].verify()
