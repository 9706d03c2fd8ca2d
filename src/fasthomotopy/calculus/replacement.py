"""Values for parameters, functions and dependent variables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..errors import InputError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Arbitrary, Jet, Symbol, as_atom
from ..jet.conjugation import conjugate
from ..jet.differentiate import partial, prolonged
from ..jet.instantiate import Definition, Instantiation, functions_in
from ..jet.powers import inverse, product
from ..jet.space import Space, conjugated_name, field_name
from ..jet.substitute import substitute, transplant


def replaced(f: Poly, pairs: Sequence[tuple[Poly, Poly]]) -> Poly:
    """All at once, but for the independent variables, which come last.

    A jet takes its derivatives and shifts with it, and anything complex its conjugate.
    """
    space, calls = f.space, functions_in(f)
    if space.signature.complex:
        keys = [key for key, _ in pairs]
        pairs = [*pairs, *((conjugate(key), conjugate(value)) for key, value in pairs if conjugate(key) not in keys)]
    definitions: dict[str, Definition] = {}
    images: dict[int, Poly] = {}
    for key, value in pairs:
        match None if (number := as_atom(key)) is None else space.describe(number):
            case Symbol(name) | Arbitrary(name) as atom if name in calls:
                definitions[name] = definition(key if isinstance(atom, Arbitrary) else calls[name], value, calls)
            case Symbol() if number is not None:
                images[number] = value
            case Jet() as jet:
                own = _prolongations(f, jet, value)
                if twice := own.keys() & images.keys():
                    raise InputError(f"{excerpt(space.atom(min(twice, key=space.key)))} would get two values")
                images |= own
            case Arbitrary():
                pass
            case _:
                raise InputError(f"{excerpt(key)} is not a parameter, a function, a variable or its derivative")
    named = {leaf: seen.name for leaf in (*space.leaves(f), *images) if isinstance(seen := space.describe(leaf), Jet)}
    given = {named[leaf] for leaf in images if leaf in named}
    for leaf, name in named.items():
        if name not in given and field_name(name) in map(field_name, given):
            raise InputError(f"{excerpt(space.atom(leaf))} lies on another grid, and needs a value of its own")
    point = {axis: images.pop(axis) for axis in range(space.dimensions) if axis in images}
    f = Instantiation(space, definitions, images)(f)
    if point:
        if any(map(space.is_jet, space.leaves(f))):
            raise InputError(
                f"{excerpt(space.atom(min(point)))} cannot take a value while unknown functions of it stay"
            )
        f = substitute(f, point)
    return _without_variables(f, [key for key, _ in pairs])


def _prolongations(f: Poly, key: Jet, value: Poly) -> dict[int, Poly]:
    space, found = f.space, {}
    for leaf in space.leaves(f):
        if isinstance(jet := space.describe(leaf), Jet) and jet.name == key.name:
            steps = {x: dict(jet.steps).get(x, 0) - dict(key.steps).get(x, 0) for x in space.signature.axes}
            if all(count >= 0 or x in space.signature.discrete for x, count in steps.items()):
                found[leaf] = prolonged(value, steps)
    return found


def _without_variables(f: Poly, keys: Sequence[Poly]) -> Poly:
    """Those of the keys that are gone, so that an Euler operator has no entry for them."""
    space, signature = f.space, f.space.signature

    def names(*polys: Poly) -> set[str]:
        jets = (atom for atom in map(space.describe, space.leaves(*polys)) if isinstance(atom, Jet))
        return {conjugated_name(jet.name) or jet.name for jet in jets}

    gone = names(*keys) - names(f)
    kept = tuple(name for name in signature.dependent if (conjugated_name(name) or name) not in gone)
    if not gone or not kept:
        return f
    arguments = {name: own for name, own in signature.arguments.items() if name in kept}
    complex = tuple(name for name in signature.complex if name not in gone)
    return transplant(f, Space(replace(signature, dependent=kept, arguments=arguments, complex=complex)))


def definition(call: Poly, value: Poly, calls: dict[str, Poly]) -> Definition:
    """The function that has this value at the call's arguments."""
    space = call.space
    atom, own = (space.describe(as_atom(f) or 0) for f in (call, calls[_name(call)]))
    assert isinstance(atom, Arbitrary) and isinstance(own, Arbitrary)
    if any(atom.orders) or len(atom.arguments) != len(own.arguments):
        raise InputError(f"give a value for {excerpt(calls[atom.name])}, not for {excerpt(call)}")
    slots = [space.temporary() for _ in atom.arguments]
    pending = [argument - space.atom(slot) for argument, slot in zip(atom.arguments, slots, strict=True)]
    inside, variables = value, space.leaves(call)
    while pending:
        solved = next(_solutions(pending, variables), None)
        if solved is None:
            break
        equation, image = solved
        inside = substitute(inside, image)
        pending = [substitute(other, image) for other in pending if other is not equation]
    inside = simplified(inside)
    if pending or any(map(space.varies, space.leaves(inside))):
        raise InputError(
            f"{excerpt(value)} was not seen to be a function of the arguments of {excerpt(call)}; "
            f"define it in names of its own, as in {{'{atom.name}(s)': 's^2'}}"
        )
    return Definition(slots, inside)


def _name(call: Poly) -> str:
    return next(atom.name for atom in map(call.space.describe, call.exponent_ranges()) if isinstance(atom, Arbitrary))


def _solutions(equations: list[Poly], variables: frozenset[int]) -> Iterator[tuple[Poly, dict[int, Poly]]]:
    """Each equation with its solution for a leaf in which it is linear. Variables go before parameters."""
    for equation in equations:
        space = equation.space
        present = sorted(variables & space.leaves(equation), key=space.key)
        for leaf in list(filter(space.varies, present)) or present:
            slope = partial(equation, leaf)
            if slope and leaf not in space.leaves(slope):
                yield equation, {leaf: space.atom(leaf) - product(equation, inverse(slope))}
