"""Conditions on the parameters as values for some of them, which can be substituted."""

from collections.abc import Sequence
from contextlib import suppress

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.parametric.exponents import primitive
from ..errors import InputError
from ..jet.atoms import Symbol, as_number, magnitude
from ..jet.construct import call
from ..jet.powers import leading_sign
from ..jet.substitute import substitute
from .elementary import lowest_terms, quotient
from .splitting import numerator

Values = dict[int, Poly]


def solved_for_parameters(conditions: Sequence[Poly], first: int | None = None) -> Values | None:
    """None unless each condition in turn is linear in some parameter. That is `first`, where it can be."""
    values: Values = {}
    pending = list(conditions)
    while pending := list(filter(None, map(numerator, pending))):
        space = pending[0].space
        options = []
        for f in pending:
            inner = space.leaves(*map(space.atom, space.compounds_in(f)))
            for atom, (_, highest) in f.exponent_ranges().items():
                if highest == 1 and atom not in inner and isinstance(space.describe(atom), Symbol):
                    parts = collect(f, [atom])
                    slope = parts[((atom, 1),)]
                    cost = (
                        atom != first,
                        len(slope),
                        len(slope.exponent_ranges()),
                        max(magnitude(c) for _, c in slope.items()),
                    )
                    options.append(((cost, space.key(atom)), atom, quotient(-parts.get((), space.number(0)), slope)))
        if not options:
            return None
        _, atom, value = min(options, key=lambda option: option[0])
        try:
            values = {other: lowest_terms(substitute(f, {atom: value})) for other, f in values.items()} | {atom: value}
        except InputError:  # a denominator vanishes at this value
            return None
        pending = [substitute(f, {atom: value}) for f in pending]
    return values


def solutions_for_parameters(values: Values, condition: Poly) -> list[Values] | None:
    """The real values at which a condition holds beside the given ones; None if it cannot be solved for any."""
    space = condition.space
    (unknown, *others), alternatives = space.leaves(condition), [condition]
    powers = {dict(m).get(unknown, 0): as_number(c) for m, c in collect(condition, [unknown]).items()}
    if not others and max(powers) > 1 and None not in powers.values():
        low, middle, high = (space.number(powers.get(k) or 0) for k in range(3))
        square = middle * middle - (low * high).scaled(4)
        if max(powers) > 2:
            return None
        if leading_sign(square) < 0 and not space.signature.complex:
            return []
        root = call("sqrt", square)
        alternatives = [(space.atom(unknown) * high).scaled(2) + middle + root.scaled(sign) for sign in (1, -1)]
    found = [solved_for_parameters([alternative]) for alternative in alternatives]
    if None in found:
        return None
    combined = []
    for more in filter(None, found):
        # Else the given values have a pole there.
        with suppress(InputError):
            combined.append({atom: lowest_terms(substitute(f, more)) for atom, f in values.items()} | more)
    return combined


def as_conditions(values: Values) -> list[Poly]:
    conditions = [(f.space.key(atom), primitive(numerator(f.space.atom(atom) - f))) for atom, f in values.items()]
    return [condition for _, condition in sorted(conditions, key=lambda pair: pair[0])]
