"""What each release stored still opens."""

import pickle
from pathlib import Path

import fasthomotopy as fh

DATA = Path(__file__).parents[1] / "data"


def test_format_2_keeps_discrete_and_complex_variables():
    stored = pickle.loads((DATA / "packed-format-2.pickle").read_bytes())
    assert stored == fh.pack("|u(n + 1)|^2 - |u(n)|^2 + n*u_x(n - 2)")
    assert fh.integrate(stored - "n*u_x(n - 2)", "n") == "u(n)*conjugate(u(n))"


def test_laws_of_the_first_release():
    laws = pickle.loads((DATA / "laws-format-1.pickle").read_bytes())
    assert [law.density for law in laws] == ["u", "u^2"] and not laws.complete
    assert all(law.verify() and law.functions == () for law in laws)
