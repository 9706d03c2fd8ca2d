"""Vector fields, indexed fields and actions get the right answer or an error."""

import pytest
import sympy as sp
from sympy.vector import CoordSys3D, Gradient, Laplacian

import fasthomotopy as fh

x, t, s, i, N = sp.symbols("x t s i N")
q, u, g = sp.symbols("q u g", cls=sp.Function)
Q, X = sp.IndexedBase("Q"), sp.IndexedBase("X")
C = CoordSys3D("C")
U = sp.Function("U")(C.x, C.y, C.z)
LAPLACIAN = sum(U.diff(axis, 2) for axis in C.base_scalars())


def test_coordinates_and_vectors():
    assert fh.integrate(U * U.diff(C.x), C.x) == U**2 / 2
    assert fh.divergence(u(C.z, C.x, t) * C.k + C.y * U * C.i) == u(C.z, C.x, t).diff(C.z) + C.y * U.diff(C.x)
    assert fh.divergence(Gradient(U)) == LAPLACIAN
    assert fh.euler_operator(U * Laplacian(U)) == (2 * LAPLACIAN,)
    assert fh.invert_divergence(U.diff(C.y), C) == (0, U, 0)


def test_indexed_functions():
    L = q(1, t).diff(t) ** 2 / 2 - q(1, t) * q(2, t)
    first, second = -q(1, t).diff(t, 2) - q(2, t), -q(1, t)
    assert fh.euler_operator(L) == fh.euler_operator(L, t, dependent=q) == (first, second)
    assert fh.euler_operator(L, dependent=[q(2, t), q(3, t)]) == (second, 0)
    assert fh.euler_operator(sp.Sum(q(i, t) ** 2, (i, 1, 2))) == (2 * q(1, t), 2 * q(2, t))
    assert fh.euler_operator(g(1, x) * u(x).diff(x)) == (-g(1, x).diff(x),)


@pytest.mark.parametrize("entry", [Q[1], Q[i], Q[1, t]])
def test_indexed_bases(entry):
    assert fh.euler_operator(sp.Derivative(entry, t) ** 2, t) == (-2 * sp.Derivative(entry, (t, 2)),)


def test_indexed_constants_and_coordinates():
    assert fh.euler_operator(sp.Derivative(Q[1], t) * Q[2]) == (-sp.Derivative(Q[2], t), sp.Derivative(Q[1], t))
    assert fh.integrate(Q[i] * u(x).diff(x)) == Q[i] * u(x)
    assert fh.integrate(u(X[1], X[2]).diff(X[2]), X[2]) == u(X[1], X[2])


def test_sums_over_roots():
    total = sp.RootSum(s**3 + s + 1, sp.Lambda(s, sp.log(u(x) - s)))
    assert fh.pack(fh.total_derivative(total, x)) == (3 * u(x) ** 2 + 1) * u(x).diff(x) / (u(x) ** 3 + u(x) + 1)


POLAR = CoordSys3D("P", transformation="cylindrical")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fh.euler_operator(sp.Integral(q(t).diff(t) ** 2, (t, 0, 1))), "pass the integrand"),
        (lambda: fh.euler_operator(sp.Integral(q(t) ** 2, (t, 0, N)), t, dependent=q), "pass the integrand"),
        (lambda: fh.euler_operator(sp.Integral(U**2, (C.x, 0, 1), (C.y, 0, 1))), "pass the integrand"),
        (lambda: fh.pack("Integral(u_x^2, (x, 0, 1))"), "pass the integrand"),
        (lambda: fh.euler_operator(sp.Sum(q(i, t) ** 2, (i, 1, N))), "Sum"),
        (lambda: fh.euler_operator(Q[1] ** 2), "constant or a function"),
        (lambda: fh.euler_operator(U * C.i), "not a vector"),
        (lambda: fh.divergence(U * C.k, [C.x, C.y]), "component along z"),
        (lambda: fh.divergence(u(POLAR.r) * POLAR.i), "not Cartesian"),
        (lambda: fh.divergence(U * POLAR.i), "several coordinate systems"),
    ],
)
def test_refused(call, cause):
    with pytest.raises(fh.FastHomotopyError, match=cause):
        call()
