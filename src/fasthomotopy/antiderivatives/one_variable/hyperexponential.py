"""Integrals of a(x) T(x), where a and T'/T are rational: T is a product of exponentials, powers and moduli.

Hermite's reduction carries over (Bostan, Chen, Chyzak, Li and Xin): derivatives of rational multiples
of T remove the repeated poles and the high powers of a. What is left has no integral of that form.
"""

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Call, Monomial, Power, parts
from ...jet.differentiate import partial
from ...jet.function_field import FunctionField, Quotient, degree, divide, factors, leading, modulo
from ...jet.powers import inverse, product
from ...jet.space import Space
from .dependence import functions_of


def logarithmic_derivative(space: Space, core: Monomial, leaf: int) -> Poly | None:
    """T'/T, if it is rational."""
    rates = []
    for number, count in core:
        atom = space.describe(number)
        if any(functions_of(part, leaf) for part in parts(atom)):
            return None
        match atom:
            case Call("exp", (z,)):
                rates.append(partial(z, leaf).scaled(count))
            case Call("Abs", (z,)):
                rates.append(product(partial(z, leaf), inverse(z)).scaled(count))
            case Power(base, exponent) if leaf not in space.leaves(exponent):
                rates.append(product(partial(base, leaf) * exponent, inverse(base)).scaled(count))
            case Power(base, exponent) if leaf not in space.leaves(base):
                rates.append(product(partial(space.atom(number), leaf), space.atom(number, -1)).scaled(count))
            case _:
                return None
    return space.sum(rates)


def reduced(a: Poly, rate: Poly, leaf: int) -> tuple[Poly, Poly]:
    """(y, r) with a T = (y T)' + r T, where rate is T'/T."""
    field = FunctionField(a.space, leaf, [a, rate])
    rest, g = field(a), field(rate)
    found = left = Quotient(g.below * 0)

    def image(y: Quotient) -> Quotient:
        return y.derivative() + g * y

    for p, multiplicity in factors(rest.below):
        special = (g.below % p).is_zero()
        for order in range(multiplicity, 0 if special else 1, -1):
            # The factor g.below keeps the image from having poles that `a` lacks.
            trial = Quotient(g.below, p ** (order - (not special)))
            ratio = rest / pivot if (pivot := image(trial)) else None
            if ratio is not None and not (ratio.below % p).is_zero():
                step = modulo(ratio, p) * trial
                found, rest = found + step, rest - image(step)
    shift = max(degree(g.below) - 1, degree(g.above))
    while whole := divide(Quotient(rest.above), rest.below)[0]:
        n = degree(whole.above)
        top = Quotient(leading(whole.above), whole.below)
        trial = Quotient(g.below * field.variable ** max(n - shift, 0))
        if degree((pivot := image(trial)).above) == n:
            share = top / Quotient(leading(pivot.above), pivot.below)
            found, rest = found + share * trial, rest - share * pivot
        else:
            term = top * Quotient(field.variable**n)
            left, rest = left + term, rest - term
    return field.expression(found), field.expression(left + rest)
