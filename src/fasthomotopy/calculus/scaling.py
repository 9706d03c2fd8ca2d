"""The substitution u -> λu, and the behaviour of its result as λ goes to 0."""

from fractions import Fraction
from math import factorial

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.zero.zero_test import vanishes
from ..antiderivatives.one_variable.dependence import atoms_with, by_power
from ..errors import InputError
from ..jet.atoms import Bracket, Call, Monomial, Number, Power, as_number, parts
from ..jet.construct import call, power
from ..jet.differentiate import partial
from ..jet.powers import product
from ..jet.substitute import Substitution, substitute

# A factor whose first derivatives, this many, all vanish at λ = 0 is taken to be singular there.
HIGHEST_ZERO = 6
# λ**n is taken to vanish at 0 to this order: the integrals that hold it converge for large enough n.
SYMBOLIC_ORDER = 1000
_BOUNDED = ("atan", "acot", "atan2", "tanh", "erf", "erfc", "sign", "sin", "cos")


class Scaling(Substitution):
    """Scales the jets of f. λ is positive, so its powers come out of roots, logarithms and moduli."""

    def __init__(self, f: Poly) -> None:
        space = self.space = f.space
        self.variable = space.temporary()
        self.lam = space.atom(self.variable)
        self._degrees: dict[int, Poly | None] = {}
        super().__init__(space, space, {a: space.atom(a) * self.lam for a in space.leaves(f) if space.is_jet(a)})

    def degree(self, f: Poly) -> Poly | None:
        """None unless f is homogeneous."""
        degrees = {self.monomial_degree(monomial) for monomial, _ in f.items()} or {self.space.number(0)}
        return degrees.pop() if len(degrees) == 1 else None

    def monomial_degree(self, monomial: Monomial) -> Poly | None:
        total = self.space.number(0)
        for atom, exponent in monomial:
            if atom not in self._degrees:
                self._degrees[atom] = self._atom_degree(atom)
            if (degree := self._degrees[atom]) is None:
                return None
            total += degree.scaled(exponent)
        return total

    def _atom_degree(self, number: int) -> Poly | None:
        space = self.space
        zero = space.number(0)
        match atom := space.describe(number):
            case Bracket(body) | Call("Abs", (body,)):
                return self.degree(body)
            case Call("sign", (z,)):
                return None if self.degree(z) is None else zero
            case Power(base, exponent) if self.degree(exponent) == zero:
                degree = self.degree(base)
                return None if degree is None else product(degree, exponent)
        return space.number(int(space.is_jet(number))) if all(self.degree(p) == zero for p in parts(atom)) else None

    def _new_image(self, number: int) -> Poly:
        space = self.space
        if (degree := self.monomial_degree(((number, 1),))) is not None:
            return product(power(self.lam, degree), space.atom(number))
        match space.describe(number):
            case Call("log", (z,)):
                order, rest = self._split(z)
                return order * call("log", self.lam) + call("log", rest)
            case Call("Abs" | "sign" as name, (z,)):
                order, rest = self._split(z)
                return product(power(self.lam, order.scaled(name == "Abs")), call(name, rest))
            case Power(base, exponent) if self.degree(exponent) == space.number(0):
                order, rest = self._split(base)
                return product(power(self.lam, product(order, exponent)), power(rest, exponent))
        return super()._new_image(number)

    def _split(self, z: Poly) -> tuple[Poly, Poly]:
        """(d, y) with z[λu] = λ**d y."""
        if (degree := self.degree(z)) is not None:
            return degree, z
        order = min(by_power(scaled := self(z), self.variable))
        return self.space.number(order), scaled * self.space.atom(self.variable, -order)

    def at(self, f: Poly, value: int) -> Poly:
        return substitute(f, {self.variable: self.space.number(value)})

    def is_power_or_logarithm(self, number: int) -> bool:
        """Whether an atom is log(λ), or λ to a power that is no integer."""
        match self.space.describe(number):
            case Call("log", (z,)) | Power(z, _):
                return z == self.lam
        return False

    def order_at_zero(self, monomial: Monomial) -> Number | None:
        """A lower bound of the power of λ that a product behaves like, up to logarithms. None if there is none."""
        total: Number = 0
        for atom, exponent in monomial:
            if (order := self._atom_order(atom, exponent)) is None:
                return None
            total += order * exponent
        return total

    def _atom_order(self, number: int, count: int) -> Number | None:
        atom = self.space.describe(number)
        if self.is_power_or_logarithm(number):
            order = as_number(atom.exponent) if isinstance(atom, Power) else 0
            return SYMBOLIC_ORDER * count if order is None else order
        f = atom.body if isinstance(atom, Bracket) else self.space.atom(number)
        share: Number = 1
        if isinstance(atom, Power) and (exponent := as_number(atom.exponent)):
            f, share = atom.base, exponent
        try:
            for order in range(HIGHEST_ZERO):
                if not vanishes(self.at(f, 0)):
                    return order * share
                f = partial(f, self.variable)
        except InputError:
            if count > 0 and isinstance(atom, Call) and atom.name in _BOUNDED:
                return 0
        return None

    def finite_part(self, f: Poly) -> tuple[Poly, bool]:
        """The constant term at λ = 0, and whether it is sure. Terms without a series there count for nothing."""
        pieces, sure = [], True
        for monomial, coefficient in collect(f, atoms_with(f, [self.variable])).items():
            pole = -dict(monomial).get(self.variable, 0)
            if any(self.is_power_or_logarithm(atom) for atom, _ in monomial):
                continue
            regular = self.space.term(monomial) * self.space.atom(self.variable, max(pole, 0))
            try:
                for _ in range(pole):
                    regular = partial(regular, self.variable)
                pieces.append(product(self.at(regular, 0), coefficient).scaled(Fraction(1, factorial(max(pole, 0)))))
            except InputError:
                sure = sure and (self.order_at_zero(monomial) or 0) > 0
        return self.space.sum(pieces), sure
