"""Decides which names are independent variables, dependent variables and constants.

The evidence counts in this order: what is declared; what is differentiated, and by what; then the
conventions x, y, z, t and u, v, w. docs/notation.md states the rule for users.
"""

from collections.abc import Iterable
from itertools import chain
from operator import itemgetter

from ..._kernels.io.subscripts import jets_among
from ...errors import InputError
from ...jet.space import Signature, conjugated_name, field_name
from ..subscripts import Jet, subscript_counts
from ..vocabulary import GREEK
from .declared import DEFAULT_AXES, DEFAULT_DEPENDENT, Arguments, Declared, Lattice
from .usage import Survey

_VARIABLE, _COUNTS = itemgetter(0), itemgetter(1)


def _unique(*groups: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(chain(*groups)))


def _conventional_order(axes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted(axes, key=DEFAULT_AXES.index)) if set(axes) <= set(DEFAULT_AXES) else axes


class Variables:
    """The reading of one call's names. `jets` maps each jet symbol to its variable and counts."""

    def __init__(self, survey: Survey, declared: Declared, lattice: Lattice, *, text: bool) -> None:
        self.survey, self.declared, self.lattice, self.text = survey, declared, lattice, text
        carried = [axis for signature in survey.signatures for axis in signature.axes]
        self._carried_functions = [u for s in survey.signatures for u in s.dependent if not conjugated_name(u)]
        self._given_axes = _unique(declared.axes(), carried, lattice.axes)
        self._given_functions = {*declared.functions(), *lattice.fields, *self._carried_functions}
        # What a subscript may name.
        self.possible_axes = tuple(
            [axis for axis in _unique(self._given_axes, DEFAULT_AXES) if axis not in self._given_functions]
        )
        self.jets = self._jets_among(survey.names)
        if survey.directions or (text and survey.applied):
            self._read_further_subscripts()
        self.symbol_form = True
        self.arguments = dict(declared.arguments)
        if survey.applied or declared.arguments:
            self._choose_form()
        if lattice.fields:
            self.arguments |= lattice.arguments
            self.symbol_form = text or len(lattice.arguments) < len(lattice.fields)
        if not self.symbol_form:
            self.jets = {name: jet for name, jet in self.jets.items() if jet[0] in declared.symbols}
        dependent = self._dependent()
        if not set(map(_VARIABLE, self.jets.values())).issubset(dependent):
            self.jets = {name: jet for name, jet in self.jets.items() if jet[0] in dependent}
        # The dependent variables that their bare names stand for.
        self.bare = frozenset(dependent if self.symbol_form or text else declared.symbols)
        used = self._axes_in_use(dependent)
        independent = self._independent(used, dependent)
        axes = self._ordered(independent, _unique(independent, used, carried))
        if clash := set(axes).intersection(dependent):
            raise InputError(f"{min(clash)} is both an independent and a dependent variable; declare the variables")
        for signature in survey.signatures:
            own = {name: arguments for name, arguments in signature.arguments.items() if not conjugated_name(name)}
            self.arguments = own | self.arguments
        self.signature = Signature(
            independent, dependent, axes, self.arguments, {}, lattice.discrete, (), lattice.offsets
        )

    def jet(self, name: str) -> Jet | None:
        """The reading of a name as a derivative, whether or not its variable proves to be dependent."""
        return self._jets_among([name]).get(name)

    def _jets_among(self, names: Iterable[str]) -> dict[str, Jet]:
        return jets_among(names, self.possible_axes, self._given_functions, self.survey.quoted, GREEK, self._given_axes)

    def _read_further_subscripts(self) -> None:
        """du/dr or u(r, t) makes r a variable, and so u_r a derivative; but not c_r, if c is no function."""
        survey = self.survey
        functions = self._given_functions.union(DEFAULT_DEPENDENT, survey.differentiated_names)
        functions.update(survey.differentiated_functions, [base for base, _ in self.jets.values()])
        shown = [name for name in survey.directions if name]
        shown += [x for name in functions if self.text for x in survey.applied.get(name, ())]
        if new := sorted(set(shown) - functions - self.jets.keys() - set(self.possible_axes)):
            self.possible_axes += tuple(new)
            for name in survey.names.keys() - self.jets.keys():
                if (jet := self.jet(name)) and jet[0] in functions:
                    self.jets[name] = jet

    def _choose_form(self) -> None:
        """Dependent variables are jet symbols or applied functions; the surer evidence wins."""
        survey, declared, text = self.survey, self.declared, self.text
        moving = sorted(survey.differentiated_functions.intersection([*"xyz", *survey.names])) if text else ()
        expected = declared.dependent or (*DEFAULT_DEPENDENT, *moving)
        applied = {
            name: arguments
            for name, arguments in survey.applied.items()
            if declared.independent is None or name in expected or not set(declared.axes()).isdisjoint(arguments)
            if name not in self.lattice.coefficients
        }
        sure_functions = {name: applied[name] for name in expected if name in applied} | declared.arguments
        sure_functions = {
            name: arguments
            for name, arguments in sure_functions.items()
            if not text or not any(a in expected or a in self.jets for a in arguments)
        }
        sure_symbols = any(base in expected for base, _ in self.jets.values()) or bool(survey.signatures)
        sure_symbols &= text or not declared.arguments
        likely_symbols = bool(self.jets or survey.differentiated_names) or any(n in survey.names for n in expected)
        likely_functions = not survey.differentiated_functions.isdisjoint(applied)
        if (
            sure_symbols
            or (not sure_functions and likely_symbols and (text or not likely_functions))
            or not (applied or sure_functions)
        ):
            self.arguments = sure_functions
            return
        # In text, u_x and u(x) may stand side by side.
        self.symbol_form = text and bool(self.jets or survey.differentiated_names)
        self.arguments = sure_functions if declared.dependent is not None else applied
        if declared.dependent is None and len(self.arguments) > (declared.equations or len(self.arguments)):
            self.arguments = self._unknowns(self.arguments)
        if text:
            inner = self.arguments.keys() | self.jets.keys()
            self.arguments = {
                name: arguments
                for name, arguments in self.arguments.items()
                if not self.jet(name) and inner.isdisjoint(arguments)
            } or self.arguments

    def _unknowns(self, functions: dict[str, Arguments]) -> dict[str, Arguments]:
        """One equation has one unknown: the k(t) of q'' + k(t)*q is a given function."""
        moving = self.survey.differentiated_functions.union(DEFAULT_DEPENDENT, self._given_functions)
        found = {name: own for name, own in functions.items() if name in moving}
        return found if len(found) >= (self.declared.equations or 0) else functions

    def _dependent(self) -> tuple[str, ...]:
        survey = self.survey
        if self.declared.dependent is not None:
            declared = self.declared.dependent
            return (
                _unique(declared, [u for u in self.lattice.offsets if field_name(u) in declared])
                if self.lattice.offsets
                else declared
            )
        found = self._given_functions.union(self.arguments, self.declared.symbols)
        if self.symbol_form:
            found.update([base for base, _ in self.jets.values()])
            if survey.differentiated_names:
                found.update(survey.differentiated_names - self.jets.keys() - self._sure_axes())
            usual = [name for name in DEFAULT_DEPENDENT if name in survey.names and name not in self._given_axes]
            found.update([name for name in usual if name not in survey.directions_of_names])
        # A Packed keeps the order that its variables were declared in, since vectors are paired with them by it.
        for signature in survey.signatures:
            if (own := [u for u in signature.dependent if not conjugated_name(u)]) != sorted(own):
                return _unique(own, sorted(found))
        return tuple(sorted(found))

    def _subscript_letters(self) -> set[str]:
        counts = list(map(_COUNTS, self.jets.values()))
        counts += [subscript_counts(subscript, self.possible_axes) or {} for subscript in self.survey.subscripts]
        return set().union(*counts)

    def _sure_axes(self) -> set[str]:
        """Of those that are differentiated, the ones that cannot be functions."""
        survey = self.survey
        letters = set(DEFAULT_AXES).intersection(survey.directions)
        return self._subscript_letters().union(self._given_axes, letters)

    def _axes_in_use(self, dependent: tuple[str, ...]) -> tuple[str, ...]:
        letters = self._subscript_letters()
        if not (self.arguments or self.lattice.axes or self.survey.directions) and self.symbol_form:
            return _conventional_order(tuple(sorted(letters)))
        arguments = sorted((self.arguments[name] for name in sorted(self.arguments)), key=len, reverse=True)
        if not self.symbol_form:
            return _unique(self.lattice.axes, *arguments)
        directions = [x for x in self.survey.directions if x and x not in dependent and x not in self.jets]
        others = _conventional_order(_unique(sorted(letters), directions))
        return _unique(self.lattice.axes, *arguments, others)

    def _independent(self, used: tuple[str, ...], dependent: tuple[str, ...]) -> tuple[str, ...]:
        declared = self.declared
        found = self._undeclared(used, dependent) if declared.independent is None else declared.independent
        if declared.time is not None:
            found = (*(axis for axis in found if axis != declared.time), declared.time)
        if len(set(found)) < len(found) or not found:
            raise InputError(f"the independent variables must be distinct, and at least one: {list(found)}")
        if declared.components not in (None, len(found)):
            raise InputError(
                f"a vector of {declared.components} component(s) does not match the independent variables "
                f"{', '.join(found)}; pass `independent`"
            )
        return found

    def _undeclared(self, found: tuple[str, ...], dependent: tuple[str, ...]) -> tuple[str, ...]:
        survey, time, wanted = self.survey, self.declared.time, self.declared.components
        if survey.signatures:
            lists = [signature.independent for signature in survey.signatures]
            found = _unique(*lists, found)
            found = found if found in lists else _conventional_order(found)
        defaults = tuple(axis for axis in DEFAULT_AXES if axis != time and axis not in dependent)
        if wanted and len(found) < wanted and set(found) <= set(defaults[:wanted]):
            return defaults[:wanted]
        primed = None in survey.directions
        if time is not None:
            # Equations get no space variable that they do not hold. Beside y_t or z_t, x is one more name.
            is_free = "x" in defaults and set(found) <= {time} and not (found and {"y", "z"} & set(dependent))
            return ("x",) if is_free and ("x" in survey.names or (primed and found)) else found
        if primed and set(found) <= set(self.lattice.discrete) and (found or "x" in dependent):
            return (*found, "t")
        return found or tuple([axis for axis in defaults if axis in survey.names and not primed]) or defaults[:1]

    def _ordered(self, independent: tuple[str, ...], axes: tuple[str, ...]) -> tuple[str, ...]:
        """Subscripts keep their usual order, unless the caller's own order differs. Sites keep the written one."""
        if len(axes) > len(independent):
            for order in (*(signature.axes for signature in self.survey.signatures), _conventional_order(axes)):
                if set(order) == set(axes) and tuple(x for x in order if x in independent) == independent:
                    axes = order
                    break
        if len(self.lattice.discrete) < 2:
            return axes
        sites = iter(self.lattice.discrete)
        return tuple([next(sites) if axis in self.lattice.discrete else axis for axis in axes])
