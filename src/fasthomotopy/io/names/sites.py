"""Turns u(n + 1), u_{n+1}, u_n and u_t(n) into sites of a lattice.

Whatever is written at the sites is a dependent variable, unless those are declared. A shift such as 1/2 puts
its variable on a staggered grid.
"""

import re
from math import floor

from ...errors import UnsupportedError
from ..notation import Notation
from ..subscripts import jet_parts
from ..tree import Ambiguity, Apply, Firmness, Name, Node, Ready, Site, names_in, replace_all
from ..vocabulary import GREEK, WORDS
from .declared import DEFAULT_DEPENDENT, INDEX_LETTERS, Arguments, Declared, Lattice
from .grids import Grids
from .linear_forms import linear_form
from .places import Place, Places
from .usage import Survey

NO_LATTICE = Lattice()
_INDICES = re.compile(r"(?!min$)[i-n]{2,3}").fullmatch


def read_sites(groups: list[list[Node]], survey: Survey, declared: Declared, notation: Notation, text: bool) -> Lattice:
    """Changes the trees in place."""
    carried = [axis for signature in survey.signatures for axis in signature.discrete] + list(declared.stepping)
    if not (carried or declared.discrete or any(map(_may_be_site, survey.calls))):
        return NO_LATTICE
    places = Places(survey, declared, notation, text=text)
    if not (discrete := places.discrete(carried)):
        _refuse_sites(places)
        return NO_LATTICE
    sites = _Sites(places, discrete)
    if splits := sites.splits():
        return Lattice(splits=splits)
    sites.refuse_other_arguments()
    for group in groups:
        replace_all(group, sites.site)
    fields, arguments = sites.grids.with_aliases(sites.fields), sites.grids.with_aliases(sites.arguments())
    return Lattice(sites.discrete, sites.axes, tuple(fields), arguments, sites.coefficients, sites.grids.offsets)


def _may_be_site(call: Apply) -> bool:
    return bool(call.indices) or any(not isinstance(a, Name) and linear_form(a) for a in call.arguments)


def _refuse_sites(places: Places) -> None:
    """Without a lattice, u_{2n+1} means nothing, and u(n + k) is no product."""
    survey = places.survey
    for call in survey.calls if places.text else ():
        if call.indices:
            cause = f"cannot read the subscript of {call.name}: a site is a discrete variable plus an integer"
            raise Ambiguity(cause, call.position)
        form = linear_form(call.arguments[0]) if call.name in places.sure and call.maybe_product else None
        if not form or not places.sure.isdisjoint(name.partition("_")[0] for name in form):
            continue
        unshifted = form.keys() & survey.applied.get(call.name, ())
        is_site = call.name not in survey.names and form.keys() & INDEX_LETTERS and form.get("", 0) != 1
        if (unshifted and len(form.keys() - {""}) > 1) or (is_site and call not in places.all):
            cause = f"the shift in {call.name}(...) is not an integer; write {call.name}*(...) for a product"
            raise Ambiguity(cause, call.position)


class _Sites:
    def __init__(self, found: Places, discrete: set[str]) -> None:
        self.found, self.survey, self.declared, self.text = found, found.survey, found.declared, found.text
        self.places = {call: place for call, place in found.all.items() if not discrete.isdisjoint(place.shifts)}
        self.coefficients = self._coefficients(discrete)
        self.own = sorted((p for p in self.places.values() if self._may_be_field(p.name)), key=lambda p: -len(p.shifts))
        # Each dependent variable's discrete arguments.
        self.fields: dict[str, Arguments] = {}
        for place in self.own:
            self._admit(place, discrete)
        known = [axis for signature in self.survey.signatures for axis in signature.axes if axis in discrete]
        written = [axis for place in self.own for axis in place.shifts]
        axes = dict.fromkeys([*known, *written, *(self.declared.discrete or ()), *sorted(discrete)])
        self.discrete = tuple(axis for axis in axes if axis in discrete)
        self.letters = (*self.discrete, *(axis for axis in found.subscripts if axis not in discrete))
        self.subscripted = {name: site for name in self.survey.names if (site := self._subscripted(name))}
        moved = set[str]().union(*(place.derivatives for place in self.own), *(c for _, c in self.subscripted.values()))
        self.axes = tuple(axes | dict.fromkeys(sorted(moved, key=lambda axis: (axis == "t", axis))))
        for name, _ in self.subscripted.values():
            if self._may_be_field(name):
                self.fields.setdefault(name, self.discrete)
        bare = [(found.jets.get(name) or (name,))[0] for name in self.survey.names if name not in self.subscripted]
        self.grids = Grids(self.survey.signatures, [name for name, _ in self.subscripted.values()], self.own, bare)

    def _may_be_field(self, name: str) -> bool:
        return name not in self.coefficients if self.declared.dependent is None else name in self.declared.dependent

    def _coefficients(self, discrete: set[str]) -> frozenset[str]:
        """Shifted functions of fewer variables than another, as c(n + 1) is beside u(n, t). They are arbitrary."""
        written: dict[str, set[str]] = {}
        for place in self.places.values():
            in_brackets = not (self.text and place.node.indices)
            written.setdefault(place.name, set()).update(x for x in place.shifts if in_brackets or x in discrete)
        shifted = {place.name for place in self.places.values() if any(place.shifts.values())}
        fewer = {name for name in shifted if any(written[name] < other for other in written.values())}
        return frozenset(fewer - self.found.sure)

    def _admit(self, place: Place, discrete: set[str]) -> None:
        name, position = place.name, place.node.position
        for axis, shift in place.shifts.items():
            if shift and axis not in discrete:
                raise Ambiguity(f"{name} is shifted along {axis}, which is not a discrete variable", position)
            if axis in discrete and place.derivatives.get(axis):
                raise Ambiguity(f"{axis} is discrete, so there is no derivative by it; write the difference", position)
        own = tuple(axis for axis in place.shifts if axis in discrete)
        if (first := self.fields.setdefault(name, own)) != own:
            raise Ambiguity(f"{name} has the indices {', '.join(first)}, and also {', '.join(own)}", position)

    def _indices(self, name: str) -> Arguments:
        if name in self.fields:
            return self.fields[name]
        written = next((place.shifts for place in self.places.values() if place.name == name), self.discrete)
        return tuple(axis for axis in written if axis in self.discrete)

    def _subscripted(self, name: str) -> tuple[str, dict[str, int]] | None:
        """The variable and derivatives of u_n, u_nm and u_nt."""
        jet = jet_parts(name, self.letters, self.declared.functions())
        base, _, subscript = name.partition("_")
        is_field = self.text and (base in self.fields or base in self.found.sure or base in DEFAULT_DEPENDENT)
        if is_field and not jet and _INDICES(subscript) and set(subscript) & set(self.discrete):
            cause = f"{name} may be a name or a site; name all its indices in `discrete`"
            raise Ambiguity(cause, self.survey.names[name].position)
        if jet is None or jet[1].keys().isdisjoint(self.discrete) or self.survey.firmness(name) == Firmness.QUOTED:
            return None
        base, counts = jet
        is_object = self.survey.firmness(name) == Firmness.OBJECT
        if is_object and base not in self.fields and base not in self.found.sure:
            return None
        own = self._indices(base)
        in_order = [axis for axis in sorted(own, key=name.rfind) if axis in counts] == list(own)
        if is_object or not in_order or any(counts.get(axis, 0) != (axis in own) for axis in self.discrete):
            cause = f"{name} may be a name or a site; write {base}({', '.join(own)}), or rename it"
            raise Ambiguity(cause, self.survey.names[name].position)
        return base, {axis: count for axis, count in counts.items() if axis not in own}

    def splits(self) -> dict[str, list[str]]:
        """u_nv_n and u_nu_{n+1} are products. So is au_n, if the variables are declared; else it is refused."""
        found: dict[str, list[str]] = {}
        written = [(name, node.position) for name, node in self.survey.names.items()]
        written += [(call.name, call.position) for call in self.survey.calls]
        usual = DEFAULT_DEPENDENT if self.declared.dependent is None else ()
        letters = {name for name in (*self.fields, *self.found.sure, *usual) if len(name) == 1 or name in GREEK}
        indices = "".join(axis for axis in self.discrete if len(axis) == 1)
        run = re.compile(rf"([A-Za-z]+_[{indices}]+?)((?:{'|'.join(sorted(letters))})(?:_.*)?)") if indices else None
        bases = {name: site[0] for name, site in self.subscripted.items()}
        bases |= {call.name: place.name for call, place in self.places.items()}
        for name, position in written if self.text and letters else ():
            base = bases.get(name, "")
            if name in self.declared.names() or base in self.declared.names() or base in GREEK or base in WORDS:
                continue
            if run and (pieces := run.fullmatch(name)) and (base or pieces[1].partition("_")[0] in letters):
                found[name] = list(pieces.groups())
            elif base.isalpha() and 1 < len(base) < 4 and base[-1] in letters:
                cut = len(base) - 1
                if self.declared.dependent is None and base[:cut] not in {*self.survey.names, *letters}:
                    cause = f"{base} may be one variable or {base[:cut]}*{base[cut:]}; write the product with *"
                    raise Ambiguity(f"{cause}, or declare the variables in `dependent`", position)
                found[name] = [name[:cut], name[cut:]]
        return found

    def arguments(self) -> dict[str, Arguments]:
        """In u(n + 1, t) they are all written; u(n + 1) beside u_t(n) or u_{n+1} leaves the continuous ones out."""
        survey, places = self.survey, self.own
        in_jet_symbols = {p.name for p in places if p.node.name != p.name or (p.node.indices and self.text)}
        in_jet_symbols.update(jet[0] for jet in (*self.subscripted.values(), *self.found.jets.values()))
        in_jet_symbols.update(survey.names if self.text else ())
        complete = any(set(p.shifts) - set(self.discrete) for p in places if not (p.node.indices and self.text))
        complete |= not (self.text or survey.signatures) and in_jet_symbols.isdisjoint(self.fields)
        arguments: dict[str, Arguments] = {}
        for place in places:
            own, lacks_an_index = tuple(place.shifts), len(self.fields[place.name]) < len(self.discrete)
            if place.name in in_jet_symbols:
                own = (*self.fields[place.name], *(x for x in self.axes if x not in self.discrete))
            elif place.node.indices:
                # SymPy's u[n] depends on whatever it is differentiated by.
                own += tuple(sorted(survey.slots - set(own)))
            is_all = lacks_an_index or (complete and place.name not in in_jet_symbols)
            if is_all and arguments.setdefault(place.name, own) != own and not self.text:
                raise UnsupportedError(f"the dependent variable {place.name} also occurs with other arguments")
        return arguments

    def refuse_other_arguments(self) -> None:
        for call in self.survey.calls:
            name = (jet_parts(call.name, self.letters, self.fields) or (call.name,))[0]
            inner = {inner.partition("_")[0] for argument in call.arguments for inner in names_in(argument)}
            if call in self.places or (call.maybe_product and not inner.isdisjoint(self.fields)):
                continue
            if name in self.fields and not (call.maybe_product and call.name in self.subscripted):
                sites = ", ".join(self.fields[name])
                cause = f"{name} is not at a site here: its shift from {name}({sites}) is not an integer"
                raise Ambiguity(cause, call.position)
            if self.text and call.indices and inner.isdisjoint(self.discrete):
                raise Ambiguity(f"cannot read the subscript of {name}: it holds no discrete variable", call.position)

    def site(self, node: Node) -> Node:
        if isinstance(node, Ready) and self.grids.offsets:
            signature = node.poly.space.signature
            names = self.grids.renaming(signature.renamed(node.names))
            moved = {u: names[new] for u in signature.dependent if (new := node.names.get(u, u)) in names}
            return Ready(node.poly, {**node.names, **moved})
        if isinstance(node, Name) and node.name in self.subscripted:
            name, counts = self.subscripted[node.name]
            if name in self.fields:
                return Site(self.grids.name(name, {}), counts)
            # An arbitrary function of the site; c_nt is its derivative by a further argument.
            own = self._indices(name)
            arguments: list[Node] = [Name(axis, node.position) for axis in (*own, *counts)]
            return Apply(name, arguments, (0,) * len(own) + tuple(counts.values()), node.position)
        place = self.places.get(node) if isinstance(node, Apply) else None
        if place is None:
            return node
        if place.name not in self.fields:
            place.node.maybe_product &= place.name in self.survey.names or place.name in self.discrete
            return node
        counts = {axis: floor(shift) for axis, shift in place.shifts.items()} | place.derivatives
        if self.text:
            # u_{n+1,t} is a derivative, like u_{n,t}.
            counts |= {x: counts[x] + 1 for x in list(place.shifts)[: place.node.indices] if x not in self.discrete}
        return Site(self.grids.name(place.name, place.shifts), counts)
