"""Packed expressions as plain text, which the parser reads back. The other styles of text build on this one."""

from fractions import Fraction

import symengine as se

from ..._kernels.jet.catalogue import subscripted
from ..._kernels.terms.poly import Poly
from ...jet.atoms import Arbitrary, Jet, Monomial, Number
from ..vocabulary import COMPLEX_PARTS, FUNCTIONS, GREEK, NUMBERS, REFUSED
from .base import Writer
from .joining import Base, Exponent, Modulus, powers_among
from .literal_names import constant_name, is_plain, literal, quoted

# Python's str() refuses integers of more than 640 digits at its strictest setting.
LONGEST_PRINTED_BITS = 2000
# More primes than this are hard to count.
MOST_PRIMES = 3
# An arbitrary function with one of these names would be read as something else.
_TAKEN = frozenset({*FUNCTIONS, *COMPLEX_PARTS, *REFUSED})


def digits(n: int) -> str:
    return str(n) if n.bit_length() < LONGEST_PRINTED_BITS else str(se.Integer(n))


def site(axis: str, shift: int, gap: str = " ") -> str:
    return f"{axis}{gap}{'+' if shift > 0 else '-'}{gap}{abs(shift)}" if shift else axis


class TextWriter(Writer[str]):
    times, raised = "*", "**"

    def expression(self, f: Poly, *, nested: bool = False) -> str:
        if nested and (fraction := self.common_denominator(f)):
            return self.term(fraction[1], 1, [self.bracketed(self.inner(fraction[0]))])
        pieces: list[str] = []
        powers = powers_among(self.space, self.space.compounds_in(f))
        for monomial, coefficient in self.ordered(self.joiner.folded(f, powers)):
            term = self.term(monomial, coefficient, [])
            pieces.append(term if not pieces else f"- {term[1:]}" if term[0] == "-" else f"+ {term}")
        return " ".join(pieces) or "0"

    def ordered(self, f: Poly) -> list[tuple[Monomial, Number]]:
        return self.space.sorted_items(f)

    def term(self, monomial: Monomial, coefficient: Number, above: list[str]) -> str:
        space = self.space
        below: list[str] = []
        factors = sorted(monomial, key=lambda factor: space.key(factor[0]))
        if not any(space.is_compound(atom) for atom, _ in monomial):
            for atom, count in factors:
                written = self.atom(atom) if abs(count) == 1 else self.power(self.atom(atom), str(abs(count)))
                (above if count > 0 else below).append(written)
        else:
            scale, pairs = self.joiner.joined(factors)
            coefficient *= scale
            for base, exponent in pairs:
                inverted = base is not None and not isinstance(exponent, Poly) and exponent < 0
                (below if inverted else above).append(self.factor(base, -exponent if inverted else exponent))
        if abs(coefficient.numerator) != 1 or not above:
            above.insert(0, digits(abs(coefficient.numerator)))
        if coefficient.denominator != 1:
            below.insert(0, digits(coefficient.denominator))
        return "-" * (coefficient < 0) + (self.quotient(above, below) if below else self.times.join(above))

    def factor(self, base: Base, exponent: Exponent) -> str:
        raised = self.inner(exponent if isinstance(exponent, Poly) else self.space.number(exponent))
        if base is None:
            return self.call("exp", [raised])
        if isinstance(base, Modulus):
            written, loose = self.call("Abs", [self.inner(base.of)]), False
        elif isinstance(base, Poly):
            written = self.inner(base)
            loose = not written.isdigit()
        else:
            written, loose = self.atom(base), self.space.is_bracket(base)
        if isinstance(exponent, Fraction) and exponent == Fraction(1, 2):
            return self.call("sqrt", [written])
        # A bare e to a symbolic power would be read as Euler's number.
        if loose or (written == "e" and isinstance(exponent, Poly)):
            written = self.bracketed(written)
        return written if raised == "1" else self.power(written, raised)

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def power(self, base: str, exponent: str) -> str:
        return base + self.raised + (exponent if exponent.isalnum() else f"({exponent})")

    def quotient(self, above: list[str], below: list[str]) -> str:
        bottom = self.times.join(below)
        return f"{self.times.join(above)}/{bottom if len(below) == 1 else self.bracketed(bottom)}"

    def symbol(self, name: str) -> str:
        """A parameter named like a number, such as SymPy's Symbol("E"), is marked so that it reads back as a name."""
        is_number = name in NUMBERS or (name == "i" and self.signature.complex)
        return f"{name}$" if is_number and name not in self.signature.axes else constant_name(name, self.signature)

    def jet(self, jet: Jet) -> str:
        signature = self.signature
        if all(map(is_plain, (jet.name, *signature.axes))):
            return signature.written_name(jet)
        steps, shifts = self.derivative_steps(jet), self.sites(jet)
        sites = f"({', '.join(site(literal(axis), shift) for axis, shift in shifts.items())})" * bool(shifts)
        if all(is_plain(axis) for axis, _ in steps):
            return subscripted(literal(jet.name), steps) + sites
        return f"diff({literal(jet.name)}{sites}, {', '.join(f'{literal(axis)}, {n}' for axis, n in steps)})"

    def conjugate(self, written: str) -> str:
        return f"conjugate({written})"

    def constant(self, name: str) -> str:
        return "sqrt(-1)" if name == "I" and "I" in self.space.names() else name

    def call(self, name: str, arguments: list[str]) -> str:
        return f"{'Gamma' if name == 'gamma' else name}({', '.join(arguments)})" if arguments else self.constant(name)

    def slot_names(self, atom: Arbitrary) -> list[tuple[str, int]] | None:
        """The arguments that an unknown function is differentiated by, if each is a lone variable."""
        slots = [slot for slot, order in enumerate(atom.orders) if order]
        if not all(self.names_slot(atom, slot) for slot in slots):
            return None
        return [(self.inner(atom.arguments[slot]), atom.orders[slot]) for slot in slots]

    def arbitrary(self, atom: Arbitrary) -> str:
        name, arguments = (
            quoted(atom.name) if atom.name in _TAKEN else literal(atom.name),
            list(map(self.inner, atom.arguments)),
        )
        listed = ", ".join(arguments)
        if not any(atom.orders):
            might_be_product = name in GREEK and len(atom.arguments[0]) > 1
            return f"{name}[{listed}]" if might_be_product else f"{name}({listed})"
        if len(arguments) == 1 and atom.orders[0] <= MOST_PRIMES:
            return name + "'" * atom.orders[0] + f"({listed})"
        if steps := self.slot_names(atom):
            if all(len(variable) == 1 for variable, _ in steps):
                return f"{name}_{''.join(variable * count for variable, count in steps)}({listed})"
            return f"Derivative({name}({listed}), {', '.join(x for x, count in steps for _ in range(count))})"
        marks = "'" * atom.orders[0] if len(arguments) == 1 else f"^({','.join(map(str, atom.orders))})"
        return f"{name}{marks}({listed})"

    def integral(self, integrand: str, variable: str, lower: str | None, upper: str) -> str:
        if lower is None and upper == variable:
            return f"Integral({integrand}, {variable})"
        return f"Integral({integrand}, ({', '.join(filter(None, (variable, lower, upper)))}))"

    def root_sum(self, polynomial: str, root: str, summand: str) -> str:
        return f"RootSum({polynomial}, Lambda({root}, {summand}), {root})"
