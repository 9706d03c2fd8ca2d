"""Reads uu_x as u*u_x, and x(u + v) as a product, where the other names settle it."""

from ...jet.space import Signature
from ..tree import Add, Ambiguity, Apply, Name, Node, Site, walk
from ..vocabulary import FUNCTIONS, GREEK, NUMBERS, PREFIX_FUNCTIONS
from .usage import Survey
from .variables import DEFAULT_DEPENDENT, Variables, jet_parts

LONGEST_SPLIT = 60
# Greek letters that papers use for functions more often than for coefficients.
_FUNCTION_LETTERS = frozenset({"phi", "psi", "Phi", "Psi", "chi"})


def respellings(variables: Variables) -> dict[str, list[str]]:
    """The `splits` for reading the text again; empty if it has been read right."""
    survey, signature = variables.survey, variables.signature
    suspects = [
        (name, position)
        for name, position in survey.names.items()
        if len(name) > 1 and not (name in variables.jets and len(variables.jets[name][0]) == 1)
    ]
    if not suspects and not survey.calls:
        return {}
    splitter = _Splitter(variables)
    splits = {}
    calls = [(call.name, call.position) for call in survey.calls]
    for name, position in sorted(suspects + calls, key=lambda entry: len(entry[0].partition("_")[0])):
        if pieces := splitter.split(name, position):
            splits[name] = pieces
    if splits:
        return splits
    return {call.name: [call.name, "*"] for call in survey.calls if _is_product(call, survey, signature, variables)}


class _Splitter:
    def __init__(self, variables: Variables) -> None:
        self.axes = variables.possible_axes
        self.axes_in_use = set(variables.signature.axes)
        self.declared = variables.declared.dependent is not None
        self.all_dependent = variables.signature.dependent
        self.dependent = {n for n in self.all_dependent if self.declared or len(n) == 1 or n in GREEK}
        self.assumed = set() if self.declared else set(DEFAULT_DEPENDENT)
        starts = [name.partition("_") for name in variables.survey.names]
        self.dependent.update(name for name, _, rest in starts if name in self.assumed and rest[:1] in self.axes_in_use)
        self.axes_are_guessed = variables.declared.independent is None and not variables.jets
        self.constants = {name for name in variables.survey.names if "_" not in name} - set(self.all_dependent)

    def split(self, name: str, position: int) -> list[str] | None:
        jet = jet_parts(name, self.axes)
        base = jet[0] if jet else name
        if base in self.dependent | self.axes_in_use or base in GREEK or base in FUNCTIONS or base in NUMBERS:
            return None
        if jet is None and name in self.all_dependent:
            return None
        pieces = self._pieces(name, name, {}) if len(name) <= LONGEST_SPLIT else None
        roots = [piece.partition("_")[0] for piece in pieces or ()]
        advice = "write the product with * or a space, or declare the variable in `dependent`"
        if pieces and not (self.dependent | self.assumed).isdisjoint(roots):
            if "_" not in name and self.axes_in_use.issuperset(pieces[1:]):
                cause = f"{name} may be {'*'.join(pieces)} or {pieces[0]}_{''.join(pieces[1:])}; write the one you mean"
                raise Ambiguity(cause, position)
            if self.dependent.isdisjoint(roots) and "_" not in base:
                raise Ambiguity(f"{name} may be one variable or {'*'.join(pieces)}; {advice}", position)
            return pieces
        if pieces and all(p in self.axes_in_use or p in PREFIX_FUNCTIONS for p in pieces):
            return pieces
        if jet and len(base) == 2 and base.isalpha() and not self.dependent.isdisjoint(base):
            if self.declared and base[1] in self.dependent:
                return [name[0], name[1:]]
            raise Ambiguity(f"{name} may be one variable or {name[0]}*{name[1:]}; {advice}", position)
        variable, _, subscript = name.partition("_")
        if variable in self.dependent and subscript[:1] in self.axes_in_use and (not jet or "_" in base):
            raise Ambiguity(f"{name} starts as a derivative of {variable} but does not end as one; {advice}", position)
        is_direction = subscript.islower() and (len(set(subscript)) == 1 or subscript in GREEK)
        if self.axes_are_guessed and variable in self.assumed | self.dependent and is_direction:
            cause = f"{name} may be a constant or a derivative; name the variables in `independent`"
            raise Ambiguity(cause, position)
        if jet and not self.declared:
            self.dependent.add(base)
        return None

    def _pieces(self, rest: str, whole: str, known: dict[str, list[str] | None]) -> list[str] | None:
        """Longest first."""
        if not rest:
            return []
        if rest not in known:
            known[rest] = None
            for size in range(len(rest) - (rest == whole), 0, -1):
                if self._is_piece(rest[:size]) and (tail := self._pieces(rest[size:], whole, known)) is not None:
                    known[rest] = [rest[:size], *tail]
                    break
        return known[rest]

    def _is_piece(self, piece: str) -> bool:
        jet = jet_parts(piece, self.axes)
        variable = jet[0] if jet else piece
        if variable in self.dependent or variable in self.assumed:
            return True
        return piece in self.axes_in_use or piece in self.constants or piece in GREEK or piece in PREFIX_FUNCTIONS


def _is_product(call: Apply, survey: Survey, signature: Signature, variables: Variables) -> bool:
    if not call.maybe_product:
        return False
    name, (argument,) = call.name, call.arguments
    jet = jet_parts(name, variables.possible_axes)
    advice = f"write {name}*(...) for the product, or {name}[...] for the function"
    if name in signature.dependent or (jet and jet[0] in (*signature.dependent, *DEFAULT_DEPENDENT)):
        if isinstance(argument, Name) and argument.name in (*signature.axes, *variables.possible_axes):
            return False
        if not _names_in(argument) <= set(variables.possible_axes):
            return True
        raise Ambiguity(f"{name}(...) may be a product or a shifted function; {advice}", call.position)
    if name in signature.axes or name in NUMBERS:
        return True
    sum_after_coefficient = name in GREEK - _FUNCTION_LETTERS and isinstance(argument, Add)
    if sum_after_coefficient or name in survey.names:
        raise Ambiguity(f"{name}(...) may be a product or a function; {advice}", call.position)
    return False


def _names_in(node: Node) -> set[str]:
    return {inner.name for inner in walk(node) if isinstance(inner, Name | Apply | Site)}
