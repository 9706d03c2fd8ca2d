"""Tells the terms that depend on some jets from those in which the jets only appear, as in u/(1 + u) + 1/(1 + u)."""

from collections.abc import Collection
from contextlib import suppress

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, partition
from ..algebra.zero.zero_test import vanishes
from ..errors import InputError
from ..jet.differentiate import partial
from ..jet.substitute import substitute
from .one_variable.dependence import atoms_with, cancelled


def free_and_bound(f: Poly, leaves: Collection[int]) -> tuple[Poly, Poly]:
    """f as terms whose derivatives by the leaves vanish, and the others.

    The first hold the leaves only where they are piecewise constant, as log(u/v) - log(u) is in u.
    """
    space = f.space
    bound, free = partition(f, atoms_with(f, leaves))
    if not space.compounds_in(bound):
        return free, bound
    bound, freed = partition(bound := cancelled(bound), atoms_with(bound, leaves))
    frees, bounds = [free, freed], []
    compounds = space.compounds_in(bound)
    entangled = set(compounds).union(*map(space.leaves_of, compounds))
    for cofactor, group in collect(bound, bound.exponent_ranges().keys() - entangled).items():
        if len(group) > 1 and vanishes(group):
            continue
        held = sorted(space.leaves(group).intersection(leaves))
        if any(atom in leaves for atom, _ in cofactor) or not all(vanishes(partial(group, leaf)) for leaf in held):
            bounds.append(group * space.term(cofactor))
        else:
            frees.append(_without(group, held) * space.term(cofactor))
    return space.sum(frees), space.sum(bounds)


def _without(f: Poly, leaves: list[int]) -> Poly:
    for values in ([0] * len(leaves), [1] * len(leaves), range(2, 2 + len(leaves))):
        with suppress(InputError):
            value = substitute(f, dict(zip(leaves, map(f.space.number, values), strict=True)))
            return value if vanishes(f - value) else f
    return f
