"""Seeks a flux among the terms that undo a space derivative, before or after an equation is used on them."""

from collections.abc import Iterator

from ..._kernels.terms.poly import Poly
from ...algebra.linear.field import monomials
from ...algebra.simplify.cheap_combination import Candidate
from ...algebra.zero.normal_form import Normaliser
from ...jet.atoms import Monomial, times
from ...jet.differentiate import total_derivative
from ...jet.powers import tidy
from ...systems.ranking import order_of
from ...systems.solved_form import SolvedForm
from ..determining.flux_modulo_relations import Antecedents, vector_with_divergence


class OnSolutions(Normaliser):
    def __init__(self, solved: SolvedForm) -> None:
        super().__init__(solved.space)
        self.solved = solved

    def __call__(self, f: Poly) -> Poly:
        return super().__call__(self.solved.reduced(f))


def searched_flux(loss: Poly, solved: SolvedForm, explicit: bool) -> list[Poly] | None:
    """J with Div J equal to the loss on solutions. If `explicit`, a term may also be read as D_x(x) times itself."""
    space, antecedents = solved.space, Antecedents(solved.space)
    lower = [equation for equation in solved.equations if order_of(equation) < order_of(loss)]
    consequences = [total_derivative(equation, axis) for equation in lower for axis in range(space.dimensions)]
    relations = list(map(monomials, solved.equations + consequences))
    given = set(monomials(loss))

    def equal_terms(row: Monomial) -> Iterator[Monomial]:
        yield row
        held = dict(row)
        for relation in relations:
            for term in relation:
                if term and all(
                    0 < exponent <= held.get(atom, 0) or exponent < 0 > held.get(atom, 0) for atom, exponent in term
                ):
                    for other in relation:
                        yield from monomials(tidy(space.term(times(times(row, term, -1), other))))

    def candidates(row: Monomial) -> Iterator[Candidate]:
        if explicit and row in given:
            yield from ((axis, times(row, ((axis, 1),))) for axis in range(space.dimensions - 1))
        for term in dict.fromkeys(equal_terms(row)):
            for axis, factor, leaf in antecedents.steps(term):
                if axis < space.dimensions - 1:
                    yield from ((axis, monomial) for monomial in antecedents.integral(factor, leaf))

    found = vector_with_divergence(loss, OnSolutions(solved), candidates)
    return None if found is None else found[:-1]
