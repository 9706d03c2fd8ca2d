"""An evolution system on the line, of first order in time, and the linear equations that its operators solve."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import side_by_side
from ..calculus.invert import invert
from ..calculus.operators import Inexact
from ..errors import UnsuitableError, UnsupportedError
from ..jet.atoms import Jet, Monomial, Symbol
from ..jet.conjugation import conjugate
from ..jet.construct import constant
from ..jet.differentiate import total_derivative
from ..jet.powers import product
from ..jet.space import Space, conjugate_name, conjugated_name
from ..jet.substitute import Substitution, substitute
from ..operators.frechet import Direction, frechet
from ..operators.matrix import Matrix, Vector
from ..operators.normal_form import is_null
from ..search.null_spaces import Solution, solutions
from ..systems.evolution import Evolution
from ..systems.ranking import jets_in
from ..work import SECOND, Budget
from .weighted_terms import WeightedTerms

INTEGRAL_WORK = SECOND // 20


def _name(state: Jet) -> str:
    """A time derivative below the highest is a dependent variable of its own."""
    if original := conjugated_name(state.name):
        return conjugate_name(_name(Jet(original, state.steps)))
    return f"#{state.steps[0][1]} {state.name}" if state.steps else state.name


def _moved(f: Poly, target: Space, roots: dict[Jet, Jet]) -> Poly:
    """With each family of jets replaced by another."""
    space, images = f.space, {}
    for leaf in space.leaves(f):
        if jet := space.jet_parts(leaf):
            images[leaf] = target.atom(target.jet(target.family(roots[space.families[jet[0]]]), jet[1]))
    return Substitution(space, target, images)(f)


class Flow:
    def __init__(self, equations: Sequence[Poly]) -> None:
        signature = equations[0].space.signature
        *axes, self.time = signature.independent
        if len(axes) != 1 or signature.discrete:
            cause = "are on a lattice" if signature.discrete else f"have {len(axes)}"
            raise UnsupportedError(f"operators are for equations in one continuous space variable, and these {cause}")
        try:
            evolution = Evolution(list(equations))
        except UnsuitableError as error:
            cause = str(error).partition(";")[0]
            raise UnsuitableError(f"operators are for evolution equations, and this is {cause}") from None
        # What the columns of an operator stand for.
        self.states = evolution.states()
        # The caller's variables, with time held fixed.
        self.line = Space(replace(signature, independent=tuple(axes)))
        names = tuple(map(_name, self.states))
        complex = (*signature.complex, *(_name(s) for s in self.states if s.steps and s.name in signature.complex))
        self.space = space = Space(replace(self.line.signature, dependent=names, complex=complex))
        self._roots = {state: Jet(name, ()) for state, name in zip(self.states, names, strict=True)}
        self.rates = [_moved(rate, space, self._roots) for rate in evolution.rates()]
        self.size, self.fields = len(names), range(len(names))
        self.clock = space.intern(Symbol(self.time))
        self.time_derivative = Direction(self.fields, self.rates, {self.clock: space.number(1)})
        self.linearised = frechet(self.rates, self.fields)
        self.adjoint = self.linearised.adjoint()
        leaders = [space.jet_atom(name, {self.time: 1}) for name in names]
        self.terms = WeightedTerms(dict(zip(leaders, self.rates, strict=True)), self.time)
        self.weights = [max(self.terms.weights[name], 0) for name in names]
        self.lightest = min(self.terms.weights.values())

    @cached_property
    def generators(self) -> list[Monomial]:
        """Of factors: the equations' own, any weightless fields, and integrals such as log(u), which gradients hold."""
        space, own = self.space, self.terms.generators
        fields = [space.jet(field, (0,)) for field in self.fields if not self.weights[field]]
        found = list(dict.fromkeys([*own, *(((field, 1),) for field in fields)]))
        for monomial in own:
            leaves = jets_in(space.term(monomial))
            if len(leaves) == 1 and any(e < 0 or space.is_compound(atom) for atom, e in monomial):
                with Budget(INTEGRAL_WORK), suppress(Inexact, UnsupportedError):
                    (integral,) = invert(product(space.term(monomial), total_derivative(space.atom(leaves[0]), 0)))
                    known = {atom for generator in found for atom, _ in generator}
                    found += [((atom, 1),) for atom in space.opaque_in(integral) if atom not in known]
        return found

    def outside(self, f: Poly) -> Poly:
        """In the caller's variables."""
        return _moved(f, self.line, {root: state for state, root in self._roots.items()})

    def solve(self, obstructions: Sequence[Poly], columns: int) -> list[Solution]:
        """The constant combinations of tagged sums that vanish. Time counts as no constant."""
        obstruction = side_by_side(list(obstructions) or [self.space.number(0)])
        if self.clock in self.space.leaves(obstruction):
            obstruction = substitute(obstruction, {self.clock: self.space.atom(self.space.temporary())})
        return solutions(obstruction, columns, branches=False) if columns else []

    def symmetry_defect(self, vector: Vector) -> list[Poly]:
        return [self.time_derivative(f) - g for f, g in zip(vector, self.linearised(vector), strict=True)]

    def cosymmetry_defect(self, vector: Vector) -> list[Poly]:
        return [self.time_derivative(f) + g for f, g in zip(vector, self.adjoint(vector), strict=True)]

    def lie_derivative(self, operator: Matrix, *, of_gradients: bool) -> Matrix:
        """Zero if the operator maps symmetries to symmetries; `of_gradients`, if it maps cosymmetries to them."""
        after = operator * self.adjoint if of_gradients else -(operator * self.linearised)
        return operator.derived(self.time_derivative) - self.linearised * operator - after

    def preserves(self, operator: Matrix, *, of_gradients: bool) -> bool:
        return is_null(self.lie_derivative(operator, of_gradients=of_gradients))

    def real_parts(self, operator: Matrix) -> list[Matrix]:
        """Operators with the same complex span as this and its conjugate, which keep real vectors real."""
        names = self.space.signature.dependent
        if not any(map(conjugated_name, names)):
            return [operator]
        partners = [names.index(conjugate_name(u)) if conjugate_name(u) in names else j for j, u in enumerate(names)]
        local = [[operator.local[i][j] for j in partners] for i in partners]
        tails = [([left[i] for i in partners], [right[j] for j in partners]) for left, right in operator.tails]
        mirror, unit = Matrix(self.space, local, tails).mapped(conjugate), constant(self.space, "I")
        parts = operator + mirror, (operator - mirror).scaled(unit)
        half = self.space.number(Fraction(1, 2))
        return [part.scaled(half) for part in parts if not is_null(part)]
