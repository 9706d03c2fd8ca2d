"""Expressions as plain data, for pickles. docs/formats.md describes the layout."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from .._kernels.io.storage import dump_terms, load_terms
from .._kernels.terms.poly import Poly
from ..errors import UnsupportedError
from .atoms import Arbitrary, Atom, Bound, Bracket, Call, Jet, Power, Quadrature, Symbol
from .space import Signature, Space

FORMAT = 2


def dump(*polys: Poly) -> tuple[Any, ...]:
    """Expressions of one space."""
    space = polys[0].space
    order = space.all_atoms(*polys)
    variables = {atom.variable for atom in map(space.describe, order) if isinstance(atom, Quadrature)}
    order = sorted(variables.union(order))

    def terms(f: Poly) -> bytes:
        return dump_terms(f, order)

    def record(atom: Atom) -> tuple[Any, ...]:
        match atom:
            case Symbol(name):
                return "symbol", name
            case Jet(name, steps):
                return "jet", name, steps
            case Bound(depth):
                return "bound", depth
            case Call(name, arguments):
                return "call", name, list(map(terms, arguments))
            case Arbitrary(name, arguments, orders):
                return "arbitrary", name, list(map(terms, arguments)), orders
            case Bracket(body):
                return "bracket", terms(body)
            case Power(base, exponent):
                return "power", terms(base), terms(exponent)
            case Quadrature(integrand, variable, lower, upper):
                start = None if lower is None else terms(lower)
                return "quadrature", terms(integrand), order.index(variable), start, terms(upper)

    s = space.signature
    signature = s.independent, s.dependent, s.axes, dict(s.arguments), dict(s.assumptions), s.discrete, s.complex
    # Only a staggered lattice has this further field.
    staggered = [{u: {x: str(n) for x, n in own.items()} for u, own in s.offsets.items()}] if s.offsets else []
    return (
        FORMAT,
        (*signature, *staggered),
        [record(space.describe(number)) for number in order],
        list(map(terms, polys)),
    )


def signature_of(stored: tuple[Any, ...]) -> Signature:
    """Format 1 lacks the last two fields, whose defaults are right for it."""
    if stored[0] not in range(1, FORMAT + 1):
        raise UnsupportedError(f"this expression was stored in format {stored[0]}; upgrade fasthomotopy to open it")
    fields, staggered = stored[1][:7], stored[1][7] if stored[1][7:] else {}
    offsets = {u: {x: Fraction(n) for x, n in own.items()} for u, own in staggered.items()}
    return replace(Signature(*fields), offsets=offsets)


def load(stored: tuple[Any, ...], space: Space | None = None) -> list[Poly]:
    """Into a new space, or into one with the same signature."""
    target = space or Space(signature_of(stored))
    _, _, records, bodies = stored
    numbers: list[int] = []

    def terms(data: bytes) -> Poly:
        return load_terms(target, data, numbers)

    for kind, *fields in records:
        atom: Atom
        match kind:
            case "jet":
                numbers.append(target.jet_atom(fields[0], dict(fields[1])))
                continue
            case "symbol":
                atom = Symbol(fields[0])
            case "bound":
                atom = Bound(fields[0])
            case "call":
                atom = Call(fields[0], tuple(map(terms, fields[1])))
            case "arbitrary":
                atom = Arbitrary(fields[0], tuple(map(terms, fields[1])), tuple(fields[2]))
            case "bracket":
                atom = Bracket(terms(fields[0]))
            case "power":
                atom = Power(terms(fields[0]), terms(fields[1]))
            case _:
                lower = None if fields[2] is None else terms(fields[2])
                atom = Quadrature(terms(fields[0]), numbers[fields[1]], lower, terms(fields[3]))
        numbers.append(target.intern(atom))
    return list(map(terms, bodies))
