"""ConservationLaw: a density and its flux, in the caller's kind of expression."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from .._kernels.poly import Poly
from ..algebra.zero_test import is_zero
from ..calculus.operators import divergence
from ..errors import UnsuitableError
from ..io.writers.to_text import LatexWriter
from ..jet.atoms import magnitude
from ..jet.powers import product
from ..jet.substitute import transplant
from ..laws.evolution import Evolution
from ..laws.law import modulo
from .guard import guarded
from .problem import Problem


@dataclass(frozen=True)
class ConservationLaw:
    """D_t density + Div flux = 0 on solutions, wherever every condition vanishes."""

    density: Any
    flux: tuple[Any, ...]
    rank: Fraction | None
    conditions: tuple[Any, ...]
    multipliers: tuple[Any, ...]
    equations: tuple[Any, ...] = field(repr=False)
    # The space variables, the dependent variables and time, as the readers take them.
    _variables: tuple[tuple[Any, ...], tuple[Any, ...], Any] = field(repr=False, compare=False)

    def _read(self) -> tuple[Problem, list[list[Poly]]]:
        groups = [[*self.flux, self.density], self.conditions, self.multipliers, self.equations]
        independent, dependent, time = self._variables
        problem = Problem([item for group in groups for item in group], independent, dependent, time=time)
        polys = iter(problem.polys)
        return problem, [[next(polys) for _ in group] for group in groups]

    @guarded
    def verify(self) -> bool:
        """Differentiates the density and flux as they stand, and checks the law."""
        problem, (vector, conditions, multipliers, equations) = self._read()
        space, digits = problem.space, problem.notation.digits
        balance = divergence(vector)

        def vanishes(f: Poly) -> bool:
            f = modulo(transplant(f, space), conditions)
            if not digits or not f:
                return is_zero(f)
            scale = max((magnitude(c) for part in (*vector, balance) for _, c in part.items()), default=0)
            return all(magnitude(c) * 10 ** (digits * 2 // 3) <= scale for _, c in f.items())

        if vanishes(balance - space.sum(map(product, multipliers, equations))):
            return True
        try:
            evolution = Evolution(equations)
        except UnsuitableError:
            return False
        return vanishes(evolution.on_solutions(transplant(balance, evolution.space)))

    def _repr_latex_(self) -> str:
        _, (vector, conditions, _, _) = self._read()
        return f"${law_as_latex(vector, conditions)}$"


def law_as_latex(vector: list[Poly], conditions: list[Poly]) -> str:
    """`vector` is the flux, then the density."""
    writer = LatexWriter(vector[0].space)
    *flux, density = [
        f"D_{{{writer.symbol(axis)}}}{writer.bracketed(writer.expression(part))}"
        for axis, part in zip(writer.signature.independent, vector, strict=True)
    ]
    provisos = r",\; ".join(f"{writer.expression(condition)} = 0" for condition in conditions)
    return f"{' + '.join([density, *flux])} = 0" + (rf" \quad \text{{if }} {provisos}" if conditions else "")


class LawList(list[ConservationLaw]):
    """A list that notebooks show as LaTeX, one law to a line."""

    def _repr_latex_(self) -> str | None:
        lines = r" \\ ".join(law._repr_latex_()[1:-1] for law in self)
        return rf"$\begin{{array}}{{l}} {lines} \end{{array}}$" if self else None
