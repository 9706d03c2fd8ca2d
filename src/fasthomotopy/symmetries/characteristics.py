"""The symmetries whose characteristics are any functions of some axes and jets."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..jet.differentiate import partial
from ..jet.powers import product
from ..jet.substitute import transplant
from ..linear_pde.forms import Form
from ..linear_pde.general_solution import General, general_solution
from ..linear_pde.packed_forms import PackedForms
from ..linear_pde.system import LinearPDEs
from ..systems.ranking import jets_in
from ..systems.solved_form import SolvedForm


def characteristics_depending_on(
    solved: SolvedForm, variables: Sequence[int], work: float, classify: bool = False
) -> General:
    """The variables must be axes and parametric jets. Each vector has an entry for each dependent variable."""
    home = solved.space

    def condition(system: LinearPDEs) -> list[Form]:
        # The condition is built at home, where the solved form is, and only its coefficients move.
        space = system.space
        there = {leaf: min(transplant(home.atom(leaf), space).exponent_ranges()) for leaf in variables}
        functions = [system.new_function(there.values()) for _ in home.signature.dependent]
        packing = PackedForms(home, tuple(sorted(there, key=lambda leaf: space.key(there[leaf]))))
        rates = {
            home.jet_atom(name, {}): packing.packed({function: home.number(1)})
            for name, function in zip(home.signature.dependent, functions, strict=True)
        }

        def rate(jet: int) -> Poly:
            if jet not in rates:
                axis, lower = min(home.lowered(jet), key=lambda step: step[1] not in rates)
                rates[jet] = solved.reduced(packing.total_derivative(rate(lower), axis))
            return rates[jet]

        for equation in solved.equations:
            change = home.sum(product(partial(equation, jet), rate(jet)) for jet in jets_in(equation))
            terms = packing.unpacked(solved.numerator(change)).items()
            system.impose([{d._replace(variables=functions[0].variables): transplant(c, space) for d, c in terms}])
        return [{function: space.number(1)} for function in functions]

    return general_solution(condition, solved.equations, work, classify)
