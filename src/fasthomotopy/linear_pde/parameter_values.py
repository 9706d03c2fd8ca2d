"""Conditions on the parameters as values for some of them, which can be substituted."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.parametric.exponents import primitive
from ..errors import InputError
from ..jet.atoms import Symbol, magnitude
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


def as_conditions(values: Values) -> list[Poly]:
    conditions = [(f.space.key(atom), primitive(numerator(f.space.atom(atom) - f))) for atom, f in values.items()]
    return [condition for _, condition in sorted(conditions, key=lambda pair: pair[0])]
