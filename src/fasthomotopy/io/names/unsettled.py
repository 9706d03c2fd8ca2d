"""Judges a run of letters that the other names do not settle: is kq one name, or may it be k*q?

Text that writes its products with * is taken for a program's, where such a run is mostly a name. In other text it
is refused if a variable may hide in it, unless it looks like a word. In LaTeX not even that is enough.
"""

import re

from ..text.context import Context
from ..text.spelling import VARIANTS
from ..tree import Ambiguity, Name
from ..vocabulary import FUNCTIONS, GREEK, NUMBERS, PREFIX_FUNCTIONS, STEPS, WORDS
from .declared import DEFAULT_AXES, DEFAULT_DEPENDENT
from .variables import Variables

LETTERS = (GREEK | VARIANTS) - {"Mu", "Nu"}
ADVICE = "write the product with * or a space, or declare the variable in `dependent`"

_LETTER = rf"(?:{'|'.join(sorted(LETTERS, key=lambda name: (-len(name), name)))}|[^\W\d_])"
# A letter with its number or subscript. Three small letters or more in a subscript are a word, as in u_max.
_SYMBOLS = re.compile(rf"{_LETTER}[0-9]*(?:_(?:[0-9]+|[a-z]{{3,}}$|{_LETTER}))*").findall
is_one_symbol = re.compile(rf"(?![mn]u){_LETTER}[0-9]*(?:_[0-9]+)*").fullmatch
_PRONOUNCEABLE = re.compile(r"(?=[A-Za-z]{4})(?!.*(?:uu|xx|[^aeiouy_0-9]{4}))[A-Za-z]?[a-z]?[a-z]?[aeiou][a-z]*[0-9]*")
_COMPONENT = re.compile(r"[uvwpjqA-Z][xyz]").fullmatch


def looks_like_a_word(name: str) -> bool:
    stem = name.partition("_")[0]
    is_greek_and_more = any(letter in stem and len(stem) - len(letter) < 3 for letter in LETTERS)
    return not is_greek_and_more and bool(_PRONOUNCEABLE.fullmatch(stem))


class Inventory:
    """The names that a run of letters may be made of."""

    def __init__(self, variables: Variables, context: Context) -> None:
        survey, signature = variables.survey, variables.signature
        self.variables, self.survey, self.context = variables, survey, context
        self.axes = set(signature.axes)
        self.declared = variables.declared.dependent is not None
        self.given = variables.declared.names().union(*(other.dependent for other in survey.signatures))
        self.dependent = {
            u for u in signature.dependent if self.declared or u in self.given or is_one_symbol(u) or u in LETTERS
        }
        # u, v and w would be dependent, if they occurred on their own.
        self.assumed = set() if self.declared else set(DEFAULT_DEPENDENT)
        starts = [name.partition("_") for name in survey.names]
        self.dependent.update(name for name, _, rest in starts if name in self.assumed and rest[:1] in self.axes)
        self.constants = {name for name in survey.names if "_" not in name or len(_SYMBOLS(name)) == 1}
        self.constants -= {*signature.dependent, *variables.jets}
        self.constants.update("i" * bool(survey.conjugated or survey.in_modulus))

    def base(self, name: str) -> str:
        return (self.variables.jet(name) or (name,))[0]

    def is_known(self, name: str) -> bool:
        base = self.base(name)
        if (
            base in self.given
            or base in self.axes
            or base in NUMBERS
            or base in STEPS
            or (base in FUNCTIONS and name not in self.survey.names)
        ):
            return True
        if self.context.has_stars and name in self.survey.differentiated_names and self._is_argument(name):
            return True
        if self._is_two_letters(name) or self.is_product_of_d(name):
            return False
        if base in WORDS and base.istitle() and not self.context.has_stars:
            return (
                (self.dependent | self.axes).isdisjoint(base) and base == name and name not in self.survey.primed_names
            )
        return base in self.dependent or base in LETTERS or base in WORDS

    def _is_argument(self, name: str) -> bool:
        """As in a program's dx(ux)."""
        return self.context.holds(rf"\b(?:[dD][xyzt]+|diff)\({re.escape(name)}[,)]")

    def is_product_of_d(self, name: str) -> bool:
        """dx is a step only if x is no unknown."""
        return len(name) == 2 and name[0] == "d" and name[1] in self.dependent and not self.context.has_stars

    def has_its_own_equation(self, name: str) -> bool:
        """The compound AB of A' = ..., B' = ..., AB' = ...; or hu, where u never occurs on its own."""
        if not name.isalpha() or name not in self.variables.signature.dependent or self.context.is_latex:
            return False
        rate = r"(?:^|[,;\n\[{{])\s*(?:{0}(?:'|_t\b)|d{0}/dt)"
        others = name if name[-1] in self.variables.signature.dependent else ""
        if not others and len({other for other in self.survey.names if self.base(other) == name}) < 2:
            return False
        return all(self.context.holds(rate.format(each)) for each in (name, *others))

    def _is_two_letters(self, name: str) -> bool:
        """In LaTeX, mu and nu without a backslash may be m*u and n*u."""
        context, stem = self.context, name.partition("_")[0]
        if stem not in ("mu", "nu") or context.has_stars or context.holds(rf"\\{stem}|[μν]") or not context.is_latex:
            return False
        is_derivative = name != self.base(name) or name in self.survey.differentiated_names
        is_derivative |= "_" in name and self.base(name[1:]) in self.dependent
        return is_derivative or (context.holds(r"\\[A-Za-z]") and "u" in self.dependent)

    def is_raised(self, name: str) -> bool:
        """To a power that is no number, as the e in xe^u."""
        bases = [power.base for power in self.survey.raised]
        return not self.context.has_stars and any(isinstance(base, Name) and base.name == name for base in bases)

    def symbols(self, name: str) -> list[str]:
        """The letters of a name, without the derivative at its end. A braced subscript belongs to the last."""
        base = self.base(name)
        if name == base and name in self.context.braces:
            base = name[: self.context.braces[name]]
        return [base[0], base[1:]] if self._is_two_letters(name) else list(_SYMBOLS(base))

    def is_word(self, name: str) -> bool:
        return not self.context.is_latex and looks_like_a_word(name)

    def may_be_product(self, name: str) -> bool:
        """For a name that is differentiated."""
        base, symbols = self.base(name), self.symbols(name)
        if len(symbols) < 2:
            return False
        last = symbols[-1] if symbols[-1] in self.dependent else symbols[-1].partition("_")[0]
        primed = name in self.survey.primed_names
        if last in self.dependent and (len(symbols) < 4 or self.declared or symbols[-2] in self.dependent | self.axes):
            return base.isalpha() or not self.context.has_stars
        if len(base) == 2:
            last_alone = last in self.assumed or (last in self.constants and last not in self.axes)
            if last_alone or (primed and last in DEFAULT_AXES) or symbols[0] in self.dependent:
                return True
        if self.context.has_stars or self.is_word(base) or (_COMPONENT(base) and not self.context.is_latex):
            return False
        return len(base) > 2 or primed or self.context.is_latex or not self.axes.isdisjoint(symbols)


def _with_stems(symbols: list[str]) -> set[str]:
    return {*symbols, *(symbol.partition("_")[0] for symbol in symbols)}


def refuse_unsettled(name: str, position: int, names: Inventory) -> None:
    survey, signature = names.survey, names.variables.signature
    if names.is_known(name) or names.has_its_own_equation(names.base(name)):
        return
    if name != names.base(name) or name in survey.differentiated_names:
        symbols = names.symbols(name)
        has_variable = not names.declared or not _with_stems([*names.dependent, *names.axes]).isdisjoint(
            _with_stems(symbols)
        )
        if names.may_be_product(name) and has_variable:
            cut = len("".join(symbols[:-1]))
            raise Ambiguity(f"{name} may be one variable or {name[:cut]}*{name[cut:]}; {ADVICE}", position)
    elif name not in survey.names:
        _refuse_call(name, position, names)
    elif name not in signature.dependent:
        _refuse_constant(name, position, names)


def _refuse_call(name: str, position: int, names: Inventory) -> None:
    """bsin(u), uf(u) or ru(1 - u)."""
    cuts = [cut for cut in range(1, len(name)) if name[cut:] in PREFIX_FUNCTIONS]
    symbols = names.symbols(name)
    if len(symbols) > 1 and name not in names.variables.signature.dependent and not names.is_word(name):
        called = symbols[-1] in {call.name for call in names.survey.calls} | names.assumed
        cuts += [len(name) - len(symbols[-1])] * (called or not (names.dependent | names.axes).isdisjoint(symbols))
    if cuts and not names.context.has_stars:
        cause = f"{name}(...) may be one function or {name[: cuts[0]]}*{name[cuts[0] :]}(...)"
        raise Ambiguity(f"{cause}; write the products with *", position)


def _refuse_constant(name: str, position: int, names: Inventory) -> None:
    """kq, where q is a variable and k occurs nowhere else."""
    context, symbols = names.context, names.symbols(name)
    product, letters = "*".join(symbols) + name[len("".join(symbols)) :], _with_stems(symbols)
    if len(symbols) < 2:
        return
    if symbols[0] in names.dependent and re.fullmatch(r"([xyzt])\1+", subscript := "".join(symbols[1:])):
        advice = f"write {symbols[0]}_{subscript}, or the constant as `{name}`"
        raise Ambiguity(f"{name} may be a constant or a derivative; {advice}", position)
    if context.has_stars:
        if len(name) == 2 and not letters.isdisjoint(names.dependent):
            context.doubts.append(f"{name} is read as one constant, not as {product}")
        return
    if name.partition("_")[0] in names.dependent or names.is_word(name):
        return  # its subscript is judged in `subscripted`
    has_variable = not letters.isdisjoint(names.dependent | names.axes) or symbols[-1] in names.assumed
    # In Du u_xx, the space shows that products have one.
    is_set_apart = context.holds(rf"\b{re.escape(name)}(?:\^\w+)? +[^\W\d]") and not context.is_latex
    if is_set_apart or not (has_variable or context.holds(rf"{re.escape(name)}\s*[\^²³]")):
        context.doubts.append(f"{name} is read as one constant, not as {product}")
        return
    advice = f"write the product with * or a space, or the constant as \\mathrm{{{name}}}"
    raise Ambiguity(f"{name} may be one constant or {product}; {advice}", position)
