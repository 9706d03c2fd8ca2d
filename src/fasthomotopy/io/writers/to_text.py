"""Packed expressions as plain text, LaTeX and Mathematica. The parser reads the first and last back."""

import re
from collections.abc import Sequence
from fractions import Fraction

import symengine as se

from ..._kernels.poly import Poly
from ...errors import InputError
from ...jet.atoms import Arbitrary, Jet, Monomial, Number, as_number
from ..vocabulary import GREEK, MATHEMATICA, PREFIX_FUNCTIONS
from .base import Writer


def _digits(n: int) -> str:
    return str(n) if n.bit_length() < 2000 else str(se.Integer(n))  # Python refuses very long ones


class TextWriter(Writer[str]):
    times, raised = "*", "**"

    def expression(self, f: Poly, *, nested: bool = False) -> str:
        if nested and (fraction := self.common_denominator(f)):
            return self.term(fraction[1], 1, [self.bracketed(self.inner(fraction[0]))])
        pieces: list[str] = []
        for monomial, coefficient in self.space.sorted_items(self.folded(f)):
            term = self.term(monomial, coefficient, [])
            pieces.append(term if not pieces else f"- {term[1:]}" if term[0] == "-" else f"+ {term}")
        return " ".join(pieces) or "0"

    def term(self, monomial: Monomial, coefficient: Number, above: list[str]) -> str:
        space = self.space
        below: list[str] = []
        if not any(space.is_compound(atom) for atom, _ in monomial):
            for atom, count in sorted(monomial, key=lambda factor: space.key(factor[0])):
                written = self.atom(atom) if abs(count) == 1 else self.power(self.atom(atom), str(abs(count)))
                (above if count > 0 else below).append(written)
        else:
            scale, pairs = self.joined_powers(monomial)
            coefficient *= scale
            for base, exponent in pairs:
                inverted = base is not None and (as_number(exponent) or 0) < 0
                (below if inverted else above).append(self.factor(base, -exponent if inverted else exponent))
        if abs(coefficient.numerator) != 1 or not above:
            above.insert(0, _digits(abs(coefficient.numerator)))
        if coefficient.denominator != 1:
            below.insert(0, _digits(coefficient.denominator))
        return "-" * (coefficient < 0) + (self.quotient(above, below) if below else self.times.join(above))

    def factor(self, base: Poly | None, exponent: Poly) -> str:
        if base is None:
            return self.call("exp", [self.inner(exponent)])
        value = as_number(exponent)
        if value == Fraction(1, 2):
            return self.call("sqrt", [self.inner(base)])
        atom = self.simple_atom(base)
        written = self.inner(base) if atom is None else self.atom(atom)
        is_sum = atom is not None and self.space.is_bracket(atom)
        if is_sum or (atom is None and not written.isdigit()) or (written == "e" and value is None):
            written = self.bracketed(written)
        return written if value == 1 else self.power(written, self.inner(exponent))

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def power(self, base: str, exponent: str) -> str:
        return base + self.raised + (exponent if exponent.isalnum() else f"({exponent})")

    def quotient(self, above: list[str], below: list[str]) -> str:
        bottom = self.times.join(below)
        return f"{self.times.join(above)}/{bottom if len(below) == 1 else self.bracketed(bottom)}"

    def symbol(self, name: str) -> str:
        return name

    def jet(self, jet: Jet) -> str:
        return self.signature.jet_name(jet)

    def constant(self, name: str) -> str:
        return "sqrt(-1)" if name == "I" and "I" in self.space.names() else name

    def call(self, name: str, arguments: list[str]) -> str:
        return f"{'Gamma' if name == 'gamma' else name}({', '.join(arguments)})" if arguments else self.constant(name)

    def arbitrary(self, atom: Arbitrary) -> str:
        arguments = ", ".join(map(self.inner, atom.arguments))
        if not any(atom.orders):
            might_be_product = atom.name in GREEK and len(atom.arguments[0]) > 1
            return f"{atom.name}[{arguments}]" if might_be_product else f"{atom.name}({arguments})"
        slots = [slot for slot, order in enumerate(atom.orders) if order]
        if not all(self.names_slot(atom, slot) for slot in slots):
            return _slot_derivative(atom.name, atom.orders, arguments)
        steps = [self.inner(atom.arguments[slot]) for slot in slots for _ in range(atom.orders[slot])]
        return f"Derivative({atom.name}({arguments}), {', '.join(steps)})"

    def integral(self, integrand: str, variable: str, lower: str | None, upper: str) -> str:
        if lower is None and upper == variable:
            return f"Integral({integrand}, {variable})"
        return f"Integral({integrand}, ({', '.join(filter(None, (variable, lower, upper)))}))"


def _slot_derivative(name: str, orders: Sequence[int], arguments: str) -> str:
    function = f"Derivative[{', '.join(map(str, orders))}][{name}]" if any(orders) else name
    return f"{function}[{arguments}]"


class MathematicaWriter(TextWriter):
    raised = "^"

    def symbol(self, name: str) -> str:
        # An underscore would make a pattern.
        base, underscore, index = name.rpartition("_")
        return f"Subscript[{self.symbol(base)}, {index}]" if underscore else name

    def jet(self, jet: Jet) -> str:
        axes = self.signature.arguments.get(jet.name, self.signature.axes)
        counts = dict(jet.steps)
        return _slot_derivative(self.symbol(jet.name), [counts.get(x, 0) for x in axes], ", ".join(axes))

    def call(self, name: str, arguments: list[str]) -> str:
        if not arguments:
            return {"pi": "Pi", "sqrt(-1)": "Sqrt[-1]"}.get(self.constant(name), name)
        return f"{MATHEMATICA[name]}[{', '.join(arguments[::-1] if name == 'atan2' else arguments)}]"

    def arbitrary(self, atom: Arbitrary) -> str:
        return _slot_derivative(self.symbol(atom.name), atom.orders, ", ".join(map(self.inner, atom.arguments)))

    def integral(self, integrand: str, variable: str, lower: str | None, upper: str) -> str:
        if lower is None:
            indefinite = f"Integrate[{integrand}, {variable}]"
            return indefinite if upper == variable else f"ReplaceAll[{indefinite}, {variable} -> {upper}]"
        return f"Integrate[{integrand}, {{{variable}, {lower}, {upper}}}]"


class LatexWriter(TextWriter):
    times = " "

    def bracketed(self, text: str) -> str:
        return rf"\left({text}\right)"

    def power(self, base: str, exponent: str) -> str:
        return f"{self.bracketed(base) if base.startswith('e^') else base}^{{{exponent}}}"

    def quotient(self, above: list[str], below: list[str]) -> str:
        return rf"\frac{{{' '.join(above)}}}{{{' '.join(below)}}}"

    def factor(self, base: Poly | None, exponent: Poly) -> str:
        written = super().factor(base, exponent)
        return self.bracketed(written) if written[0].isdigit() else written

    def symbol(self, name: str) -> str:
        base, _, index = name.partition("_")
        stem = re.sub(r"[0-9]+$", "", base) or base
        index = ",".join(filter(None, [base[len(stem) :], *index.split("_")]))
        stem = f"\\{stem}" if stem in GREEK else stem if len(stem) == 1 else rf"\mathrm{{{stem}}}"
        return f"{stem}_{{{index}}}" if index else stem

    def jet(self, jet: Jet) -> str:
        name = self.symbol(jet.name)
        letters = {axis: self.symbol(axis) + " " * (len(axis) > 1) for axis, _ in jet.steps}
        steps = "".join(letters[x] * n if n < 5 else f"{n}{letters[x]}" for x, n in jet.steps)
        return name if not steps else f"{name[:-1]},{steps}}}" if "_" in name else f"{name}_{{{steps}}}"

    def call(self, name: str, arguments: list[str]) -> str:
        if not arguments:
            return {"I": "i"}.get(name) or self.symbol(name)
        inside = ", ".join(arguments)
        special = {"exp": f"e^{{{inside}}}", "sqrt": rf"\sqrt{{{inside}}}", "Abs": rf"\left|{inside}\right|"}
        name = f"arc{name[1:]}" if f"arc{name[1:]}" in PREFIX_FUNCTIONS else name
        builtin = name in ("log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan")
        return special.get(name) or (f"\\{name}" if builtin else rf"\operatorname{{{name}}}") + self.bracketed(inside)

    def arbitrary(self, atom: Arbitrary) -> str:
        orders = atom.orders
        marks = "'" * sum(orders) if len(orders) == 1 and orders[0] < 4 else f"^{{({','.join(map(str, orders))})}}"
        arguments = self.bracketed(", ".join(map(self.inner, atom.arguments)))
        return self.symbol(atom.name) + marks * any(orders) + arguments

    def integral(self, integrand: str, variable: str, lower: str | None, upper: str) -> str:
        limits = "" if lower is None and upper == variable else f"_{{{lower or ''}}}^{{{upper}}}"
        return self.bracketed(rf"\int{limits} {integrand} \, d{variable}")


WRITERS = {"text": TextWriter, "latex": LatexWriter, "mathematica": MathematicaWriter}


def as_text(f: Poly, style: str = "text") -> str:
    if style not in WRITERS:
        raise InputError(f"the format must be one of {', '.join(WRITERS)}, not {style!r}")
    return WRITERS[style](f.space).expression(f)


def excerpt(f: Poly, terms: int = 4, width: int = 200) -> str:
    """A short text for messages, however large f is."""
    shown = Poly(f.space, f.space.sorted_items(f)[:terms]) if len(f) < 200 else f.sample(terms)
    text = as_text(shown)
    return text[:width] + (" + ..." if len(f) > terms else "..." if len(text) > width else "")
