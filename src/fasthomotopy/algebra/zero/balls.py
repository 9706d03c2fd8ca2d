"""Evaluation in ball arithmetic at seeded random points."""

import operator
from collections.abc import Callable, Mapping
from copy import copy
from fractions import Fraction
from functools import partial
from hashlib import blake2b
from math import prod
from typing import TYPE_CHECKING, Any

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import Arbitrary, Bound, Bracket, Call, Jet, Number, Power, Quadrature, Symbol, as_number, parts
from ...jet.root_sums import root_atom
from ...jet.signs import assumed, is_declared_complex
from ...jet.space import Space, conjugated_name
from ...work import spend

if TYPE_CHECKING:
    from flint import acb

_METHODS = {"Ei": "ei", "Si": "si", "Ci": "ci", "Shi": "shi", "Chi": "chi", "LambertW": "lambertw"}
_METHODS |= {"loggamma": "lgamma", "fresnels": "fresnel_s", "fresnelc": "fresnel_c"}
_METHODS |= {f"bessel{kind}": f"bessel_{kind}" for kind in "jyik"}
_OF_RECIPROCAL = {"acot": "atan", "asec": "acos", "acsc": "asin", "acoth": "atanh", "asech": "acosh", "acsch": "asinh"}
# Work units for a term at up to a thousand bits, and the number of terms that a function costs.
BALL_TERM_WORK, TERMS_PER_FUNCTION = 60, 10


def at_precision(bits: int) -> Callable[..., Any]:
    """run(function, *arguments), which calls a function of FLINT's with this many bits.

    FLINT's precision belongs to the whole process. Here it is set, used and put back in compiled code
    that never lets go of the interpreter, so no other thread sees it changed, and no lock is needed.
    The function must therefore not be written in Python.
    """
    import flint

    run: Callable[..., Any] = flint.ctx.workprec(bits)(operator.call)
    return run


def uniform(seed: int, label: str) -> Fraction:
    """A number between 0 and 1 that depends on nothing but the arguments."""
    return Fraction(int.from_bytes(blake2b(f"{seed} {label}".encode(), digest_size=5).digest()) | 1, 1 << 40)


class Point:
    """Values for every atom, by name: real ones of either sign up to twice `scale`, unless declared otherwise.

    `given` fixes the values of some atoms. Without `integers`, integer variables take real values too.
    """

    def __init__(
        self,
        space: Space,
        seed: int,
        scale: Number = 1,
        *,
        bits: int = 256,
        given: Mapping[int, Number] | None = None,
        integers: bool = True,
    ) -> None:
        import flint

        self.flint, self.space, self.seed, self.scale, self.integers = flint, space, seed, scale, integers
        self.bits, self.run = bits, at_precision(bits)
        self._work = BALL_TERM_WORK * (1 + bits // 1000) ** 2
        self._given = {atom: self.ball(value) for atom, value in (given or {}).items()}
        self._factors = {(atom, 1): value for atom, value in self._given.items()}

    def ball(self, value: Number) -> "acb":
        exact = value if isinstance(value, int) else self.flint.fmpq(value.numerator, value.denominator)
        ball: acb = self.run(self.flint.acb, exact)
        return ball

    def __call__(self, f: Poly) -> "acb":
        value: acb = self.run(sum, self.terms(f), self.flint.acb(0))
        return value

    def terms(self, f: Poly) -> list["acb"]:
        spend(self._work * len(f))
        factors = [[self.ball(coefficient), *map(self.factor, monomial)] for monomial, coefficient in f.items()]
        terms: list[acb] = self.run(list, map(prod, factors))
        return terms

    def factor(self, factor: tuple[int, int]) -> "acb":
        """The value of (atom, exponent)."""
        if factor not in self._factors:
            atom, exponent = factor
            # From the inside out, since Python 3.12 bounds recursion through compiled code whatever its limit is.
            for inner in self.space.all_atoms(*parts(self.space.describe(atom))) if self._is_deep(atom) else ():
                self.factor((inner, 1))
            value = self._atom(atom) if exponent == 1 else self.run(pow, self.factor((atom, 1)), exponent)
            self._factors[factor] = value
        return self._factors[factor]

    def _is_deep(self, number: int) -> bool:
        """Whether an atom holds another that is compound, and has no value yet."""
        inside = parts(self.space.describe(number)) if (number, 1) not in self._factors else ()
        return any((atom, 1) not in self._factors for part in inside for atom in self.space.compounds_in(part))

    def _atom(self, number: int) -> Any:
        match atom := self.space.describe(number):
            case Symbol(name):
                return self._leaf(number, name)
            case Jet():
                return self._leaf(number, self.space.signature.jet_name(atom))
            case Bound(depth):
                return self._leaf(number, f"#{depth}")
            case Bracket(body):
                return self(body)
            case Power(base, exponent):
                whole = as_number(exponent)
                return self.run(pow, self(base), whole if isinstance(whole, int) else self(exponent))
            case Call("RootSum", (polynomial, summand)):
                return self._root_sum(polynomial, summand)
            case Call("root", ()):
                return self.flint.acb(self.ball(self._real("#root")).real, 1)
            case Call(name, arguments):
                spend(self._work * TERMS_PER_FUNCTION)
                return self.function(name, list(map(self, arguments)))
            case Arbitrary(name, arguments, orders):
                return self._unknown(number, name, f"{orders}", arguments)
            case Quadrature():
                return self._unknown(number, "#integral", "", parts(atom))

    def _root_sum(self, polynomial: Poly, summand: Poly) -> Any:
        flint, root = self.flint, root_atom(self.space)
        by_power = {dict(monomial).get(root, 0): self(c) for monomial, c in collect(polynomial, [root]).items()}
        spend(self._work * TERMS_PER_FUNCTION * max(by_power) ** 2)
        p = flint.acb_poly([by_power.get(power, 0) for power in range(max(by_power) + 1)])
        try:
            roots = self.run(partial(p.roots, tol=flint.arb((1, -3 * self.bits // 4)), maxprec=4 * self.bits))
        except ValueError:
            return flint.acb("nan")
        # Left with an imaginary radius, a real root would put its logarithm astride the cut.
        real = all(c.imag.is_zero() for c in by_power.values())
        values = []
        for value in roots:
            inner = copy(self)
            inner._factors = {(atom, 1): known for atom, known in self._given.items()}
            inner._factors[root, 1] = flint.acb(value.real) if real and value.imag.contains(0) else value
            values.append(inner(summand))
        return self.run(sum, values)

    def _real(self, label: str, known: tuple[str, ...] = ()) -> Number:
        share = 2 * uniform(self.seed, label) - 1
        size = (Fraction(1, 16) + Fraction(31, 16) * abs(share)) * self.scale
        sign = 1 if "nonnegative" in known else -1 if "nonpositive" in known or share < 0 else 1
        return sign * (1 + int(12 * size) if "integer" in known and self.integers else size)

    def _leaf(self, number: int, name: str, suffix: str = "") -> Any:
        if not is_declared_complex(self.space, number):
            return self.ball(self._real(name + suffix, assumed(self.space, number)))
        original = conjugated_name(name)
        label = (original or name) + suffix
        imaginary = self._real(f"imaginary {label}") * (-1 if original else 1)
        return self.flint.acb(self.ball(self._real(label)).real, self.ball(imaginary).real)

    def _unknown(self, number: int, name: str, orders: str, arguments: tuple[Poly, ...]) -> Any:
        """A random entire function, unrelated to those of other orders, that obeys no linear recurrence."""
        run, known = self.run, assumed(self.space, number)
        size = self._leaf(number, name, orders)
        if "integer" in known and self.integers:
            return size
        wave = self.unknown_function(name, orders, list(map(self, arguments)))
        return run(operator.mul, size, run(wave.exp) if known else wave)

    def unknown_function(self, name: str, orders: str, arguments: list["acb"]) -> Any:
        run, label = self.run, f"{conjugated_name(name) or name}{orders}"
        slopes = [self.ball(1 + uniform(self.seed, f"{label} {slot}")) for slot in range(len(arguments) + 2)]
        w = run(sum, map(operator.mul, slopes, arguments), slopes[-1])
        return run(run(operator.add, w, run(run(operator.mul, w, slopes[-2]).sin)).sin)

    def function(self, name: str, arguments: list["acb"]) -> Any:
        acb, arb, run = self.flint.acb, self.flint.arb, self.run
        match name, arguments:
            case "I", []:
                return acb(0, 1)
            case "GoldenRatio", []:
                return run(operator.add, self.ball(Fraction(1, 2)), run(self.ball(Fraction(5, 4)).sqrt))
            case _, []:
                return acb(run({"pi": arb.pi, "EulerGamma": arb.const_euler, "Catalan": arb.const_catalan}[name]))
            case "Abs", [z]:
                # Where z is not real, this is the continuation that Abs(z) = z*sign(z) asks for.
                return acb(run(abs, z.real)) if z.imag.is_zero() else run(operator.mul, z, acb(z.real.sgn()))
            case "Max" | "Min", [a, b]:
                return acb(run(getattr(a.real, name.lower()), b.real))
            case "sign", [z]:
                return acb(z.real.sgn())
            case "atan2", [y, x]:
                if y.imag.is_zero() and x.imag.is_zero():
                    return acb(run(arb.atan2, y.real, x.real))
                radius = run(run(sum, map(operator.mul, [x, y], [x, y])).sqrt)
                turn = run(operator.truediv, run(sum, map(operator.mul, [x, y], [1, acb(0, 1)])), radius)
                return run(operator.mul, acb(0, -1), run(turn.log))
            case _, [z] if name in _OF_RECIPROCAL:
                return run(getattr(run(operator.truediv, 1, z), _OF_RECIPROCAL[name]))
            case _, [z] if name.startswith("airy"):
                return run(getattr(z, f"airy_{name[4:6]}"), int(name.endswith("prime")))
        *parameters, z = arguments
        return run(getattr(z, _METHODS.get(name, name)), *parameters)
