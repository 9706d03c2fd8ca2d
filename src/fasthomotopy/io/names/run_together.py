"""Reads uu_x as u*u_x, and xy' as x*y', where the other names settle it. `unsettled` judges the rest."""

import re

from ..text.context import Context
from ..tree import Add, Ambiguity, Firmness
from ..vocabulary import COORDINATES, FUNCTION_LETTERS, PREFIX_FUNCTIONS, WORDS
from .declared import DEFAULT_AXES
from .subscripted import is_direction
from .unsettled import ADVICE, LETTERS, Inventory, is_one_symbol, looks_like_a_word, refuse_unsettled
from .variables import Variables

# The search for pieces is quadratic, and nobody runs more letters together than this.
LONGEST_SPLIT = 60
_GREEK_ENDING = re.compile(rf"_[A-Za-z0-9]*?({'|'.join(sorted(LETTERS))})$").search
_NUMBERED_LETTER = re.compile(rf"(?:[A-Za-z]|{'|'.join(sorted(LETTERS))})_[0-9]").fullmatch


def splits(variables: Variables, context: Context) -> dict[str, list[str]]:
    """The names to cut into pieces when the text is read again."""
    survey, jets = variables.survey, variables.jets
    suspects = [
        (name, node.position)
        for name, node in survey.names.items()
        if node.firmness < Firmness.WHOLE and not is_one_symbol(jets[name][0] if name in jets else name)
    ]
    suspects += [(call.name, call.position) for call in survey.calls if not is_one_symbol(call.name)] * (
        not context.mathematica
    )
    if not suspects:
        return {}
    names = Inventory(variables, context)
    suspects = sorted((entry for entry in suspects if not names.is_known(entry[0])), key=lambda entry: len(entry[0]))
    found = {name: pieces for name, position in suspects if (pieces := _split(name, position, names))}
    for name, position in () if found else suspects:
        refuse_unsettled(name, position, names)
    return found


def _split(name: str, position: int, names: Inventory) -> list[str] | None:
    base, survey = names.base(name), names.survey
    if names.is_known(name) or len(name) > LONGEST_SPLIT:
        return None
    if name == base and names.variables.declared.independent is None and any(map(is_direction, _subscripts(name))):
        return None
    if names.has_its_own_equation(base):
        return None
    pieces = [] if (base in WORDS and not names.is_product_of_d(name)) or base in LETTERS else _pieces(name, names)
    if not pieces and names.context.is_latex and not names.context.has_stars:
        return _as_in_latex(name, names)
    roots = set(map(names.base, pieces))
    if name == base and name in names.variables.signature.dependent:
        # Only the derivative makes it a variable: xy' or (hu)_x. But vx may be a component of v.
        is_component = name not in survey.primed_names and names.axes.issuperset(pieces[1:])
        settled = names.axes.union(survey.names).issuperset(pieces) or not names.dependent.isdisjoint(pieces)
        return pieces if name in survey.differentiated_names and settled and not is_component else None
    if not roots.isdisjoint(names.dependent | names.assumed):
        _refuse_other_reading(name, pieces, position, names)
        return pieces
    if pieces and (pieces[-1] in PREFIX_FUNCTIONS or names.axes.issuperset(pieces) or not names.context.has_stars):
        return pieces
    if name != base and names.declared and base.isalpha() and base[1:] and names.dependent.issuperset(base[1:]):
        return [*base[:-1], name[len(base) - 1 :]]  # auu_x
    if name != base and not names.declared and not names.may_be_product(name):
        names.dependent.add(base)
    return None


def _subscripts(name: str) -> list[str]:
    """All that follows the first letter's subscript sign, and all that follows its number."""
    subscript = name.partition("_")[2]
    number, _, rest = subscript.partition("_")
    return [subscript, rest] if number.isdigit() else [subscript]


def _as_in_latex(name: str, names: Inventory) -> list[str] | None:
    """Every letter is a factor, unless the run may be a word, a component vx, a derivative ux or a function."""
    symbols = names.symbols(name)
    stem = "".join(symbols)
    if len(symbols) < 2 or not name.startswith(stem) or looks_like_a_word(stem) or stem in LETTERS:
        return None
    if stem in WORDS and not names.is_product_of_d(name):
        return None
    before_sum = any(c.name == name and c.maybe_product and isinstance(c.arguments[0], Add) for c in names.survey.calls)
    is_function = name not in names.survey.names and not before_sum
    if is_function and symbols[-1] not in {*names.dependent, *names.axes, *FUNCTION_LETTERS}:
        return None
    may_be_subscript = symbols[0] in names.dependent | names.assumed or symbols[0].isupper()
    if symbols[0].partition("_")[0] in names.dependent - {symbols[0]}:
        return None
    if may_be_subscript and names.axes.union(DEFAULT_AXES).difference(names.dependent).issuperset(symbols[1:]):
        return None
    return [*symbols[:-1], name[len(stem) - len(symbols[-1]) :]]


def _refuse_other_reading(name: str, pieces: list[str], position: int, names: Inventory) -> None:
    product, last = "*".join(pieces), pieces[-1]
    if "_" not in name and names.axes.issuperset(pieces[1:]):
        cause = f"{name} may be {product} or {pieces[0]}_{''.join(pieces[1:])}; write the one you mean"
        raise Ambiguity(cause, position)
    if names.dependent.isdisjoint(map(names.base, pieces)) and "_" not in names.base(name):
        raise Ambiguity(f"{name} may be one variable or {product}; {ADVICE}", position)
    ends_a_subscript = "_" in pieces[-2] and pieces[-2].partition("_")[0] in names.dependent | names.assumed
    ends_a_subscript &= last not in names.dependent | names.assumed
    may_be_variable = last in COORDINATES or last == "s" or (names.context.has_stars and last in names.constants)
    if ends_a_subscript and may_be_variable and names.variables.declared.independent is None:
        cause = f"{name} may be {product} or a derivative by {last}"
        raise Ambiguity(f"{cause}; write the product with *, or name the variables in `independent`", position)


def _pieces(name: str, names: Inventory) -> list[str]:
    """Longest first; none if the name cannot be cut into known ones. A Greek or braced subscript stays whole."""
    last_cut = len(name) - 1
    if name in names.context.braces:
        last_cut = names.context.braces[name] - 1
    elif greek := _GREEK_ENDING(name):
        last_cut = greek.start(1)
    tails: dict[int, list[str]] = {len(name): []}
    if name.endswith("e") and last_cut == len(name) - 1 and names.is_raised(name):
        tails[last_cut] = ["e"]
    for start in range(last_cut, -1, -1):
        ends = (end for end in tails if 0 < end - start < len(name) and _is_piece(name[start:end], names))
        if end := next(ends, None):
            tails[start] = [name[start:end], *tails[end]]
    return tails.get(0, [])


def _is_piece(piece: str, names: Inventory) -> bool:
    variable = names.base(piece)
    if variable in names.dependent or variable in names.assumed or piece in names.axes or piece in names.constants:
        return True
    is_coefficient = _NUMBERED_LETTER(piece) and piece.partition("_")[0] not in names.dependent | names.assumed
    return piece in LETTERS or piece in PREFIX_FUNCTIONS or bool(is_coefficient and not names.context.has_stars)
