"""Conservation laws from multipliers of a given class: Q with Euler(Q . equations) = 0, for equations in any form."""

from collections.abc import Callable, Sequence
from itertools import product as tuples
from math import comb
from typing import TYPE_CHECKING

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
from ..systems.solved_form import SolvedForm
from .catalogue import Catalogue
from .determining.general import General, multipliers_depending_on, multipliers_of_form
from .law import Findings
from .special_values import Branch, SpecialValues

if TYPE_CHECKING:
    from concurrent.futures import Executor

Vectors = Sequence[Sequence[Poly]]
# Principal jets let a multiplier be of lower order, as u_t is for the energy of a Schrodinger equation. They add
# many trivial multipliers, so they are taken only to the degree that keeps the candidates, times the Taylor
# coefficients that each needs, within this: a second or two.
PRINCIPAL_JET_ALLOWANCE = 120_000
# With unknown functions each further condition means solving anew, so only this many are combined.
MOST_JOINT_CONDITIONS = 3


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


def _admit_finite(special: SpecialValues, found: Vectors, ansatzes: Sequence[Ansatz]) -> bool:
    """The general multipliers, then the special ones of each ansatz. True if those left out are proved redundant."""
    catalogue = special.general
    kept = [found[position] for position in catalogue.independence.not_proved_old(found)]
    catalogue.admit(new := [kept[position] for position in catalogue.independence.new(kept)])
    conditional = [pair for ansatz in ansatzes for pair in ansatz.special()]
    for multipliers, conditions in sorted(conditional, key=lambda pair: len(pair[1])):
        special.admit(multipliers, conditions)
    return len(new) == len(kept)


def _by_monomials(special: SpecialValues, bounds: tuple[int, int, int], branches: bool) -> tuple[str, bool]:
    catalogue = special.general
    monomials, searched = _polynomial_terms(catalogue.solved, *bounds)
    ansatzes = list(special_ansatzes(catalogue.condition, monomials)) if branches else []
    proved = _admit_finite(special, general_solutions(catalogue.condition, monomials), ansatzes)
    return searched, proved and is_decisive(catalogue.equations, branches)


def _by_vectors(special: SpecialValues, vectors: Vectors, branches: bool) -> tuple[str, bool]:
    ansatz = Ansatz.of_vectors(special.general.condition, vectors)
    proved = _admit_finite(special, ansatz.general(), [ansatz] * branches)
    searched = f"combinations of {len(vectors)} given multiplier(s)"
    return searched, proved and is_decisive([*special.general.equations, *ansatz.tagged], branches)


def _admit_general(catalogue: Catalogue, general: General) -> General:
    # The solver's families differ from one another, so they are compared only with what was known before.
    families = [family for family in general.families if family.functions and catalogue.is_new_family(family)]
    singles = [family.multipliers for family in general.families if not family.functions]
    catalogue.admit([singles[position] for position in catalogue.independence.new(singles)])
    for family in families:
        catalogue.admit_family(family)
    return general


def _by_solver(special: SpecialValues, solve: Callable[[Branch], General], branches: bool) -> bool:
    def search(branch: Branch) -> General:
        found = _admit_general(branch.catalogue, solve(branch))
        if branches and found.doubt:
            branch.catalogue.gaps.append(f"special values may be missed, since {found.doubt}")
        return found

    general = search(Branch([], {}, special.general))
    if not general.complete:
        special.general.gaps.append("the determining equations were not proved to have no other solution")
    if not branches:
        return general.complete
    followed = special.follow(general.pivots, search, MOST_JOINT_CONDITIONS)
    space = special.general.space
    return general.complete and followed and not inner_parameters(space, space.all_atoms(*special.general.equations))


def find_multipliers(
    equations: list[Poly],
    order: int,
    degree: int,
    explicit: int,
    *,
    ansatz: Vectors | None = None,
    depends_on: Sequence[int] | None = None,
    branches: bool = False,
    executor: "Executor | None" = None,
) -> Findings:
    """Among any functions of `depends_on`; else sums of the vectors in `ansatz`; else polynomials within the bounds."""
    given = [f for vector in ansatz or () for f in vector]
    catalogue = Catalogue(equations, executor, others=given)
    special = SpecialValues(catalogue)
    if depends_on is not None:
        leaves = depends_on
        searched = (
            f"multipliers that depend on {', '.join(map(excerpt, map(catalogue.space.atom, leaves))) or 'nothing'}"
        )
        complete = _by_solver(
            special, lambda own: multipliers_depending_on(own.catalogue.equations, leaves, classify=branches), branches
        )
    elif ansatz is None:
        searched, complete = _by_monomials(special, (order, degree, explicit), branches)
    elif functions_in(*given).keys() <= functions_in(*equations).keys():
        searched, complete = _by_vectors(special, ansatz, branches)
    else:
        vectors, searched = ansatz, f"multipliers of {len(ansatz)} given form(s), with their unknown functions"
        complete = _by_solver(
            special,
            lambda own: multipliers_of_form(own.catalogue.equations, list(map(own.at, vectors)), classify=branches),
            branches,
        )
    searched += AT_SPECIAL_VALUES * branches
    gaps = catalogue.gaps + special.gaps()
    return Findings(catalogue.laws + special.laws(), "; ".join([searched, *gaps]), complete and not gaps)
