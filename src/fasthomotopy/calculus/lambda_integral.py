"""The inverse of the degree operator: the integral of f[λu] dλ/λ up to λ = 1.

A term that is homogeneous of degree d ≠ 0 is divided by d, which is the paper's lower limit 0 for
d > 0 and ∞ for d < 0. The others are integrated in λ, and their finite part at λ = 0 is taken off.
"""

from collections import defaultdict
from fractions import Fraction
from math import factorial

from .._kernels.grading import split_by_degree
from .._kernels.poly import Poly
from .._kernels.reshape import collect
from ..algebra.normal_form import Normaliser
from ..antiderivatives.ansatz import PATIENCE, Ansatz
from ..errors import InputError, UnsupportedError
from ..jet.atoms import Bracket, Call, Monomial, Power, Quadrature, parts
from ..jet.construct import call, power
from ..jet.differentiate import total_derivative
from ..jet.powers import inverse, product
from ..jet.space import Signature, Space
from ..jet.substitute import Substitution, substitute
from .invert import invert


class Scaling(Substitution):
    """u -> λu, into a space where λ is the only variable. λ is positive, so it comes out of roots."""

    def __init__(self, space: Space, f: Poly) -> None:
        line = Space(Signature(("λ",), (), ("λ",)))
        leaves = sorted(space.leaves(f), key=space.key)
        symbols = {leaf: line.symbol(f"c{i:06}") for i, leaf in enumerate(leaves)}
        self.lam = line.atom(0)
        self.unscaled = Substitution(space, line, symbols)
        back = {next(iter(symbol.exponent_ranges())): space.atom(leaf) for leaf, symbol in symbols.items()}
        self.at_one = Substitution(line, space, back | {0: space.number(1)})
        self._degrees: dict[int, Poly | None] = {}
        super().__init__(space, line, {a: s * self.lam if space.is_jet(a) else s for a, s in symbols.items()})

    def degree(self, f: Poly) -> Poly | None:
        """None unless f is homogeneous."""
        degrees = {self.monomial_degree(monomial) for monomial, _ in f.items()} or {self.source.number(0)}
        return degrees.pop() if len(degrees) == 1 else None

    def monomial_degree(self, monomial: Monomial) -> Poly | None:
        total = self.source.number(0)
        for atom, exponent in monomial:
            if atom not in self._degrees:
                self._degrees[atom] = self._atom_degree(atom)
            if (degree := self._degrees[atom]) is None:
                return None
            total += degree.scaled(exponent)
        return total

    def _atom_degree(self, number: int) -> Poly | None:
        space = self.source
        zero = space.number(0)
        match atom := space.describe(number):
            case Bracket(body):
                return self.degree(body)
            case Power(base, exponent) if self.degree(exponent) == zero:
                degree = self.degree(base)
                return None if degree is None else product(degree, exponent)
        return space.number(int(space.is_jet(number))) if all(self.degree(p) == zero for p in parts(atom)) else None

    def _new_image(self, number: int) -> Poly:
        if (degree := self.monomial_degree(((number, 1),))) is not None:
            return product(power(self.lam, self.unscaled(degree)), self.unscaled.image(number))
        atom = self.source.describe(number)
        if isinstance(atom, Call) and atom.name == "log" and (degree := self.degree(atom.arguments[0])) is not None:
            return self.unscaled(degree) * call("log", self.lam) + self.unscaled.image(number)
        return super()._new_image(number)

    def finite_part(self, f: Poly) -> Poly:
        """The constant term of f at λ = 0. Terms that are not meromorphic there count for nothing."""
        line = self.target
        zero = line.number(0)
        pieces = []
        for monomial, coefficient in collect(f, filter(line.varies, f.exponent_ranges())).items():
            pole = max(0, -dict(monomial).get(0, 0))
            regular = total_derivative(line.term(monomial) * line.atom(0, pole), 0, pole)
            try:
                pieces.append(product(substitute(regular, {0: zero}), coefficient).scaled(Fraction(1, factorial(pole))))
            except InputError:
                continue
        return line.sum(pieces)


def scaling_integral(f: Poly) -> tuple[Poly, Poly]:
    """The integral, and the homogeneous terms of degree zero, which have none."""
    space = f.space
    scaling = Scaling(space, f)
    pieces, kernel = [], []
    stubborn: dict[Monomial, list[Poly]] = defaultdict(list)
    for core, cofactor in collect(f, space.opaque_in(f)).items():
        core_degree = scaling.monomial_degree(core)
        for degree, part in split_by_degree(cofactor).items():
            if core_degree is not None:
                whole = core_degree + space.number(degree)
                terms = space.term(core) * part
                pieces.append(product(terms, inverse(whole))) if whole else kernel.append(terms)
                continue
            integrand = scaling(space.term(core)) * scaling.target.atom(0, degree - 1)
            if (antiderivative := _elementary(integrand)) is not None:
                pieces.append(product(_between_limits(antiderivative, scaling), part))
                continue
            # Such terms often have an integral together with others that share their outer factors.
            inside = space.leaves(*map(space.atom, space.opaque_in(f)))
            for outer, inner in collect(part, part.exponent_ranges().keys() - inside).items():
                stubborn[outer].append(integrand * scaling.unscaled(inner))
    for outer, integrands in stubborn.items():
        (antiderivative,) = invert(scaling.target.sum(integrands))
        pieces.append(product(_between_limits(antiderivative, scaling), space.term(outer)))
    return space.sum(pieces), space.sum(kernel)


def _elementary(integrand: Poly) -> Poly | None:
    normaliser = Normaliser(integrand.space)
    ansatz = Ansatz(normaliser(integrand), normaliser)
    ansatz.widen(PATIENCE // 4, 12)
    return ansatz.attempt.parts[0] if ansatz.attempt.parts else None


def _between_limits(antiderivative: Poly, scaling: Scaling) -> Poly:
    line = scaling.target
    for atom in map(line.describe, line.opaque_in(antiderivative)):
        if isinstance(atom, Quadrature) and atom.upper == scaling.lam and atom.lower:
            raise UnsupportedError("a λ-integral diverges at 0 and has no closed form")
    return scaling.at_one(antiderivative - scaling.finite_part(antiderivative))
