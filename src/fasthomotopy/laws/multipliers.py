"""Conservation laws from multipliers of a given class: Q with Euler(Q . equations) = 0, for equations in any form."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import product as tuples
from math import comb

from .._kernels.terms.poly import Poly
from .._limits import check
from ..algebra.parametric.conditions import inner_parameters
from ..io.writers.to_text import excerpt
from ..jet.atoms import Monomial
from ..jet.instantiate import functions_in
from ..jet.monomials import explicit_monomials
from ..search.ansatz import Ansatz, complexity
from ..search.null_spaces import is_decisive
from ..search.screen import general_solutions, special_ansatzes
from ..search.special_values import AT_SPECIAL_VALUES
from ..search.stages import Stage, left_out, reporting
from ..search.tasks import workers
from ..systems.solved_form import SolvedForm
from .catalogue import Catalogue
from .determining.general import DEFAULT_SOLVER_WORK, multipliers_depending_on, multipliers_of_form
from .law import Findings, Law
from .special_values import Leads, SpecialValues

Vectors = Sequence[Sequence[Poly]]
# Principal jets let a multiplier be of lower order, as u_t is for the energy of a Schrodinger equation. They add
# many trivial multipliers, so they are taken only to the degree that keeps the candidates, times the Taylor
# coefficients that each needs, within this: a second or two.
PRINCIPAL_JET_ALLOWANCE = 120_000


def _polynomial_terms(solved: SolvedForm, order: int, degree: int, explicit: int) -> tuple[list[Monomial], str]:
    """The simplest first; and their description."""
    axes = len(solved.axes)

    def count(jets: int, most: int) -> int:
        return len(solved.equations) * comb(jets + most, min(jets, most, 100)) * comb(axes + explicit, axes)

    check("order", order if degree else 0)
    check("candidates", steps := comb(order + axes, axes) if degree else 1)
    jets = solved.jets(order) if degree else []
    parametric = list(filter(solved.is_parametric, jets))
    check("candidates", count(len(parametric), degree))
    in_all = degree if jets == parametric else 0
    while in_all < degree and count(len(jets), in_all + 1) * steps <= PRINCIPAL_JET_ALLOWANCE:
        in_all += 1
    in_jets = dict.fromkeys([*explicit_monomials(parametric, degree), *explicit_monomials(jets, in_all)])
    monomials = [(*first, *second) for first, second in tuples(explicit_monomials(solved.axes, explicit), in_jets)]
    words = f"multipliers of order {order} and degree {degree}, to degree {explicit} in explicit variables"
    words += f", and to degree {in_all} in terms that hold a principal jet" * (in_all < degree)
    return sorted(monomials, key=complexity(solved.space)), words


def _admit_finite(catalogue: Catalogue, found: Vectors, ansatzes: Iterable[Ansatz]) -> tuple[list[Law], bool]:
    """Returns the laws at special values, and whether the multipliers that were left out are proved redundant."""
    found = list(filter(catalogue.independence.is_finite, found))
    kept = [found[position] for position in catalogue.independence.not_proved_old(found)]
    catalogue.admit(new := [kept[position] for position in catalogue.independence.new(kept)])
    special = SpecialValues(catalogue)
    special.follow(Leads([], [pair for ansatz in ansatzes for pair in ansatz.special()]))
    return special.laws, len(new) == len(kept)


def _solved_for(is_dependence: bool, classify: bool, catalogue: Catalogue, given: Vectors, _: bool) -> Leads:
    """Admits the general multiplier. It has the given forms, or else depends on the entries of the one given vector."""
    if is_dependence:
        leaves = [min(leaf.exponent_ranges()) for leaf in given[0]]
        general = multipliers_depending_on(catalogue.equations, leaves, classify=classify)
    else:
        general = multipliers_of_form(catalogue.equations, given, classify=classify)
    # The solver's families differ from one another, so they are compared only with what was known before.
    families = [family for family in general.families if family.functions and catalogue.is_new_family(family)]
    catalogue.admit_new([family.vector for family in general.families if not family.functions])
    for family in families:
        catalogue.admit_family(family)
    if not general.complete:
        left_out(f"the determining equations were not proved to have no other solution, since {general.gap}")
    if classify and general.doubt:
        left_out(f"special values may be missed, since {general.doubt}")
    return Leads(general.pivots if classify else ())


def _by_solver(catalogue: Catalogue, is_dependence: bool, given: Vectors, branches: bool) -> tuple[list[Law], bool]:
    search, special = partial(_solved_for, is_dependence, branches), SpecialValues(catalogue)
    special.follow(search(catalogue, given, True), search, given, DEFAULT_SOLVER_WORK)
    space = catalogue.space
    return special.laws, not (branches and inner_parameters(space, space.all_atoms(*catalogue.equations)))


def find_multipliers(
    equations: list[Poly],
    order: int,
    degree: int,
    explicit: int,
    *,
    ansatz: Vectors | None = None,
    depends_on: Sequence[int] | None = None,
    branches: bool = False,
    executor: Executor | None = None,
) -> Findings:
    """Among any functions of `depends_on`; else sums of the vectors in `ansatz`; else polynomials within the bounds."""
    given = [f for vector in ansatz or () for f in vector]
    with workers(executor), reporting() as report:
        catalogue = Catalogue(equations, others=given)
        if depends_on is not None:
            leaves = list(map(catalogue.space.atom, depends_on))
            searched = f"multipliers that depend on {', '.join(map(excerpt, leaves)) or 'nothing'}"
            special, proved = _by_solver(catalogue, True, [leaves], branches)
        elif ansatz and not functions_in(*given).keys() <= functions_in(*equations).keys():
            searched = f"multipliers of {len(ansatz)} given form(s), with their unknown functions"
            special, proved = _by_solver(catalogue, False, ansatz, branches)
        else:
            if ansatz is None:
                monomials, searched = _polynomial_terms(catalogue.solved, order, degree, explicit)
                found = general_solutions(catalogue.condition, monomials)
                ansatzes = list(special_ansatzes(catalogue.condition, monomials)) if branches else []
            else:
                searched = f"combinations of {len(ansatz)} given multiplier(s)"
                whole = Ansatz.of_vectors(catalogue.condition, ansatz)
                found, ansatzes = whole.general(), [whole] * branches
            special, proved = _admit_finite(catalogue, found, ansatzes)
            proved &= is_decisive([*equations, *given], branches)
    stage = Stage("multipliers", "; ".join([searched + AT_SPECIAL_VALUES * branches, *report.words]), report.finished)
    return Findings(
        catalogue.laws + sorted(special, key=lambda law: len(law.conditions)), [stage], proved and stage.finished
    )
