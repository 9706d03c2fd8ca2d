"""Finds the lattice in some trees, and turns u(n + 1), u_{n+1}, u_n and u_t(n) into sites.

A variable is discrete if it is declared so, or if a dependent variable is shifted along it and nothing is
differentiated by it. Whatever is then written at its sites is a dependent variable, unless those are declared.
"""

from dataclasses import dataclass
from fractions import Fraction

from ...errors import UnsupportedError
from ..notation import Notation
from ..tree import Ambiguity, Apply, Name, Node, Site, replace_all, walk
from .linear_forms import linear_form
from .usage import Survey
from .variables import DEFAULT_AXES, DEFAULT_DEPENDENT, Declared, Lattice, jet_parts, subscript_counts

# u(n + 1) is a site by itself, while u(a + 1) is one only beside another site of u.
INDEX_LETTERS = frozenset("ijklmn")


@dataclass(slots=True)
class _Place:
    """A function whose arguments are variables plus numbers."""

    node: Apply
    name: str
    shifts: dict[str, Fraction]
    derivatives: dict[str, int]


def read_sites(
    groups: list[list[Node]], survey: Survey, declared: Declared, notation: Notation, *, text: bool
) -> Lattice:
    """Changes the trees in place."""
    carried = [axis for signature in survey.signatures for axis in signature.discrete]
    if not (carried or declared.discrete or any(map(_may_be_site, survey.calls))):
        return Lattice()
    reader = _SiteReader(survey, declared, notation, text)
    lattice = reader.lattice(carried)
    for group in groups if lattice.discrete else ():
        replace_all(group, reader.site)
    for call in survey.calls if text else ():
        if call.indices and id(call) not in reader.places and not reader.holds_index(call):
            raise Ambiguity(f"cannot read the subscript of {call.name}: it is no site, such as n + 1", call.position)
    return lattice


def _may_be_site(call: Apply) -> bool:
    return bool(call.indices) or any(not isinstance(a, Name) and linear_form(a) for a in call.arguments)


class _SiteReader:
    def __init__(self, survey: Survey, declared: Declared, notation: Notation, text: bool) -> None:
        self.survey, self.declared, self.notation, self.text = survey, declared, notation, text
        given = (*(declared.independent or ()), *filter(None, [declared.time]), *DEFAULT_AXES)
        self.subscripts = [x for x in dict.fromkeys(given) if x not in (declared.discrete or ())]
        self.jets = {name: jet for name in survey.names if (jet := jet_parts(name, self.subscripts))}
        self.sure = self._sure_dependent()
        self.places = {id(call): place for call in survey.calls if (place := self._place(call))}
        self.discrete: tuple[str, ...] = ()
        # Each dependent variable's discrete arguments.
        self.fields: dict[str, tuple[str, ...]] = {}

    def _sure_dependent(self) -> set[str]:
        survey = self.survey
        if self.declared.dependent is not None:
            return set(self.declared.dependent)
        called = {call.name for call in survey.calls}
        found = {name for name in DEFAULT_DEPENDENT if name in called or name in survey.names}
        found.update(jet[0] for name in (*survey.names, *called) if (jet := jet_parts(name, self.subscripts)))
        found.update(name.partition("_")[0] for name in survey.differentiated_names)
        found.update(name for name in survey.differentiated_functions if name in survey.applied)
        return found.union(*(signature.dependent for signature in survey.signatures))

    def _place(self, call: Apply) -> _Place | None:
        name, derivatives = jet_parts(call.name, self.subscripts) or (call.name, {})
        shifts = {}
        for slot, argument in enumerate(call.arguments):
            form = linear_form(argument) or {}
            shift = form.pop("", Fraction(0))
            if list(form.values()) != [1] or (axis := min(form)) in shifts:
                return None
            if axis in self.sure or axis in self.jets:
                return None
            is_subscript = self.text and slot < call.indices and axis not in self.subscripts and not shift
            if is_subscript and (counts := subscript_counts(axis, self.subscripts)):  # u_{n+1,xx}
                derivatives |= counts
                continue
            shifts[axis] = shift
            if call.orders and call.orders[slot]:
                derivatives[axis] = derivatives.get(axis, 0) + call.orders[slot]
        site = jet_parts(name, sorted(INDEX_LETTERS & self.survey.names.keys())) if self.text else None
        if site and not (call.indices or any(shifts.values())) and set(site[1].values()) == {1}:
            # u_n(t), if n proves to be discrete.
            name, shifts = site[0], dict.fromkeys(name.rpartition("_")[2], Fraction(0)) | shifts
        return _Place(call, name, shifts, derivatives)

    def _is_index(self, axis: str) -> bool:
        return axis in INDEX_LETTERS or getattr(self.notation.symbols.get(axis), "is_integer", None) is True

    def _continuous(self) -> set[str | None]:
        survey = self.survey
        counts = [own for _, own in self.jets.values()] + [place.derivatives for place in self.places.values()]
        counts += [subscript_counts(subscript, DEFAULT_AXES) or {} for subscript in survey.subscripts]
        return {axis for own in counts for axis in own if axis in DEFAULT_AXES}.union(survey.directions, survey.slots)

    def _steps_along(self, axis: str, places: list[_Place]) -> bool:
        """Whether a dependent variable is shifted along the axis, and that is the only reading."""
        hosts = {place.name for place in places}
        any_function = self.declared.dependent is None and (not self.sure or not self.sure.isdisjoint(hosts))
        for place in places:
            if not place.shifts[axis]:
                continue
            beside = {other.shifts[axis] for other in places if other.name == place.name} - {place.shifts[axis]}
            if self.text and place.node.indices:
                return True
            if place.name in self.sure and (beside or not place.node.maybe_product):
                return True
            if any_function and 0 in beside:
                return True
            if (place.name in self.sure or any_function) and self._is_index(axis):
                if place.node.maybe_product and len(places) == 1 and self.survey.counts[axis] > 1:
                    name = place.node.name
                    cause = f"{name}(...) may be a product or a site; write {name}*(...), or name {axis} in `discrete`"
                    raise Ambiguity(cause, place.node.position)
                return True
        return False

    def _discrete(self, carried: list[str]) -> set[str]:
        places, declared = list(self.places.values()), self.declared
        if declared.discrete is not None:
            return {*declared.discrete, *carried}
        indices = {axis for place in places for axis in list(place.shifts)[: place.node.indices]}
        shifted_indices = {axis for axis in indices if any(place.shifts.get(axis) for place in places)}
        candidates = {axis for place in places for axis in place.shifts} - (self._continuous() - shifted_indices)
        found = {axis for axis in candidates if self._steps_along(axis, [p for p in places if axis in p.shifts])}
        found.update(carried)
        for place in places:
            if place.node.indices and not self.text and (place.name in self.sure or not self.sure):
                found |= candidates & place.shifts.keys()
            elif not found.isdisjoint(place.shifts):
                others = candidates & place.shifts.keys()
                found |= {x for x in others if self._is_index(x) or (x in indices and x not in self.subscripts)}
        return found

    def lattice(self, carried: list[str]) -> Lattice:
        discrete, declared = self._discrete(carried), self.declared
        self.places = {key: place for key, place in self.places.items() if not discrete.isdisjoint(place.shifts)}
        if not discrete:
            self._refuse_symbolic_shifts()
            return Lattice()
        places = [p for p in self.places.values() if declared.dependent is None or p.name in declared.dependent]
        places.sort(key=lambda place: -len(place.shifts))
        for place in places:
            self._admit(place, discrete)
        known = [axis for signature in self.survey.signatures for axis in signature.axes if axis in discrete]
        written = [axis for place in places for axis in place.shifts]
        moved = sorted({axis for place in places for axis in place.derivatives}, key=lambda x: (x == "t", x))
        axes = tuple(dict.fromkeys([*known, *written, *(declared.discrete or ()), *moved]))
        self.discrete = tuple(axis for axis in axes if axis in discrete)
        self.subscripts = [axis for axis in self.subscripts if axis not in discrete]
        subscripted = [found[0] for name in self.survey.names if (found := self._subscripted(name))]
        for name in subscripted:
            if declared.dependent is None or name in declared.dependent:
                self.fields.setdefault(name, self.discrete)
        self._refuse_other_arguments()
        return Lattice(self.discrete, axes, tuple(self.fields), self._arguments(places, subscripted))

    def _admit(self, place: _Place, discrete: set[str]) -> None:
        name, position = place.name, place.node.position
        for axis, shift in place.shifts.items():
            if shift.denominator != 1:
                raise Ambiguity(f"the shift of {name} along {axis} is {shift}, which is not an integer", position)
            if shift and axis not in discrete:
                raise Ambiguity(f"{name} is shifted along {axis}, which is not a discrete variable", position)
            if axis in discrete and place.derivatives.get(axis):
                raise Ambiguity(f"{axis} is discrete, so there is no derivative by it; write the difference", position)
        own = tuple(axis for axis in place.shifts if axis in discrete)
        if (first := self.fields.setdefault(name, own)) != own:
            raise Ambiguity(f"{name} has the indices {', '.join(first)}, and also {', '.join(own)}", position)

    def _arguments(self, places: list[_Place], subscripted: list[str]) -> dict[str, tuple[str, ...]]:
        """In u(n + 1, t) they are all written; u(n + 1) beside u_t(n) or u_{n+1} leaves the continuous ones out."""
        survey = self.survey
        in_jet_symbols = {place.name for place in places if place.node.name != place.name}
        in_jet_symbols.update(place.name for place in places if place.node.indices and self.text)
        in_jet_symbols.update(subscripted, (jet[0] for jet in self.jets.values()))
        in_jet_symbols.update(survey.names if self.text else ())
        complete = any(set(place.shifts) - set(self.discrete) for place in places if not place.node.indices)
        if not (self.text or survey.signatures or any(place.node.indices for place in places) and survey.slots):
            complete |= in_jet_symbols.isdisjoint(self.fields)
        arguments: dict[str, tuple[str, ...]] = {}
        for place in places:
            if complete and place.name not in in_jet_symbols or len(self.fields[place.name]) < len(self.discrete):
                own = arguments.setdefault(place.name, tuple(place.shifts))
                if own != tuple(place.shifts) and not self.text:
                    raise UnsupportedError(f"the dependent variable {place.name} also occurs with other arguments")
        return arguments

    def holds_index(self, call: Apply) -> bool:
        return any(isinstance(node, Name) and node.name in self.discrete for node in walk(call))

    def _refuse_symbolic_shifts(self) -> None:
        """u(n + k) beside u(n) is no product."""
        for call in self.survey.calls:
            form = linear_form(call.arguments[0]) if call.name in self.sure and call.maybe_product else None
            sites = self.survey.applied.get(call.name, ())
            if form and len(form.keys() - {""}) > 1 and self.sure.isdisjoint(form) and form.keys() & sites:
                raise Ambiguity(f"the shift from {call.name}({sites[0]}) is not an integer", call.position)

    def _refuse_other_arguments(self) -> None:
        for call in self.survey.calls:
            name = (jet_parts(call.name, (*self.discrete, *self.subscripts)) or (call.name,))[0]
            if name in self.fields and id(call) not in self.places:
                inner = [node.name.partition("_")[0] for node in walk(call) if isinstance(node, Name | Apply)][1:]
                if not call.maybe_product or self.fields.keys().isdisjoint(inner):
                    sites = ", ".join(self.fields[name])
                    cause = f"{name} is not at a site here: its shift from {name}({sites}) is not an integer"
                    raise Ambiguity(cause, call.position)

    def _subscripted(self, name: str) -> tuple[str, dict[str, int]] | None:
        """The variable and derivatives of u_n, u_nm and u_nt. Only text has these spellings."""
        jet = jet_parts(name, (*self.discrete, *self.subscripts)) if self.text else None
        if jet is None or name in (self.declared.dependent or ()) or jet[1].keys().isdisjoint(self.discrete):
            return None
        base, counts = jet
        own = self.fields.get(base, self.discrete)
        if any(counts.get(axis, 0) != (axis in own) for axis in self.discrete):
            cause = f"{name} may be a name or a site; write {base}({', '.join(own)}) with each index once, or rename it"
            raise Ambiguity(cause, self.survey.names.get(name, 0))
        return base, {axis: count for axis, count in counts.items() if axis not in own}

    def site(self, node: Node) -> Node:
        if isinstance(node, Name) and (found := self._subscripted(node.name)):
            name, counts = found
            indices: list[Node] = [Name(axis, node.position) for axis in self.discrete]
            return Site(name, counts) if name in self.fields else Apply(name, indices, (), node.position)
        place = self.places.get(id(node))
        if place is None or place.name not in self.fields:
            return node
        counts = {axis: int(shift) for axis, shift in place.shifts.items()} | place.derivatives
        if self.text:
            # u_{n+1,t} is a derivative, like u_{n,t}.
            counts |= {x: counts[x] + 1 for x in list(place.shifts)[: place.node.indices] if x not in self.discrete}
        return Site(place.name, counts)
