import pickle

import pytest
import symengine as se
from reference import Jets, vanishes

import fasthomotopy as fh


@pytest.mark.parametrize(
    ("rates", "orders", "tailed"),
    [
        ({"u": "6*u*u_x + u_xxx + c*u_x"}, [1, 3], 1),
        ({"u": "u_xxx + a*u*u_x + b*u**2*u_x"}, [1], 1),
        ({"u": "u_xxx + 3*u_x**2"}, [], 2),
        ({"u": "u_xxxxx + 5*u*u_xxx + 5*u_x*u_xx + 5*u**2*u_x"}, [3], 0),
        ({"u": "u**3*u_xxx"}, [1, 3], 0),
        ({"u": "u_xxx + u_x/u"}, [1], 0),
        ({"u": "t*u_xxx + exp(t)*u*u_x"}, [1], 0),
        ({"u": "u_xxx - 3*u_xx**2/(2*u_x) + u**3/u_x"}, [], 1),
        ({"u": "u_xx + 2*u*u_x"}, [], 0),
        ({"u": "v_xx + v*(u**2 + v**2)", "v": "-u_xx - u*(u**2 + v**2)"}, [0], 2),
        ({"u": "v_x", "v": "u_xxx/3 + 8*u*u_x/3"}, [1, 5], 0),
        ({"u": "-u_xx + 2*u*u_x + 2*v_x", "v": "v_xx + 2*u*v_x + 2*u_x*v"}, [1, 2, 3], 1),
        ({"u": "-u*u_x - v**(g - 2)*v_x", "v": "-u*v_x - u_x*v"}, [1, 1, 1], 1),
    ],
)
def test_structures_give_the_equations(rates, orders, tailed):
    found = fh.hamiltonian_structures([f"{name}_t = {rate}" for name, rate in rates.items()])
    J = Jets("x", " ".join(rates))
    for structure in found:
        image = structure.operator(J.euler(structure.hamiltonian))
        assert all(vanishes(f - se.sympify(rate), 1) for f, rate in zip(image, rates.values(), strict=True))
    local = [own.operator.local for own in found if not own.operator.tails]
    assert [max(len(entry) - 1 for row in rows for entry in row) for rows in local] == orders
    assert len(found) - len(local) == tailed


def test_the_jacobi_identity_fixes_the_tail():
    """Without its tail the second operator is still skew, and still preserved by the flow."""
    _, second = fh.hamiltonian_structures("u_t = u_xxx + 6*u^2*u_x")
    assert second.operator == "D^3 + 4*D*u*D^-1*u*D"


def test_the_recursion_operator_links_them():
    equation = "u_t = 6*u*u_x + u_xxx"
    first, second, third = (own.operator for own in fh.hamiltonian_structures(equation))
    R = fh.recursion_operator(equation)
    assert (R * first, R * second) == (second, third)


def test_complex_fields_and_second_order_in_time():
    first = fh.hamiltonian_structures("I*u_t + u_xx + 2*abs(u)^2*u")[0]
    assert first.operator == "[[0, sqrt(-1)], [-sqrt(-1), 0]]"
    assert fh.pack(first.hamiltonian, complex="u") == fh.pack("abs(u)^4 - abs(u_x)^2", complex="u")
    (canonical,) = fh.hamiltonian_structures(fh.pack("u_tt - u_xx + sin(u)"))
    assert canonical.operator == "[[0, 1], [-1, 0]]" and canonical.hamiltonian == "(u_t^2 + u_x^2)/2 - cos(u)"
    assert fh.is_hamiltonian(canonical.operator)


def test_the_list_pickles_and_says_what_was_searched():
    found = fh.hamiltonian_structures("u_t = 6*u*u_x + u_xxx")
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found and copy.searched == found.searched and "with tails" in found.searched
    assert "no Hamiltonian structures found" in str(fh.hamiltonian_structures("u_t = u_xx"))
    assert "gave up" in str(fh.hamiltonian_structures("u_t = 6*u*u_x + u_xxx", effort=1e-5))


def test_a_structure_that_cannot_be_listed_is_reported():
    found = fh.hamiltonian_structures("u_t = u_xxx + u_x^3/2 + 3*u_x*sin(u)^2/2")
    assert not found and "adds a constant" in str(found)
