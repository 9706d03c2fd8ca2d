"""Undoes the factoring of denominators, for the first route.

The derivative of 1/(u**2 - 1) is read as one term over (u - 1)**2*(u + 1)**2, but the product rule on
those factors gives two others. So brackets that have the same exponent in every term count as one.
"""

from collections import defaultdict
from functools import reduce

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..jet.atoms import Bracket
from ..jet.powers import product
from ..jet.rules import Rule

# The product of more factors is long, and more likely a common denominator than one that was factored.
MOST_JOINT_FACTORS = 4


def joining_rules(f: Poly) -> tuple[list[Rule], list[Rule]]:
    """The rules that join such brackets, and those that split them again. No result may keep a joint one."""
    space = f.space
    if len(brackets := list(filter(space.is_bracket, space.opaque_in(f)))) < 2:
        return [], []
    ranges = f.exponent_ranges()
    lowest = {atom: low for atom in brackets if (low := ranges[atom][0]) < -1}
    if len(set(lowest.values())) == len(lowest):
        return [], []
    patterns = list(map(dict, collect(f, lowest)))
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for number in lowest:
        groups[tuple([pattern.get(number, 0) for pattern in patterns])].append(number)
    joining: list[Rule] = []
    splitting: list[Rule] = []
    for group in groups.values():
        bodies = [atom.body for atom in map(space.describe, group) if isinstance(atom, Bracket)]
        if 1 < len(group) <= MOST_JOINT_FACTORS and not any(map(space.compounds_in, bodies)):
            joint = space.intern(Bracket(reduce(product, bodies)))
            for sign in (1, -1):
                factors = tuple((number, sign) for number in group)
                joining.append((factors, space.atom(joint, sign)))
                splitting.append((((joint, sign),), space.term(factors)))
    return joining, splitting
