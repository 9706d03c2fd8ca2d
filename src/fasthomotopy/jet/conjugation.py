"""Complex conjugation. A complex variable and its conjugate are two dependent variables.

Everything else is real: a root or logarithm of a real value is taken where it is real, and one of a
complex value off its branch cut.
"""

from fractions import Fraction

from .._kernels.terms.poly import Poly
from .atoms import Arbitrary, Call, Jet, Power, Symbol, as_number
from .construct import arbitrary, call, constant, dependent_variable, power
from .powers import product
from .space import Space, conjugate_name, conjugated_name
from .substitute import Substitution


class _Conjugation(Substitution):
    def __init__(self, space: Space) -> None:
        super().__init__(space, space, {})

    def _is_complex(self, name: str) -> bool:
        return (conjugated_name(name) or name) in self.source.signature.complex

    def _new_image(self, number: int) -> Poly:
        space = self.source
        match atom := space.describe(number):
            case Jet(name, steps) if self._is_complex(name):
                return dependent_variable(space, conjugate_name(name), dict(steps))
            case Symbol(name) if self._is_complex(name):
                return space.symbol(conjugate_name(name))
            case Arbitrary(name, arguments, orders) if self._is_complex(name):
                return arbitrary(conjugate_name(name), list(map(self, arguments)), orders)
            case Call("I", ()):
                return -space.atom(number)
            case Call("log", (z,)) if (as_number(z) or 0) < 0:
                return space.atom(number) - (constant(space, "I") * constant(space, "pi")).scaled(2)
            case Power(base, exponent) if (as_number(base) or 0) < 0:
                return product(power(-base, self(exponent)), power(space.number(-1), -self(exponent)))
        return self.rebuilt(atom) if space.is_compound(number) else space.atom(number)


def conjugate(f: Poly) -> Poly:
    return _Conjugation(f.space)(f)


def real_part(f: Poly) -> Poly:
    return (f + conjugate(f)).scaled(Fraction(1, 2))


def imaginary_part(f: Poly) -> Poly:
    return product(conjugate(f) - f, constant(f.space, "I")).scaled(Fraction(1, 2))


def modulus(f: Poly) -> Poly:
    """sqrt(f * conjugate(f)) if f holds anything complex, so that its square is a polynomial; else Abs(f)."""
    other = conjugate(f)
    return call("Abs", f) if other == f else call("sqrt", product(f, other))
