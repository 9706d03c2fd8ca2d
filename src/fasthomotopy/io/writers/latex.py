"""Packed expressions as LaTeX that needs amsmath and nothing more."""

import re
from collections.abc import Iterable

from ...jet.atoms import Arbitrary, Jet
from ..vocabulary import GREEK, GREEK_LETTERS, PREFIX_FUNCTIONS, STEPS
from .joining import Base, Exponent
from .literal_names import KEYWORDS
from .plain_text import MOST_PRIMES, TextWriter, site

# The other Greek capitals, and omicron, look like Latin letters and have no command.
_GREEK_CAPITALS = {"Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"}
_VARIANTS = {"varepsilon", "vartheta", "varpi", "varrho", "varsigma", "varphi", "ell", "hbar"}
_LETTER_COMMANDS = {name for name in GREEK if name.islower() and name != "omicron"} | _GREEK_CAPITALS | _VARIANTS
_OPERATOR_COMMANDS = {"log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan"}
_ESCAPES = {c: f"\\{c}" for c in "#$%&_{} "} | {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim "}
_DECORATIONS = (
    "hat|widehat|tilde|widetilde|bar|overline|check|breve|acute|grave|d?dot|vec|math(?:cal|bf|rm|it|sf)|boldsymbol"
)
_COMMAND = rf"\\(?:{'|'.join(sorted(_LETTER_COMMANDS))})"
# A name such as \hat{u}, which SymPy's users write for its printer. No other command gets into the output.
_IS_LATEX = re.compile(rf"{_COMMAND}|\\(?:{_DECORATIONS})\{{(?:{_COMMAND}|[A-Za-z0-9]+)\}}").fullmatch
_IS_PROSE = re.compile("and|where|with|for|in|on|at|as|over|if|otherwise|else|when").fullmatch
_SIGNED = re.compile(r"^(?:plus|minus)(?=[0-9]*$)")
_IS_INDEX = re.compile(r"[A-Za-z0-9]+|[-+][0-9]*").fullmatch
# From this order on, u_{5x} is easier to read than u_{xxxxx}.
LEAST_COUNTED_ORDER = 5


def _word(word: str) -> str:
    word = GREEK_LETTERS.get(word, word)
    if word in _LETTER_COMMANDS:
        return f"\\{word}"
    if _IS_LATEX(word) or word.isdigit() or (len(word) == 1 and word.isalpha()):
        return word
    if word in STEPS:
        return rf"{{\Delta {_word(word.removeprefix('Delta'))}}}"
    if word.isalnum() and word[0].isalpha() and word not in KEYWORDS and not _IS_PROSE(word):
        return rf"\mathrm{{{word}}}"
    return rf"\mathtt{{{''.join(_ESCAPES.get(c, c if c.isprintable() else ' ') for c in word)}}}"


def _stem_and_index(name: str) -> tuple[str, str]:
    """u and 1,a from u1_a, both as LaTeX."""
    base, *indices = re.sub(r"_\{([^{}]*)\}", r"_\1", name).split("_")
    if not base or not all(indices):
        return _word(name), ""
    stem = base.rstrip("0123456789") or base
    indices = list(filter(None, [base[len(stem) :], *indices]))
    indices = [_SIGNED.sub(lambda found: "+" if found[0] == "plus" else "-", index) for index in indices]
    plain = [i if _IS_INDEX(i) and i not in _LETTER_COMMANDS else _word(i) for i in indices]
    return _word(stem), ",".join(plain)


def _subscripted(stem: str, *subscripts: str) -> str:
    return f"{stem}_{{{','.join(filter(None, subscripts))}}}" if any(subscripts) else stem


def _letters(steps: Iterable[tuple[str, int]]) -> str:
    spaced = [(letter + " " * (len(letter) > 1), count) for letter, count in steps]
    return "".join(x * n if n < LEAST_COUNTED_ORDER else f"{n}{x}" for x, n in spaced).rstrip()


class LatexWriter(TextWriter):
    times = " "

    def bracketed(self, text: str) -> str:
        return rf"\left({text}\right)"

    def power(self, base: str, exponent: str) -> str:
        """A constant e gets brackets, since e^{2} is a number."""
        return f"{self.bracketed(base) if base == 'e' or base.startswith('e^') else base}^{{{exponent}}}"

    def quotient(self, above: list[str], below: list[str]) -> str:
        return rf"\frac{{{' '.join(above)}}}{{{' '.join(below)}}}"

    def factor(self, base: Base, exponent: Exponent) -> str:
        written = super().factor(base, exponent)
        return self.bracketed(written) if written[0].isdigit() else written

    def symbol(self, name: str) -> str:
        return _subscripted(*_stem_and_index(name))

    def jet(self, jet: Jet) -> str:
        return self._decorated(*_stem_and_index(jet.name), jet)

    def conjugate_jet(self, jet: Jet) -> str:
        stem, index = _stem_and_index(jet.name)
        return self._decorated(rf"\bar{{{stem}}}", index, jet)

    def conjugate(self, written: str) -> str:
        return rf"\overline{{{written}}}"

    def _decorated(self, stem: str, index: str, jet: Jet) -> str:
        """u_{xx}, u_{n+1} and \\dot{u}_{n+1}; u_{x}(n + 1) where the subscript is taken."""
        steps = self.derivative_steps(jet)
        letters = _letters((self.symbol(axis), count) for axis, count in steps)
        shifts = [(self.symbol(axis), shift) for axis, shift in self.sites(jet).items()]
        if not shifts:
            return _subscripted(stem, index, letters)
        if index or steps not in ([], [("t", 1)], [("t", 2)]):
            return _subscripted(stem, index, letters) + self.bracketed(", ".join(site(*shift) for shift in shifts))
        dotted = rf"\{'d' * steps[0][1]}ot{{{stem}}}" if steps else stem
        return _subscripted(dotted, *(site(*shift, gap="") for shift in shifts))

    def call(self, name: str, arguments: list[str]) -> str:
        if not arguments:
            return self.symbol(name) if name != "I" else r"\sqrt{-1}" if "i" in self.space.names() else "i"
        inside = ", ".join(arguments)
        special = {"exp": f"e^{{{inside}}}", "sqrt": rf"\sqrt{{{inside}}}", "Abs": rf"\left|{inside}\right|"}
        if name in ("Max", "Min"):
            return f"\\{name.lower()}{self.bracketed(inside)}"
        if name == "exp" and "e" in self.space.names():
            return rf"\exp{self.bracketed(inside)}"
        name = f"arc{name[1:]}" if f"arc{name[1:]}" in PREFIX_FUNCTIONS else name
        head = r"\Gamma" if name == "gamma" else f"\\{name}" if name in _OPERATOR_COMMANDS else None
        return special.get(name) or (head or rf"\operatorname{{{name}}}") + self.bracketed(inside)

    def arbitrary(self, atom: Arbitrary) -> str:
        orders = atom.orders
        if not any(orders) or (len(orders) == 1 and orders[0] <= MOST_PRIMES):
            head = self.symbol(atom.name) + "'" * sum(orders)
        elif steps := self.slot_names(atom):
            head = _subscripted(*_stem_and_index(atom.name), _letters(steps))
        else:
            head = f"{self.symbol(atom.name)}^{{({','.join(map(str, orders))})}}"
        return head + self.bracketed(", ".join(map(self.inner, atom.arguments)))

    def integral(self, integrand: str, variable: str, lower: str | None, upper: str) -> str:
        limits = "" if lower is None and upper == variable else f"_{{{lower or ''}}}^{{{upper}}}"
        return self.bracketed(rf"\int{limits} {integrand} \, d{variable}")

    def root_sum(self, polynomial: str, root: str, summand: str) -> str:
        return self.bracketed(rf"\sum_{{{root}:\, {polynomial} = 0}} {self.bracketed(summand)}")
