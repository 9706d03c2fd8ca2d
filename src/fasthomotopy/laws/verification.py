"""Checks a finished law again, by differentiating it."""

from .._kernels.terms.poly import Poly
from ..algebra.zero.zero_test import is_zero
from ..calculus.operators import divergence
from ..errors import UnsuitableError
from ..jet.atoms import magnitude
from ..jet.powers import product
from ..jet.substitute import transplant
from ..linear_pde.constraints import reduced_by
from ..systems.evolution import Evolution
from ..systems.solved_form import SolvedForm
from .law import Law, modulo


def holds(law: Law, equations: list[Poly], digits: int | None, source: Poly | None = None) -> bool:
    """Identically with its multipliers, or else on solutions. With floats, to two thirds of their `digits`."""
    space = law.density.space
    vector = [*law.flux, law.density]
    balance = divergence(vector) - (source or space.number(0))

    def vanishes(f: Poly) -> bool:
        f = modulo(reduced_by(transplant(f, space), law.constraints, law.functions), law.conditions)
        if not digits or not f:
            return is_zero(f)
        scale = max((magnitude(c) for part in (*vector, balance) for _, c in part.items()), default=0)
        return all(magnitude(c) * 10 ** (digits * 2 // 3) <= scale for _, c in f.items())

    if vanishes(balance - space.sum(map(product, law.multipliers, equations))):
        return True
    try:
        evolution = Evolution(equations)
    except UnsuitableError:
        solved = SolvedForm(equations)
        return vanishes(solved.numerator(*solved.ahead([balance])))
    return vanishes(evolution.on_solutions(transplant(balance, evolution.space)))
