"""Other packages' objects, and names that look like something else."""

import pickle

import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh
from fasthomotopy import compat

x, t, k = sp.symbols("x t k")
U = sp.Function("u")
u, v = U(x), sp.Function("v")(x)


class Discretisable(sp.Expr):
    """With the classes below, a package in the manner of Devito."""

    _op_priority = 11.0

    def __add__(self, other):
        return Add(self, other)

    def __mul__(self, other):
        return Mul(self, other)

    def __pow__(self, other):
        return Pow(self, other)

    __radd__, __rmul__ = __add__, __mul__

    def diff(self, *steps):
        return Derivative(self, *steps)


class Add(Discretisable, sp.Add):
    pass


class Mul(Discretisable, sp.Mul):
    pass


class Pow(Discretisable, sp.Pow):
    pass


class Derivative(Discretisable, sp.Derivative):
    pass


class cos(Discretisable, sp.cos):  # noqa: N801
    pass


class sin(Discretisable, sp.sin):  # noqa: N801
    pass


class Field(Discretisable, sp.Function):
    """All fields share this class."""

    def __new__(cls, name, *arguments):
        field = sp.Expr.__new__(cls, *arguments)
        field.name = name
        return field

    def __getnewargs__(self):
        return self.name, *self.args

    @property
    def func(self):
        return lambda *arguments: Field(self.name, *arguments)

    def _hashable_content(self):
        return self.name, *self.args


class Axis(sp.Symbol):
    pass


def test_a_package_gets_its_own_objects_back():
    s = Axis("s")
    p, q = Field("p", s), Field("q", s)
    slope = p.diff(s)
    assert fh.integrate(slope * q + p * q.diff(s)) == p * q
    assert fh.integrate(slope * cos(p)) == sin(p)
    assert fh.integrate(slope * Derivative(p, (s, 2)) * 2).base is slope
    assert fh.euler_operator(slope**2 * q, s, dependent=[q]) == (slope**2,)
    assert fh.total_derivative(slope, s) == Derivative(p, (s, 2))
    assert compat.integrate(slope * cos(p), s) == sin(p)
    assert pickle.loads(pickle.dumps(fh.pack(p * q))).to_sympy() == p * q


def test_subclasses_of_any_name():
    class Term(sp.Mul):
        pass

    class Slope(sp.Derivative):
        pass

    class Balance(sp.Eq):
        pass

    class Wave(sp.cos):
        pass

    assert fh.integrate(Term(u, u.diff(x))) == u**2 / 2
    assert fh.integrate(Wave(u) * Slope(u, x)) == sp.sin(u)
    assert fh.total_derivative(Slope(u, x), x) == Slope(u, (x, 2))
    w = U(x, t)
    assert fh.flux(w, Balance(w.diff(t), w.diff(x, 2))) == (-w.diff(x),)


@pytest.mark.parametrize("name", ["gamma", "sin", "Pi", "Float", "Derivative", "Indexed", "re", "Ei"])
def test_a_function_of_the_caller_is_unknown_whatever_its_name(name):
    for g in (sp.Function(name), type(name, (sp.Function,), {})):
        assert fh.total_derivative(g(u), x) == g(u).diff(x)
        assert fh.integrate(g(x) * g(x).diff(x), x, dependent=[g]) == g(x) ** 2 / 2


def test_a_subclass_with_a_derivative_of_its_own_is_refused_by_name():
    class Sigmoid(sp.Function):
        def fdiff(self, argindex=1):
            return self * (1 - self)

    with pytest.raises(fh.UnsupportedError, match="Sigmoid is not supported"):
        fh.is_exact(Sigmoid(u) * u.diff(x))


def test_symengine_functions_that_go_by_name():
    z = se.Symbol("x")
    for g in (se.Function("gamma")(z), se.Function("Ci")(z, se.Symbol("t"))):
        assert fh.integrate(g * g.diff(z), z) == g**2 / 2
    assert fh.total_derivative(se.sympify("Ei(u)"), "x") == se.sympify("u_x*exp(u)/u")
    assert fh.pack(fh.pack(sp.Function("gamma")(u)).to_symengine()) != fh.pack(sp.gamma(u))


def test_an_index_is_kept():
    i, z, N = sp.Idx("i"), sp.IndexedBase("z"), sp.Symbol("N")
    assert compat.summation(z[i + 1] - z[i], (i, 0, N)) == z[N + 1] - z[0]
    for index in (i, i.label, "i"):
        assert fh.integrate(z[i + 1] ** 2 * (i + 1) - z[i] ** 2 * i, discrete=[index]) == i * z[i] ** 2
    j = sp.Idx("j", (1, N))
    assert compat.summation(U(j + 1) - U(j), j) == U(N + 1) - U(1)
    assert fh.shift(z[j], j) == z[j + 1]


def test_a_symbol_beside_applied_functions_is_a_constant():
    speed, rate, rho = sp.Symbol("v_x"), sp.Symbol("k_t"), sp.Function("rho")(x)
    assert fh.total_derivative(speed * v, x) == speed * v.diff(x)
    assert fh.integrate((speed + rate) * u.diff(x)) == speed * u + rate * u
    assert fh.total_derivative(speed * rho, x, dependent=[rho]) == speed * rho.diff(x)
    with pytest.warns(fh.FastHomotopyWarning, match="v_x stands beside applied functions"):
        assert fh.integrate(speed * rho.diff(x)) == speed * rho
    assert fh.total_derivative(speed * rho, x, dependent="v") == sp.Symbol("v_xx") * rho + speed * rho.diff(x)
    assert fh.integrate(speed * rho + sp.Symbol("v") * rho.diff(x)) == sp.Symbol("v") * rho


def test_a_constant_stays_one_in_a_direction():
    assert fh.frechet_derivative([u.diff(x)], [k * u], dependent=[u]) == (k * u.diff(x),)
    assert fh.frechet_derivative([u.diff(x)], [k * x]) == (k,)
    assert fh.frechet_derivative([u.diff(x)], [k * v]) == (k * v.diff(x),)
