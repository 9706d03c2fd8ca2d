"""Frees a leading derivative that stands inside a function, as in log(u_xx*u_yy - u_xy**2) = u, by inverting that.

Near each of its solutions the equation stays the same, and so do its symmetries.
"""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..jet.atoms import Call, Power
from ..jet.construct import call, power
from ..jet.powers import cleared, in_roots, inverse
from ..linear_pde.elementary import quotient
from ..systems.ranking import is_buried
from ..systems.solved_form import SolvedForm

_INVERSES = {"exp": "log", "sin": "asin", "cos": "acos", "tan": "atan", "sinh": "asinh", "tanh": "atanh"}
_INVERSES |= {inverted: name for name, inverted in _INVERSES.items()}


def solved_form(equations: Sequence[Poly]) -> SolvedForm:
    """Its `equations` may be other ones with the same symmetries."""
    solved = SolvedForm(equations)
    if not solved.unsolved:
        return solved
    freed = [_freed(equation, solved.ranking.leader(equation)) for equation in equations]
    return solved if freed == solved.equations else SolvedForm(freed)


def _freed(equation: Poly, leader: int | None) -> Poly:
    space, whole = equation.space, cleared(equation)[0]
    if leader is None or not is_buried(leader, whole):
        return equation
    outer, *others = [atom for atom in space.compounds_in(whole) if leader in space.leaves_of(atom)]
    terms = collect(in_roots(whole, [outer]), [outer, leader])
    rest = terms.pop((), None)
    if others or rest is None or len(terms) != 1 or len(monomial := min(terms)) != 1 or monomial[0][0] != outer:
        return equation
    value, count = quotient(-rest, terms[monomial]), monomial[0][1]
    match space.describe(outer):
        case Power(base, exponent) if leader not in space.leaves(exponent):
            return _freed(base - power(value, inverse(exponent.scaled(count))), leader)
        case Call("exp", (argument,)):
            return _freed(argument.scaled(count) - call("log", value), leader)
        case Call(name, (argument,)) if name in _INVERSES and count == 1:
            return _freed(argument - call(_INVERSES[name], value), leader)
    return equation
