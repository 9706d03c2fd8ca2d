"""Looks for an order of the equations, and a simple factor for each, that make them variational.

For an equation of even order, the Helmholtz conditions one order below the top are linear in the
logarithm of its factor, which is sought among the logarithms and integrals that the equation suggests.
Constant factors and the order then follow from a linear system.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, permutations

from .._kernels.terms.poly import Poly
from ..algebra.linear.field import monomials
from ..algebra.linear.system import LinearSystem, side_by_side, tagged_sum
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.normal_form import normal_form
from ..calculus.invert import invert
from ..calculus.operators import Inexact
from ..errors import FastHomotopyError
from ..io.writers.to_text import as_text, excerpt
from ..jet.atoms import Jet, as_number
from ..jet.construct import call, exponential
from ..jet.differentiate import partial
from ..jet.powers import inverse, product, tidy
from ..work import SECOND, Budget
from .helmholtz import Place, failed_condition, helmholtz_expressions
from .lagrangian import lagrangian
from .short_form import order_of

# A remedy only improves an error message, so it may not keep the caller waiting.
REMEDY_WORK = SECOND
MOST_ORDERS_TRIED = 720
# A longer Lagrangian is not copied from a message.
MOST_OFFERED_TERMS = 50


def remedy(equations: Sequence[Poly], variables: Sequence[str]) -> str:
    """In words, to follow a sentence; empty if none was found."""
    words = ""
    with Budget(REMEDY_WORK), suppress(FastHomotopyError):
        for with_factors in (False, True):
            for order, factors in _arrangements(equations, variables, with_factors):
                mended = [product(m, equations[i]) for i, m in zip(order, factors, strict=True)]
                if not failed_condition(mended, variables):
                    words = _in_words(order, factors)
                    if (L := lagrangian(mended, variables)) is not None:
                        words += f", with the Lagrangian {as_text(L) if len(L) <= MOST_OFFERED_TERMS else excerpt(L)}"
                    return words
    return words


def _in_words(order: Sequence[int], factors: Sequence[Poly]) -> str:
    if len(order) == 1:
        return f"; times {excerpt(factors[0])}, the equation is variational"
    changes = [f"in the order {', '.join(str(i + 1) for i in order)}"] * (list(order) != sorted(order))
    scaled = [f"equation {i + 1} times {excerpt(m)}" for i, m in zip(order, factors, strict=True) if as_number(m) != 1]
    changes += [f"with {' and '.join(scaled)}"] * bool(scaled)
    return f"; {', and '.join(changes)}, they are variational"


def _arrangements(
    equations: Sequence[Poly], variables: Sequence[str], with_factors: bool
) -> Iterator[tuple[tuple[int, ...], list[Poly]]]:
    """Which equation goes with each variable, and its factor."""
    space = equations[0].space
    zero, one, size = space.number(0), space.number(1), len(equations)
    suggested = [_factor(equation, name) for equation in equations for name in variables] if with_factors else []
    factors = list(dict.fromkeys([one, *filter(None, suggested)]))
    if with_factors and len(factors) == 1:
        return
    conditions = {
        (i, j, m): helmholtz_expressions([product(m, equations[i]) if k == j else zero for k in range(size)], variables)
        for i in range(size)
        for j in range(size)
        for m in factors
    }
    for order in islice(permutations(range(size)), MOST_ORDERS_TRIED):
        columns = [(i, j, m) for j, i in enumerate(order) for m in reversed(factors)]
        system = _system([conditions[column] for column in columns], zero)
        chosen: dict[int, Poly] = {}
        for vector in reversed(system.null_space()):
            slots = {columns[k][1] for k in vector}
            if slots.isdisjoint(chosen):
                entries = {k: system.ring.to_poly(entry) for k, entry in vector.items()}
                lead = entries[min(entries)]
                scale = inverse(space.number(space.sorted_items(lead)[0][1]))
                for j in slots:
                    chosen[j] = simplified(
                        space.sum(product(c * scale, columns[k][2]) for k, c in entries.items() if columns[k][1] == j)
                    )
        if len(chosen) == size:
            yield order, [chosen[j] for j in range(size)]


def _system(columns: list[dict[Place, Poly]], zero: Poly) -> LinearSystem:
    tag = zero.space.tag()
    places = sorted({place for column in columns for place in column})
    rows = [tagged_sum([column.get(place, zero) for column in columns], tag) for place in places]
    return LinearSystem(normal_form(side_by_side(rows or [zero])), tag, len(columns), algebraic=True)


def _factor(equation: Poly, name: str) -> Poly | None:
    """The factor that the equation needs if it belongs to this variable."""
    space = equation.space
    jets = [
        leaf for leaf in space.leaves(equation) if isinstance(atom := space.describe(leaf), Jet) and atom.name == name
    ]
    order = max(map(space.order, jets), default=0)
    if not order or order % 2 or space.discrete_axes:
        return None

    def conditions(f: Poly) -> dict[Place, Poly]:
        expressions = helmholtz_expressions([f], [name]).items()
        return {place: e for place, e in expressions if sum(count for _, count in place.steps) == order - 1}

    zero, own = space.number(0), conditions(equation)
    logarithms = _logarithms(equation, jets, order)
    columns = [own]
    for phi in logarithms:
        changed = conditions(product(phi, equation))
        columns.append(
            {place: changed.get(place, zero) - product(phi, own.get(place, zero)) for place in changed | own}
        )
    solution = _system(columns, zero).solution()
    return exponential(-space.sum(product(c, logarithms[j - 1]) for j, c in solution.items())) if solution else None


def _logarithms(equation: Poly, jets: list[int], order: int) -> list[Poly]:
    """What the logarithm of a factor may be made of."""
    space = equation.space
    tops = [partial(equation, jet) for jet in sorted(jets, key=space.key) if space.order(jet) == order]
    determinant = [tidy((tops[0] * tops[2]).scaled(4) - tops[1] * tops[1])] if len(tops) == 3 else []
    atoms = {a for f in (equation, *map(inverse, filter(None, [*tops, *determinant]))) for a in f.exponent_ranges()}
    atoms = {
        a
        for a in atoms | space.leaves(equation)
        if space.varies(a) and all(space.order(leaf) < order for leaf in space.leaves_of(a))
    }
    found = [call("log", tidy(space.atom(atom))) for atom in sorted(atoms, key=space.key)]
    found += map(space.atom, range(space.dimensions))
    for jet in sorted(jets, key=space.key):
        ratio = product(partial(equation, jet), inverse(tops[0])) if space.order(jet) == order - 1 and tops[0] else None
        for monomial in monomials(normal_form(ratio)) if ratio else ():
            with suppress(Inexact, FastHomotopyError):
                found += [space.term(m) for part in invert(space.term(monomial)) for m in monomials(part)]
    # Where there is a choice, the linear system does without the earliest.
    return sorted(dict.fromkeys(filter(None, found)), key=order_of, reverse=True)
