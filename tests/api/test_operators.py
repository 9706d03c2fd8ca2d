import pytest
import sympy as sp

import fasthomotopy as fh

t, T = sp.symbols("t T")
q = sp.Function("q")(t)


@pytest.mark.filterwarnings("ignore::fasthomotopy.FastHomotopyWarning")
@pytest.mark.parametrize("action", [sp.Integral(q**2, t), sp.Integral(q.diff(t) ** 2 - q**2, (t, 0, T))], ids=str)
@pytest.mark.parametrize("arguments", [(), (t,), (T,)], ids=str)
def test_an_action_has_no_empty_euler_operator(action, arguments):
    with pytest.raises(fh.FastHomotopyError, match="integra"):
        fh.euler_operator(action, *arguments)


def test_no_answer_divides_by_a_hidden_zero():
    with pytest.raises(fh.UnsupportedError):
        fh.integrate("u_x*u^sign(a)")
