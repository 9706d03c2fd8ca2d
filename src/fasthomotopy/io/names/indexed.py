"""Indices that belong to a variable's name, as in q(1, t); and upper ones that are sites, as in u_j^{n+1}."""

from dataclasses import replace

import symengine as se

from ..library_reader import indexed_name
from ..notation import Notation, register
from ..tree import Ambiguity, Apply, Name, Node, Pow, replace_all
from .declared import DEFAULT_DEPENDENT, INDEX_LETTERS, Declared
from .linear_forms import shifted_name
from .usage import Survey


def number_fields(survey: Survey, declared: Declared, notation: Notation) -> Declared | None:
    """Makes q(1, t) the function q_1 of t, in place, if it is a dependent variable. None if nothing changed."""
    families: dict[str, list[Apply]] = {}
    for call in survey.calls:
        families.setdefault(call.name, []).append(call)
    variables = {name: own for name, calls in families.items() if (own := _variables(calls))}
    if not variables:
        return None
    if declared.dependent is None:
        chosen = survey.differentiated_functions & variables.keys()
        moving = set[str]().union(*(variables[name] for name in chosen))
        alone = families.keys() == variables.keys() and not survey.differentiated_names
        alone &= not any(name in DEFAULT_DEPENDENT or "_" in name for name in survey.names)
        chosen |= {name for name, own in variables.items() if alone or own <= moving or name in DEFAULT_DEPENDENT}
    else:
        chosen = set(variables)
    members = {name: sorted({_fold(call, notation) for call in families[name]}) for name in sorted(chosen)}

    def expanded(names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        return names and tuple(member for name in names for member in members.get(name, [name]))

    return replace(declared, dependent=expanded(declared.dependent), complex=expanded(declared.complex))


def _variables(calls: list[Apply]) -> set[str]:
    """Of a function that always has integers in the same places, and variables in all others."""
    patterns = {tuple(isinstance(argument, int) for argument in call.arguments) for call in calls}
    if len(patterns) > 1 or not any(min(patterns)):
        return set()
    sites = [shifted_name(a) for call in calls for a in call.arguments if not isinstance(a, int)]
    names = {site[0] for site in sites if site}
    by_index = any(
        n and isinstance(a, int) for call in calls for a, n in zip(call.arguments, call.orders, strict=False)
    )
    return names if all(sites) and not by_index and names.isdisjoint(DEFAULT_DEPENDENT) else set()


def _fold(call: Apply, notation: Notation) -> str:
    call.written = replace(call)
    name = indexed_name(call.name, [argument for argument in call.arguments if isinstance(argument, int)])
    if call.name in notation.functions:
        function = notation.functions[call.name] or se.Function(call.name)
        sites = [a if isinstance(a, int) else notation.symbols[(shifted_name(a) or "?")[0]] for a in call.arguments]
        name = register(notation.functions, name, function[tuple(sites)] if call.indices else function(*sites))
    kept = [slot for slot, argument in enumerate(call.arguments) if not isinstance(argument, int)]
    call.name, call.arguments = name, [call.arguments[slot] for slot in kept]
    call.orders = call.orders and tuple(call.orders[slot] for slot in kept)
    call.indices = sum(slot < call.indices for slot in kept)
    return name


def lower_indices(groups: list[list[Node]], survey: Survey, declared: Declared) -> bool:
    """Makes u_j^{n+1} the site u(j, n + 1), in place, if n is declared discrete. Whether anything changed."""
    discrete = {*(declared.discrete or ()), *INDEX_LETTERS.intersection([declared.time])}
    called = {call.name for call in survey.calls}
    sites: dict[Node, Node] = {}
    shifts: dict[tuple[str, str], set[object]] = {}
    for power in survey.raised:
        upper, site = shifted_name(power.exponent), _lower_site(power, declared, called)
        if not upper or not site or any((shifted_name(index) or "?")[0] == upper[0] for index in site.arguments):
            continue
        if upper[0] in discrete:
            indices = [*site.arguments, power.exponent]
            sites[power] = Apply(site.name, indices, (), site.position, indices=len(indices))
        elif upper[0] in INDEX_LETTERS and site.arguments and declared.discrete is None:
            shifts.setdefault((site.name, upper[0]), set()).add(upper[1])
            if len(shifts[site.name, upper[0]]) > 1:
                cause = f"the upper {upper[0]} of {site.name} may be a power or an index"
                raise Ambiguity(f"{cause}; name the indices in `discrete`", site.position)
    for group in groups if sites else ():
        replace_all(group, lambda node: sites.get(node, node))
    return bool(sites)


def _lower_site(power: Pow, declared: Declared, called: set[str]) -> Apply | None:
    """The base, with its lower indices as arguments."""
    base = power.base
    if isinstance(base, Apply):
        return base if base.indices == len(base.arguments) else None
    assert isinstance(base, Name)
    name, _, subscript = base.name.partition("_")
    if not set(subscript) <= INDEX_LETTERS.union(declared.discrete or ()):
        return None
    if not subscript and (name in called or name not in (declared.dependent or DEFAULT_DEPENDENT)):
        return None
    return Apply(name, [Name(letter, base.position) for letter in subscript], (), base.position)
