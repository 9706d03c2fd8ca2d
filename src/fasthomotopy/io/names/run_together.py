"""Reads uu_x as u*u_x, and xy' as x*y', where the other names settle it. Refuses them where they do not."""

import re

from ..text.context import Context
from ..text.spelling import VARIANTS
from ..tree import Ambiguity, Firmness
from ..vocabulary import FUNCTIONS, GREEK, NUMBERS, PREFIX_FUNCTIONS, WORDS
from .declared import DEFAULT_AXES, DEFAULT_DEPENDENT
from .variables import Variables

# The search for pieces is quadratic, and nobody runs more letters together than this.
LONGEST_SPLIT = 60
# A longer run of letters is taken for a word, unless all its pieces occur elsewhere.
LONGEST_DOUBTFUL_RUN = 4
_LETTERS = GREEK | VARIANTS
_GREEK_ENDING = re.compile(rf"_[A-Za-z0-9]*?({'|'.join(sorted(_LETTERS))})$").search
_ADVICE = "write the product with * or a space, or declare the variable in `dependent`"


def splits(variables: Variables, context: Context) -> dict[str, list[str]]:
    """The names to cut into pieces when the text is read again."""
    survey, jets = variables.survey, variables.jets
    suspects = [
        (name, node.position)
        for name, node in survey.names.items()
        if len(name) > 1 and node.firmness < Firmness.WHOLE and not (name in jets and len(jets[name][0]) == 1)
    ]
    suspects += [(call.name, call.position) for call in survey.calls if len(call.name) > 1 and not context.mathematica]
    if not suspects:
        return {}
    splitter = _Splitter(variables, context)
    suspects.sort(key=lambda entry: len(entry[0].partition("_")[0]))
    found = {name: pieces for name, position in suspects if (pieces := splitter.split(name, position))}
    for name, position in () if found else suspects:
        splitter.refuse_unsettled(name, position)
    return found


def _is_one_symbol(name: str) -> bool:
    stem = re.sub(r"(?:_?[0-9]+)+$", "", name)
    return len(stem) == 1 or stem in _LETTERS


class _Splitter:
    def __init__(self, variables: Variables, context: Context) -> None:
        survey, signature = variables.survey, variables.signature
        self.variables, self.survey, self.context = variables, survey, context
        self.axes = set(signature.axes)
        self.declared = variables.declared.dependent is not None
        self.given = variables.declared.names().union(*(other.dependent for other in survey.signatures))
        self.dependent = {u for u in signature.dependent if self.declared or u in self.given or _is_one_symbol(u)}
        # u, v and w would be dependent, if they occurred on their own.
        self.assumed = set() if self.declared else set(DEFAULT_DEPENDENT)
        starts = [name.partition("_") for name in survey.names]
        self.dependent.update(name for name, _, rest in starts if name in self.assumed and rest[:1] in self.axes)
        self.called = {call.name for call in survey.calls}
        self.constants = {name for name in survey.names if "_" not in name} - set(signature.dependent)
        self.constants.update("i" * bool(survey.conjugated or survey.in_modulus))

    def _base(self, name: str) -> str:
        return (self.variables.jet(name) or (name,))[0]

    def _is_known(self, base: str) -> bool:
        known = base in self.dependent or base in self.axes or base in self.given or base in _LETTERS
        return known or base in FUNCTIONS or base in NUMBERS or base in WORDS

    def split(self, name: str, position: int) -> list[str] | None:
        base = self._base(name)
        differentiated = name in self.survey.differentiated_names or name in self.survey.differentiated_functions
        if self._is_known(base) or len(name) > LONGEST_SPLIT:
            return None
        pieces = self._pieces(name)
        roots = {self._base(piece) for piece in pieces}
        if name == base and name in self.variables.signature.dependent:
            # Only the derivative makes it a variable: xy' or (hu)_x; but vx may be a component of v.
            is_component = name not in self.survey.primed_names and self.axes.issuperset(pieces[1:])
            settled = all(piece in self.survey.names or piece in self.dependent | self.axes for piece in pieces)
            settled |= not self.dependent.isdisjoint(pieces)
            return pieces if differentiated and settled and not is_component and name not in self.called else None
        if not roots.isdisjoint(self.dependent | self.assumed):
            if "_" not in name and self.axes.issuperset(pieces[1:]):
                cause = f"{name} may be {'*'.join(pieces)} or {pieces[0]}_{''.join(pieces[1:])}; write the one you mean"
                raise Ambiguity(cause, position)
            if self.dependent.isdisjoint(roots) and "_" not in base:
                raise Ambiguity(f"{name} may be one variable or {'*'.join(pieces)}; {_ADVICE}", position)
            return pieces
        if pieces and (pieces[-1] in PREFIX_FUNCTIONS or self.axes.issuperset(pieces)):
            return pieces
        if pieces and not self.axes.isdisjoint(pieces) and not self.context.has_stars:
            return pieces
        if name != base and self.declared and base.isalpha() and base[1:] and self.dependent.issuperset(base[1:]):
            return [*base[:-1], name[len(base) - 1 :]]  # auu_x
        if name != base and not self.declared and not self._may_be_product(base, name):
            self.dependent.add(base)
        return None

    def _pieces(self, name: str) -> list[str]:
        """Longest first; none if the name cannot be cut into known ones. A Greek or braced subscript stays whole."""
        last_cut = len(name) - 1
        if "_" in name and self.survey.firmness(name) == Firmness.TYPESET:
            last_cut = name.rindex("_") - 1
        elif greek := _GREEK_ENDING(name):
            last_cut = greek.start(1)
        tails: dict[int, list[str]] = {len(name): []}
        for start in range(last_cut, -1, -1):
            ends = (end for end in tails if end - start < len(name) and self._is_piece(name[start:end]))
            if end := next(ends, None):
                tails[start] = [name[start:end], *tails[end]]
        return tails.get(0, [])

    def _is_piece(self, piece: str) -> bool:
        variable = self._base(piece)
        if variable in self.dependent or variable in self.assumed:
            return True
        return piece in self.axes or piece in self.constants or piece in _LETTERS or piece in PREFIX_FUNCTIONS

    def _may_be_product(self, base: str, name: str) -> bool:
        """For a name that is differentiated."""
        if not base.isalpha():
            return False
        if len(base) == 2:
            last_alone = base[1] in self.assumed or (base[1] in self.constants and base[1] not in self.axes)
            primed_axis = name in self.survey.primed_names and base[1] in DEFAULT_AXES
            return last_alone or primed_axis or not self.dependent.isdisjoint(base)
        if name in self.survey.primed_names and base[-1] in self.constants and len(base) == 3:
            return True
        return base[-1] in self.dependent and (len(base) == 3 or base[-2] in self.dependent | self.axes)

    def refuse_unsettled(self, name: str, position: int) -> None:
        base = self._base(name)
        if self._is_known(base):
            return
        if name != base or name in self.survey.differentiated_names or name in self.survey.primed_names:
            if self._may_be_product(base, name) and (not self.declared or not self.dependent.isdisjoint(base)):
                cut = len(base) - 1
                raise Ambiguity(f"{name} may be one variable or {name[:cut]}*{name[cut:]}; {_ADVICE}", position)
        elif name in self.called:
            self._refuse_call(name, position)
        elif name.isalpha() and len(name) <= LONGEST_DOUBTFUL_RUN and name not in self.variables.signature.dependent:
            self._refuse_constant(name, position)

    def _refuse_call(self, name: str, position: int) -> None:
        if self.context.has_stars or name in self.variables.signature.dependent:
            return
        cuts = [cut for cut in (1, 2) if name[cut:] in PREFIX_FUNCTIONS]
        if cuts or (len(name) == 2 and name.isalpha() and name[0] in self.dependent | self.axes):
            cut = cuts[0] if cuts else 1
            cause = f"{name}(...) may be one function or {name[:cut]}*{name[cut:]}(...); write the products with *"
            raise Ambiguity(cause, position)

    def _refuse_constant(self, name: str, position: int) -> None:
        """kq, where q is a variable and k occurs nowhere else."""
        context, product = self.context, "*".join(name)
        has_dependent = not self.dependent.isdisjoint(name)
        if context.has_stars:
            if not (has_dependent and len(name) == 2):
                return
            as_coefficient = rf"\b{name}\s*\*|/\s*{name}\b|\*\s*{name}\b(?!\s*\^)"
            if self.declared or context.holds(as_coefficient):
                context.doubts.append(f"{name} is read as one constant, not as {product}")
                return
        elif not (has_dependent or name[-1] in self.axes or (len(name) == 2 and name[1] in self.assumed)):
            return
        advice = f"write the product with * or a space, or the constant as \\mathrm{{{name}}}"
        raise Ambiguity(f"{name} may be one constant or {product}; {advice}", position)
