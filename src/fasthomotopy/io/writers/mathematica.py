"""Packed expressions as Mathematica input. No name in it is a pattern or one of Mathematica's own."""

import re
from collections.abc import Sequence

from ...jet.atoms import Arbitrary, Jet
from ..vocabulary import GREEK, MATHEMATICA, NUMBERS
from .literal_names import KEYWORDS
from .plain_text import TextWriter, site

_RESERVED_LETTERS = frozenset("CDEIKNO")
_RESERVED_GREEK = frozenset({"Beta", "Gamma", "Pi", "Zeta"})
# Mathematica has thousands of names, and adds more: any capitalised word of three letters or more may be one.
_MAY_BE_RESERVED = re.compile(r"(?=.*[a-z])[A-Z][A-Za-z]{2,}|Do|Dt|If|Im|In|On|Or|Re|Tr|Up|GCD|LCM").fullmatch
_INDEX = re.compile(r"0|[1-9][0-9]*").fullmatch


def is_reserved(name: str) -> bool:
    """Whether the name is, or may be, one of Mathematica's own."""
    return name in _RESERVED_LETTERS or name in _RESERVED_GREEK or (name not in GREEK and bool(_MAY_BE_RESERVED(name)))


def _applied(function: str, orders: Sequence[int], arguments: Sequence[str]) -> str:
    head = f"Derivative[{', '.join(map(str, orders))}][{function}]" if any(orders) else function
    return f"{head}[{', '.join(arguments)}]"


class MathematicaWriter(TextWriter):
    raised = "^"

    def symbol(self, name: str) -> str:
        base, _, index = name.rpartition("_")
        if base and index.isalnum():
            # Subscript[k, x] would depend on x, and so would Subscript[x, 0]; such a part is a string.
            plain = _INDEX(index) or (index.isidentifier() and index[0].islower() and index not in self.space.names())
            index = index if plain else f'"{index}"'
            is_variable = (
                base.isalnum() and base.isascii() and base in (*self.signature.axes, *self.signature.dependent)
            )
            stem = f'"{base}"' if is_variable else self.symbol(base)
            return f"Subscript[{stem}, {index}]"
        if name in _RESERVED_LETTERS:
            return rf"\[ScriptCapital{name}]"
        if name in _RESERVED_GREEK:
            return rf"\[Capital{name}]"
        if name.isalnum() and name[0].isalpha():
            is_number = name not in self.signature.axes and (
                name in NUMBERS or (name == "i" and self.signature.complex)
            )
            return f"{name}$" if is_reserved(name) or is_number or name in KEYWORDS else name
        # The name of a SymPy symbol may hold anything. Codes keep different names apart.
        return "$" + "".join(c if c.isalnum() and (at or c.isalpha()) else f"${ord(c)}$" for at, c in enumerate(name))

    def jet(self, jet: Jet) -> str:
        axes = self.signature.arguments.get(jet.name, self.signature.axes)
        counts, shifts = dict(self.derivative_steps(jet)), self.sites(jet)
        arguments = [site(self.symbol(axis), shifts.get(axis, 0)) for axis in axes]
        return _applied(self.symbol(jet.name), [counts.get(axis, 0) for axis in axes], arguments)

    def conjugate(self, written: str) -> str:
        return f"Conjugate[{written}]"

    def call(self, name: str, arguments: list[str]) -> str:
        if not arguments:
            return {"pi": "Pi", "sqrt(-1)": "Sqrt[-1]"}.get(self.constant(name), name)
        return f"{MATHEMATICA[name]}[{', '.join(arguments[::-1] if name == 'atan2' else arguments)}]"

    def arbitrary(self, atom: Arbitrary) -> str:
        arguments = list(map(self.inner, atom.arguments))
        is_numbered = len(arguments) == 1 and arguments[0].isdigit() and not any(atom.orders)  # f[0] is read as f0
        return _applied(self.symbol(atom.name), atom.orders, [f"({arguments[0]})"] if is_numbered else arguments)

    def integral(self, integrand: str, variable: str, lower: str | None, upper: str) -> str:
        if lower is None:
            indefinite = f"Integrate[{integrand}, {variable}]"
            return indefinite if upper == variable else f"ReplaceAll[{indefinite}, {variable} -> {upper}]"
        return f"Integrate[{integrand}, {{{variable}, {lower}, {upper}}}]"

    def root_sum(self, polynomial: str, root: str, summand: str) -> str:
        return f"RootSum[Function[{root}, {polynomial}], Function[{root}, {summand}]]"
