"""The scaling symmetry: weights under which every term of each equation has the same rank."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, islice, product

from .._kernels.terms.poly import Poly
from ..errors import InputError, UnsuitableError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Jet, Monomial, Symbol
from ..jet.ring import to_fraction
from ..jet.space import Space, conjugate_name
from .homogeneity import Homogeneity, Weight

_TRIAL_WEIGHTS = [Fraction(w) for w in ("1", "2", "1/2", "3", "4", "3/2", "1/3", "1/4", "6", "1/8")]
# Combinations of trial weights that are compared; each takes some tens of microseconds.
MOST_WEIGHT_TRIALS = 1500
# A remedy is looked for among this many sets of parameters, and this many terms of each equation.
REMEDY_SUBSETS, REMEDY_TERMS = 60, 30


class Weights(dict[str, Fraction]):
    """Scaling weights by name. An independent variable's is that of its derivative, and a discrete one's is 0.

    Attributes
    ----------
    free : tuple of str
        The names whose weights the equations leave open, and which were therefore chosen.

    Examples
    --------
    >>> weights = fh.scaling_weights(["h_t + (h*u)_x", "u_t + u*u_x + h_x"])
    >>> weights["u"], weights.free
    (Fraction(1, 1), ('h',))
    """

    free: tuple[str, ...] = ()

    def __repr__(self) -> str:
        entries = ", ".join(f"{name}={weight}" for name, weight in self.items())
        return f"Weights({entries}{'; chosen freely: ' * bool(self.free)}{', '.join(self.free)})"


def _forms(equations: Sequence[Poly]) -> list[Weight]:
    """Those that must vanish. Every parameter has a weight here, and a conjugate has that of the original."""
    space = equations[0].space
    homogeneity = Homogeneity(space)
    for equation in equations:
        homogeneity.of_sum(equation)
    twins: list[Weight] = [{name: Fraction(1), conjugate_name(name): Fraction(-1)} for name in space.signature.complex]
    return [*homogeneity.relations, *twins]


def _general_solution(forms: list[Weight], names: list[str]) -> dict[str, Weight] | None:
    """Each weight in terms of the free ones, which are the last possible in `names`."""
    import flint

    columns = [*names, ""]
    rows = {tuple(form.get(name, Fraction(0)) for name in columns) for form in forms}
    entries = [flint.fmpq(entry.numerator, entry.denominator) for row in rows for entry in row]
    matrix, rank = flint.fmpq_mat(len(rows), len(columns), entries).rref()
    solution: dict[str, Weight] = {name: {name: Fraction(1)} for name in names}
    for row in matrix.tolist()[:rank]:
        (pivot, _), *rest = [(name, Fraction(to_fraction(e))) for name, e in zip(columns, row, strict=True) if e]
        if not pivot:
            return None
        solution[pivot] = {name: -share for name, share in rest}
    return solution


def _best_weights(forms: list[Weight], space: Space, variables: list[str], weighted: Sequence[str]) -> Weights | None:
    """Free weights are chosen to make all positive, then space isotropic, then the variables alike."""
    *axes, time = space.signature.independent
    solution = _general_solution(forms, [time, *weighted, *reversed(variables), *reversed(axes)])
    if solution is None:
        return None
    names = [*axes, time, *variables, *weighted]
    free = [name for name in names if name in solution[name]]
    axes = [axis for axis in axes if axis not in space.signature.discrete]
    options = _TRIAL_WEIGHTS[: max(2, int(MOST_WEIGHT_TRIALS ** (1 / len(free))))] if free else []

    def weights_at(values: tuple[Fraction, ...]) -> Weights:
        known = {"": Fraction(1), **dict(zip(free, values, strict=True))}
        return Weights({n: sum((c * known[k] for k, c in solution[n].items()), Fraction(0)) for n in names})

    def faults(weights: Weights) -> tuple[object, ...]:
        return (
            sum(weights[name] <= 0 for name in (*axes, *variables)),
            sum(weights[name] <= 0 for name in (time, *weighted)),
            len({weights[axis] for axis in axes}),
            len({weights[name] for name in variables}),
            max(weight.denominator for weight in weights.values()),
            sum(map(abs, weights.values())),
        )

    best = min(map(weights_at, islice(product(options, repeat=len(free)), MOST_WEIGHT_TRIALS)), key=faults)
    best.free = tuple(free)
    return best


def fixed(name: str, weight: Fraction | int) -> Weight:
    """The name "" carries the constant term of a form."""
    return {name: Fraction(1), "": -Fraction(weight)}


def scaling_weights(equations: list[Poly], weighted: Sequence[str], rules: Sequence[Weight]) -> Weights:
    """`rules` are further forms that must vanish; they must fix the overall scale."""
    space = equations[0].space
    signature = space.signature
    atoms = list(map(space.describe, space.leaves(*equations)))
    variables = [name for name in signature.dependent if any(isinstance(a, Jet) and a.name == name for a in atoms)]
    parameters = sorted(a.name for a in atoms if isinstance(a, Symbol) and a.name not in signature.axes)
    if unknown := sorted(set(weighted) - set(parameters)):
        raise InputError(f"`weighted` names {unknown[0]}, which is not a parameter of the equations")
    if unknown := sorted({n for rule in rules for n in rule} - {"", *signature.axes, *signature.dependent, *weighted}):
        raise InputError(f"a weight is given for {unknown[0]}, which is neither a variable nor a weighted parameter")
    forms = _forms(equations)
    if weights := _best_weights([*forms, *rules], space, variables, weighted):
        return weights
    unit = fixed(_unit_of(space), 1)
    if possible := _best_weights([*forms, unit], space, variables, weighted):
        raise InputError(f"the given weights contradict the scaling symmetry, which has {possible!r}")
    remedy = next(_remedies(equations, variables, weighted, parameters, unit), None)
    remedy = remedy or "give each term that breaks it a parameter of its own, and name those in `weighted`"
    raise UnsuitableError(f"the equations have no scaling symmetry: {remedy}; or use `ansatz` or multiplier_laws")


def chosen_weights(equations: list[Poly], weighted: Sequence[str], given: Mapping[str, Fraction]) -> Weights:
    """The weights that extend the given ones. The first space derivative weighs 1, or on a lattice D_t."""
    space = equations[0].space
    unit, rules = _unit_of(space), [fixed(*item) for item in given.items()]
    if moved := [name for name in space.signature.discrete if given.get(name)]:
        raise InputError(f"a shift weighs 0, so {moved[0]} cannot be given another weight")
    settled = unit == space.signature.independent[-1] and _settles(equations, weighted, given, unit)
    if unit in given or (settled and any(given.values())):
        return scaling_weights(equations, weighted, rules)
    if settled and not given:
        # Linear terms leave D_t no weight, so a dependent variable sets the scale, if that makes all positive.
        with suppress(UnsuitableError):
            weights = scaling_weights(equations, weighted, [fixed(space.signature.dependent[0], 1)])
            if all(weights.get(name, 1) > 0 for name in space.signature.dependent):
                return weights
    return scaling_weights(equations, weighted, [*rules, fixed(unit, 1)])


def _unit_of(space: Space) -> str:
    return space.signature.independent[-1 if space.discrete_axes else 0]


def _settles(equations: list[Poly], weighted: Sequence[str], given: Mapping[str, Fraction], name: str) -> bool:
    """Whether the equations and the given weights leave no choice for this one."""
    signature = equations[0].space.signature
    forms = [*_forms(equations), *(fixed(*item) for item in given.items())]
    solution = _general_solution(forms, [*signature.dependent, *weighted, *signature.independent])
    return solution is not None and solution[name].keys() <= {""}


def _remedies(
    equations: list[Poly], variables: list[str], weighted: Sequence[str], parameters: list[str], unit: Weight
) -> Iterator[str]:
    space = equations[0].space

    def works(system: list[Poly], names: Sequence[str]) -> bool:
        weights = _best_weights([*_forms(system), unit], space, variables, names)
        return weights is not None and all(weights[name] > 0 for name in (*variables, *names))

    others = [name for name in parameters if name not in weighted]
    subsets = (subset for size in range(1, len(others) + 1) for subset in combinations(others, size))
    for subset in (*islice(subsets, REMEDY_SUBSETS), others):
        if subset and works(equations, [*weighted, *subset]):
            yield f"give a weight to {' and '.join(subset)}, with weighted={[*weighted, *subset]}"
    for index, equation in enumerate(equations):
        for term in [Poly(space, [item]) for item in space.sorted_items(equation)[:-REMEDY_TERMS:-1]]:
            changed = equation - term + term * space.symbol("#new")
            if works([*equations[:index], changed, *equations[index + 1 :]], [*weighted, "#new"]):
                yield f"multiply the term {excerpt(term)} by a new parameter, and name that in `weighted`"


def rank_of(space: Space, monomial: Monomial, weights: Mapping[str, Fraction]) -> Fraction:
    form = Homogeneity(space).of_monomial(monomial)
    return Fraction(sum(share * weights.get(name, 0) for name, share in form.items()))
