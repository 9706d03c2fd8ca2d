"""Sums, products and powers of operators, for operands that a user gives."""

from collections.abc import Sequence
from functools import reduce

from .._kernels.terms.poly import Poly
from .._limits import check
from ..calculus.operators import Inexact
from ..errors import InputError, UnsupportedError
from ..jet.atoms import as_number
from ..jet.powers import integer_power
from .matrix import Matrix
from .normal_form import normalised
from .parsing import Factor, Sum


def _size(operator: Matrix) -> str:
    return "{} by {}".format(*operator.shape)


def _repeated(scalar: Matrix, size: int) -> Matrix:
    zero = Matrix(scalar.space, [[()]])
    return Matrix.of_scalars([[scalar if i == j else zero for j in range(size)] for i in range(size)])


def added(first: Matrix, second: Matrix) -> Matrix:
    """A scalar beside a square matrix stands on its diagonal."""
    if first.shape != second.shape:
        small, large = sorted((first, second), key=lambda operator: operator.shape)
        if small.shape != (1, 1) or large.shape[0] != large.shape[1]:
            raise InputError(f"cannot add operators of sizes {_size(first)} and {_size(second)}")
        first, second = _repeated(small, large.shape[0]), large
    return first + second


def composed(first: Matrix, second: Matrix) -> Matrix:
    if first.shape[1] != second.shape[0]:
        if first.shape == (1, 1):
            first = _repeated(first, second.shape[0])
        elif second.shape == (1, 1):
            second = _repeated(second, first.shape[1])
        else:
            raise InputError(f"cannot compose operators of sizes {_size(first)} and {_size(second)}")
    try:
        product = normalised(first) * normalised(second) if first.tails and second.tails else first * second
        check("terms", sum(map(len, product.polys())))
        return product
    except Inexact:
        pass
    raise UnsupportedError(
        "the product has a term with two D^-1 around an expression that is not exact, which no Operator can hold"
    )


def raised(operator: Matrix, exponent: int) -> Matrix:
    space, (rows, columns) = operator.space, operator.shape
    if rows != columns:
        raise InputError(f"an operator of size {_size(operator)} has no powers")
    check("order", abs(exponent) * max(operator.order, 1))
    one = space.number(1)
    if rows == 1 and not operator.tails:
        *lower, top = operator.local[0][0] or [space.number(0)]
        if not lower:
            return Matrix.diagonal([integer_power(top, exponent)])
        if as_number(top) and not any(lower):
            steps, scale = len(lower) * exponent, integer_power(top, exponent)
            if steps >= 0:
                return Matrix.diagonal([space.number(0)] * steps + [scale])
            return reduce(composed, [Matrix.of_tails([([one], [one])])] * -steps, Matrix.diagonal([scale]))
    if exponent < 0:
        raise UnsupportedError("of all operators, only D and a function can have a negative power")
    return reduce(composed, [operator] * exponent, Matrix.diagonal([one], rows))


def evaluated(terms: Sum, coefficients: Sequence[Poly]) -> Matrix:
    """A parsed entry, given its coefficients as they were read."""
    space = coefficients[0].space

    def value(factor: Factor) -> Matrix:
        if isinstance(factor.base, int):
            return Matrix.diagonal([coefficients[factor.base]])
        if factor.base is None:
            return raised(Matrix.diagonal([space.number(0), space.number(1)]), factor.exponent)
        inner = evaluated(factor.base, coefficients)
        return inner if factor.exponent == 1 else raised(normalised(inner), factor.exponent)

    products = [(sign, reduce(composed, map(value, factors))) for sign, factors in terms]
    return reduce(added, [product if sign > 0 else -product for sign, product in products])
