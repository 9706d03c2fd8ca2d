"""Evaluation in ball arithmetic at seeded random points."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from .._kernels.poly import Poly
from ..jet.atoms import Arbitrary, Bound, Bracket, Call, Jet, Monomial, Number, Power, Quadrature, Symbol, as_number
from ..jet.space import Space

Ball = Any
_precision_lock = threading.RLock()

_METHODS = {"Ei": "ei", "Si": "si", "Ci": "ci", "Shi": "shi", "Chi": "chi", "LambertW": "lambertw"}
_METHODS |= {"loggamma": "lgamma", "fresnels": "fresnel_s", "fresnelc": "fresnel_c"}
_METHODS |= {f"bessel{kind}": f"bessel_{kind}" for kind in "jyik"}
_OF_RECIPROCAL = {"acot": "atan", "asec": "acos", "acsc": "asin", "acoth": "atanh", "asech": "acosh", "acsch": "asinh"}


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """FLINT's precision is global, so it is held under a lock and put back."""
    import flint

    with _precision_lock:
        before, flint.ctx.prec = flint.ctx.prec, bits
        try:
            yield
        finally:
            flint.ctx.prec = before


class Point:
    """Real values of either sign, up to `scale`, for every leaf. Use it inside `precision`."""

    def __init__(self, space: Space, seed: int, scale: Number = 1) -> None:
        import flint

        self.flint, self.space, self.seed, self.scale = flint, space, seed, scale
        self.values: dict[int, Ball] = {}

    def ball(self, value: Number) -> Ball:
        return self.flint.acb(self.flint.fmpq(value.numerator, value.denominator))

    def __call__(self, f: Poly) -> Ball:
        return sum(self.terms(f), self.flint.acb(0))

    def terms(self, f: Poly) -> list[Ball]:
        return [self.monomial(monomial) * self.ball(coefficient) for monomial, coefficient in f.items()]

    def monomial(self, monomial: Monomial) -> Ball:
        value = self.flint.acb(1)
        for atom, exponent in monomial:
            if atom not in self.values:
                self.values[atom] = self._atom(atom)
            value *= self.values[atom] ** exponent
        return value

    def _atom(self, number: int) -> Ball:
        match atom := self.space.describe(number):
            case Symbol(name):
                return self._random(name, self.space.signature.assumptions.get(name, ()))
            case Jet():
                name = "jet " + atom.name + str(sorted(atom.steps))
                return self._random(name, self.space.signature.assumptions.get(self.space.signature.jet_name(atom), ()))
            case Bound(depth):
                return self._random(f"#{depth}")
            case Bracket(body):
                return self(body)
            case Power(base, exponent):
                whole = as_number(exponent)
                return self(base) ** (whole if isinstance(whole, int) else self(exponent))
            case Call(name, arguments):
                return self._function(name, list(map(self, arguments)))
            case Arbitrary(name, arguments, orders):
                known = () if any(orders) else self.space.signature.assumptions.get(name, ())
                return self._unrelated(f"{name}{orders}", list(arguments), known)
            case Quadrature(integrand, _, lower, upper):
                return self._unrelated("integral", [integrand, upper] + ([] if lower is None else [lower]), ())

    def _random(self, label: str, assumptions: tuple[str, ...] = ()) -> Ball:
        source = random.Random(f"{self.seed} {label}")
        size = Fraction(source.randrange(1 << 26, 1 << 31), 1 << 30) * self.scale
        sign = source.choice((-1, 1))
        if assumptions:
            sign = 1 if "nonnegative" in assumptions else -1 if "nonpositive" in assumptions else sign
        return self.ball(sign * (source.randrange(2, 40) if "integer" in assumptions else size))

    def _unrelated(self, label: str, arguments: list[Poly], assumptions: tuple[str, ...]) -> Ball:
        """The values of an unknown function at different arguments have nothing to do with each other."""
        values = list(map(self, arguments))
        if not all(value.is_finite() and value.rad() < 1e-30 for value in values):
            return self.flint.acb("nan")
        rounded = [[round(float(part.mid()), 12) + 0.0 for part in (v.real, v.imag)] for v in values]
        return self._random(f"{label}{rounded}", assumptions)

    def _function(self, name: str, arguments: list[Ball]) -> Ball:
        acb, arb = self.flint.acb, self.flint.arb
        match name, arguments:
            case "I", []:
                return acb(0, 1)
            case "GoldenRatio", []:
                return (1 + acb(5).sqrt()) / 2
            case _, []:
                return acb({"pi": arb.pi, "EulerGamma": arb.const_euler, "Catalan": arb.const_catalan}[name]())
            case "Abs", [z]:
                return acb(abs(z))
            case "sign", [z]:
                return z.sgn()
            case "atan2", [y, x]:
                return acb(0, -1) * ((x + acb(0, 1) * y) / (x * x + y * y).sqrt()).log()
            case _, [z] if name in _OF_RECIPROCAL:
                return getattr(1 / z, _OF_RECIPROCAL[name])()
            case _, [z] if name.startswith("airy"):
                return getattr(z, f"airy_{name[4:6]}")(derivative=int(name.endswith("prime")))
        *parameters, z = arguments
        return getattr(z, _METHODS.get(name, name))(*parameters)
