"""Decides which names are independent variables, dependent variables and constants."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...errors import InputError
from ...jet.space import Signature, conjugated_name
from ..text.lexer import whole_number
from .usage import Arguments, Survey

DEFAULT_AXES = ("x", "y", "z", "t")
DEFAULT_DEPENDENT = ("u", "v", "w")


@dataclass(slots=True)
class Declared:
    """What the caller said. None leaves it to be read from the expressions."""

    independent: tuple[str, ...] | None = None
    dependent: tuple[str, ...] | None = None
    arguments: dict[str, Arguments] = field(default_factory=dict)
    # For equations: joins the independent variables, last.
    time: str | None = None
    # For a vector: how many independent variables there must be.
    components: int | None = None
    complex: tuple[str, ...] | None = None
    discrete: tuple[str, ...] | None = None


@dataclass(slots=True)
class Lattice:
    """The discrete variables, and the dependent variables that were written with sites."""

    discrete: tuple[str, ...] = ()
    # Discrete and continuous, in the order in which they were written.
    axes: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()
    # Of the fields that depend on nothing but the arguments written.
    arguments: dict[str, Arguments] = field(default_factory=dict)


def subscript_counts(subscript: str, axes: Sequence[str]) -> dict[str, int] | None:
    """{"x": 2, "y": 1} from xxy, yxx or 2xy; None if it is not a derivative."""
    letters = set(subscript)
    if subscript in axes:
        return {subscript: 1}
    if letters.issubset(axes) and all(len(axis) == 1 for axis in axes):
        return {axis: subscript.count(axis) for axis in letters} or None
    step = re.compile(f"([1-9][0-9]*)??({'|'.join(map(re.escape, sorted(axes, key=len, reverse=True)))})")
    counts: dict[str, int] = {}
    position = 0
    while position < len(subscript):
        match = step.match(subscript, position)
        if match is None or not match[2]:
            return None
        counts[match[2]] = counts.get(match[2], 0) + whole_number(match[1] or "1")
        position = match.end()
    return counts or None


def jet_parts(name: str, axes: Sequence[str]) -> tuple[str, dict[str, int]] | None:
    """The variable and derivative counts of a name with derivative subscripts."""
    base, _, subscript = name.rpartition("_")
    counts = subscript_counts(subscript, axes) if base else None
    if counts is None:
        return None
    while "_" in base and (more := subscript_counts(base.rpartition("_")[2], axes)):
        base = base.rpartition("_")[0]
        counts = {axis: counts.get(axis, 0) + more.get(axis, 0) for axis in counts | more}
    return base, counts


def _unique(*groups: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([name for group in groups for name in group]))


def _conventional_order(axes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(sorted(axes, key=DEFAULT_AXES.index)) if set(axes) <= set(DEFAULT_AXES) else axes


class Variables:
    """The reading of one call's names. `jets` maps each jet symbol to its variable and counts."""

    def __init__(self, survey: Survey, declared: Declared, lattice: Lattice, *, text: bool) -> None:
        self.survey, self.declared, self.lattice = survey, declared, lattice
        given = (*(declared.independent or ()), *filter(None, [declared.time]))
        carried = [axis for signature in survey.signatures for axis in signature.axes]
        functions = (*(declared.dependent or ()), *lattice.fields)
        self.possible_axes = tuple(
            axis for axis in _unique(given, carried, lattice.axes, DEFAULT_AXES) if axis not in functions
        )
        self.jets = {
            name: parts for name in survey.names if "_" in name and (parts := jet_parts(name, self.possible_axes))
        }
        self.symbol_form = True
        self.arguments = dict(declared.arguments)
        if survey.applied or declared.arguments:
            self._choose_form(given, text)
        if lattice.fields:
            self.arguments |= lattice.arguments
            self.symbol_form = text or len(lattice.arguments) < len(lattice.fields)
            self.jets = self.jets if self.symbol_form else {}
        dependent = self._dependent()
        self.jets = {name: jet for name, jet in self.jets.items() if jet[0] in dependent}
        used = self._axes_in_use(dependent)
        independent = self._independent(used, dependent)
        axes = _unique(independent, used, carried)
        if len(axes) > len(independent):
            axes = self._with_held_axes(independent, axes)
        if clash := set(axes) & set(dependent):
            raise InputError(f"{min(clash)} is both an independent and a dependent variable")
        for signature in survey.signatures:
            self.arguments = {**signature.arguments, **self.arguments}
        self.arguments = {name: own for name, own in self.arguments.items() if not conjugated_name(name)}
        if len(lattice.discrete) > 1:
            # Sites are written in the order of the axes.
            sites = iter(lattice.discrete)
            axes = tuple(next(sites) if axis in lattice.discrete else axis for axis in axes)
        self.signature = Signature(independent, dependent, axes, self.arguments, {}, lattice.discrete)

    def _choose_form(self, given: tuple[str, ...], text: bool) -> None:
        """Dependent variables are jet symbols or applied functions; the surer evidence wins."""
        survey, declared = self.survey, self.declared
        expected = declared.dependent or DEFAULT_DEPENDENT
        applied = {
            name: arguments
            for name, arguments in survey.applied.items()
            if declared.independent is None or name in expected or not set(given).isdisjoint(arguments)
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
        if text:
            self.arguments = {
                name: arguments
                for name, arguments in self.arguments.items()
                if "_" not in name and not any(a in self.arguments for a in arguments)
            } or self.arguments
        if not self.symbol_form:
            self.jets = {}

    def _dependent(self) -> tuple[str, ...]:
        survey = self.survey
        if self.declared.dependent is not None:
            return self.declared.dependent
        found = {*self.arguments, *self.lattice.fields, *(self.declared.complex or ())}
        if self.symbol_form:
            found.update([base for base, _ in self.jets.values()])
            found.update(survey.differentiated_names.keys() - self.jets.keys() - self._sure_axes())
            found.update([n for n in DEFAULT_DEPENDENT if n in survey.names and n not in self.possible_axes])
        for signature in survey.signatures:
            found.update([name for name in signature.dependent if not conjugated_name(name)])
        return tuple(sorted(found))

    def _sure_axes(self) -> set[str | None]:
        survey, declared = self.survey, self.declared
        subscripts = [subscript_counts(subscript, self.possible_axes) or {} for subscript in survey.subscripts]
        return {declared.time, *(declared.independent or ()), *survey.directions, *self.lattice.axes}.union(
            *subscripts,
            *(counts for _, counts in self.jets.values()),
            *(signature.axes for signature in survey.signatures),
        )

    def _axes_in_use(self, dependent: tuple[str, ...]) -> tuple[str, ...]:
        survey = self.survey
        subscripted = [counts for _, counts in self.jets.values()]
        subscripted += [subscript_counts(subscript, self.possible_axes) or {} for subscript in survey.subscripts]
        letters = set().union(*subscripted)
        arguments = sorted((self.arguments[name] for name in sorted(self.arguments)), key=len, reverse=True)
        directions = [name for name in survey.directions if name and name not in dependent and name not in self.jets]
        if not self.symbol_form:
            return _unique(self.lattice.axes, *arguments)
        return _unique(self.lattice.axes, *arguments, _conventional_order(_unique(sorted(letters), directions)))

    def _independent(self, used: tuple[str, ...], dependent: tuple[str, ...]) -> tuple[str, ...]:
        declared, survey = self.declared, self.survey
        found = declared.independent
        if found is None:
            found = used
            if survey.signatures:
                lists = [signature.independent for signature in survey.signatures]
                found = _unique(*lists, used)
                found = found if found in lists else _conventional_order(found)
            defaults = tuple(axis for axis in DEFAULT_AXES if axis != declared.time and axis not in dependent)
            wanted = declared.components
            if wanted and len(found) < wanted and set(found) <= set(defaults[:wanted]):
                found = defaults[:wanted]
            primed = None in survey.directions
            if declared.time is not None:
                if not set(found) - {declared.time} and "x" in defaults and not {"y", "z"} & set(dependent):
                    found = ("x",) if "x" in survey.names or (primed and found) else ()
                elif not found and "x" in defaults and "x" in survey.names and primed:
                    found = ("x",)
            elif primed and set(found) <= set(self.lattice.discrete) and (found or "x" in dependent):
                found = (*found, "t")
            elif not found:
                found = tuple([axis for axis in defaults if axis in survey.names and not primed]) or defaults[:1]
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

    def _with_held_axes(self, independent: tuple[str, ...], axes: tuple[str, ...]) -> tuple[str, ...]:
        """Subscripts keep their usual order, unless the caller's own order differs from it."""
        for order in (*(signature.axes for signature in self.survey.signatures), _conventional_order(axes)):
            if set(order) == set(axes) and tuple(x for x in order if x in independent) == independent:
                return order
        return axes
