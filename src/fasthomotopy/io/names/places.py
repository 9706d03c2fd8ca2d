"""The calls that may be sites of a lattice, and the variables along which they step.

A variable is discrete if it is declared so, or if a dependent variable is shifted along it and nothing is
differentiated by it. An index letter that stands beside such a variable is discrete too.
"""

from dataclasses import dataclass
from fractions import Fraction

from ..notation import Notation
from ..subscripts import jet_parts, subscript_counts
from ..tree import Ambiguity, Apply
from .declared import DEFAULT_AXES, DEFAULT_DEPENDENT, INDEX_LETTERS, Declared
from .linear_forms import shifted_name
from .usage import Survey


@dataclass(slots=True)
class Place:
    """A function whose arguments are variables plus numbers."""

    node: Apply
    name: str
    shifts: dict[str, Fraction]
    derivatives: dict[str, int]


class Places:
    def __init__(self, survey: Survey, declared: Declared, notation: Notation, *, text: bool) -> None:
        self.survey, self.declared, self.notation, self.text = survey, declared, notation, text
        given = dict.fromkeys((*declared.axes(), *DEFAULT_AXES))
        # The variables that a subscript differentiates by.
        self.subscripts = [
            x for x in given if x not in (*(declared.discrete or ()), *declared.stepping, *declared.functions())
        ]
        self.jets = {name: jet for name in survey.names if (jet := self.jet(name))}
        self.sure = self._sure_dependent()
        self.all = {call: place for call in survey.calls if (place := self._place(call))}

    def jet(self, name: str) -> tuple[str, dict[str, int]] | None:
        return jet_parts(name, self.subscripts, self.declared.functions())

    def _sure_dependent(self) -> set[str]:
        survey = self.survey
        if self.declared.dependent is not None:
            return set(self.declared.dependent)
        called = {call.name for call in survey.calls}
        found = {name for name in DEFAULT_DEPENDENT if name in called or name in survey.names}
        found.update(jet[0] for name in (*survey.names, *called) if (jet := self.jet(name)))
        found.update(name.partition("_")[0] for name in survey.differentiated_names)
        of_variables = [
            call.name
            for call in survey.calls
            if all((site := shifted_name(a)) and site[0].partition("_")[0] not in found for a in call.arguments)
        ]
        found.update(survey.differentiated_functions.intersection(of_variables), self.declared.functions())
        return found.union(*(signature.dependent for signature in survey.signatures))

    def _place(self, call: Apply) -> Place | None:
        name, derivatives = self.jet(call.name) or (call.name, {})
        shifts: dict[str, Fraction] = {}
        for slot, argument in enumerate(call.arguments):
            axis, shift = shifted_name(argument) or ("", Fraction(0))
            if not axis or axis in shifts or axis in self.sure or axis in self.jets:
                return None
            is_subscript = self.text and slot < call.indices and axis not in self.subscripts and not shift
            if is_subscript and (counts := subscript_counts(axis, self.subscripts)):  # u_{n+1,xx}
                derivatives |= counts
                continue
            shifts[axis] = shift
            if call.orders and call.orders[slot]:
                derivatives[axis] = derivatives.get(axis, 0) + call.orders[slot]
        indices = sorted(INDEX_LETTERS.intersection(self.survey.names).union(self.declared.discrete or ()))
        site = jet_parts(name, indices, self.declared.functions()) if self.text else None
        if site and not (call.indices or any(shifts.values())) and set(site[1].values()) == {1}:
            # u_n(t), if n proves to be discrete.
            name, shifts = site[0], dict.fromkeys(sorted(site[1], key=name.rindex), Fraction(0)) | shifts
        return Place(call, name, shifts, derivatives)

    def _is_index(self, axis: str) -> bool:
        return axis in INDEX_LETTERS or getattr(self.notation.symbols.get(axis), "is_integer", None) is True

    def _continuous(self) -> set[str | None]:
        survey = self.survey
        counts = [own for _, own in self.jets.values()]
        counts += [subscript_counts(subscript, DEFAULT_AXES) or {} for subscript in survey.subscripts]
        letters = {axis for own in counts for axis in own if axis in DEFAULT_AXES}
        return {*letters, *survey.directions, *survey.slots}.union(*(p.derivatives for p in self.all.values()))

    def _is_shifted(self, place: Place, axis: str, places: list[Place]) -> bool:
        """Whether it is a dependent variable that is shifted along the axis, rather than a product or a function."""
        node, sure = place.node, place.name in self.sure
        beside = {other.shifts[axis] for other in places if other.name == place.name} - {place.shifts[axis]}
        hosts = {other.name for other in places}
        may_depend = sure or (self.declared.dependent is None and (not self.sure or not self.sure.isdisjoint(hosts)))
        if (
            (self.text and node.indices)
            or (sure and (beside or not node.maybe_product))
            or (may_depend and 0 in beside)
        ):
            return True
        is_factor = place.name in self.survey.names
        if not self._is_index(axis):
            has_jets = node.name != place.name or any(base == place.name for base, _ in self.jets.values())
            return sure and not (is_factor or has_jets)
        is_alone = len({other.node for other in places}) == 1
        if sure and is_factor and is_alone and (axis in self.survey.repeated or node.name != place.name):
            cause = (
                f"{node.name}(...) may be a product or a site; write {node.name}*(...), or name {axis} in `discrete`"
            )
            raise Ambiguity(cause, node.position)
        return may_depend

    def discrete(self, carried: list[str]) -> set[str]:
        places = list(self.all.values())
        if self.declared.discrete is not None:
            return {*self.declared.discrete, *carried}
        indices = {axis for place in places for axis in list(place.shifts)[: place.node.indices]}
        shifted_indices = {axis for axis in indices if any(place.shifts.get(axis) for place in places)}
        candidates = {axis for place in places for axis in place.shifts} - (self._continuous() - shifted_indices)
        found = set(carried)
        for axis in candidates - found:
            along = [place for place in places if axis in place.shifts]
            if any(place.shifts[axis] and self._is_shifted(place, axis, along) for place in along):
                found.add(axis)
        for place in places:
            others = candidates & place.shifts.keys()
            if place.node.indices and not self.text and (place.name in self.sure or not self.sure):
                found |= {x for x in others if x not in DEFAULT_AXES or self._is_index(x)}
            elif not found.isdisjoint(place.shifts):
                found |= {x for x in others if self._is_index(x) or (x in indices and x not in self.subscripts)}
        return found
