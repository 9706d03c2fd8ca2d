"""The public functions that make an operator, and test one."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import permutations
from typing import Any, TypeAlias

from ..algebra.zero.independence import are_independent
from ..errors import InputError, UnsupportedError, warn
from ..io.names.declared import DEFAULT_DEPENDENT
from ..io.text.spelling import plain_name
from ..jet.atoms import Jet
from ..jet.space import Space
from ..operators import jacobi
from ..operators.normal_form import is_null, normalised
from ..systems.ranking import order_of
from .arguments import one_variable
from .guard import guarded
from .operator_class import Operator
from .operator_input import ParsedOperator
from .packed import Packed
from .problem import AnyVector, Problem
from .types import Expression, Variable, Variables

# One entry, or rows of entries.
OperatorText: TypeAlias = Expression | Packed | Iterable[AnyVector]


@guarded
def operator(
    text: OperatorText | Operator[Any],
    independent: Variable | None = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> Operator[Any]:
    """A differential operator in one variable, perhaps with terms in D⁻¹.

    Parameters
    ----------
    text : str, or rows of str
        Sums, products and powers of `D_x` and of expressions. A product composes, so `D_x*u` is `u*D_x + u_x`.
        A matrix is a list of rows, or text such as `[[0, D_x], [D_x, 0]]`. An entry may also be an expression.
    independent : Variable, optional
        The variable; by default the subscript of D, or x.
    dependent : Variables, optional
        The unknown functions, in the order of the columns. Like the next two, they are read from the input if left out.
    complex : Variables, optional
        The dependent variables that are complex.
    discrete : Variables, optional
        The independent variables that step by 1. The operator's own cannot be one.

    Returns
    -------
    Operator

    Raises
    ------
    UnsupportedError
        If two D⁻¹ enclose an expression that is not exact.

    Examples
    --------
    >>> print(fh.operator("D_x^2*u*D_x^-1"))
    u*D_x + 2*u_x + u_xx*D_x^-1
    >>> print(fh.operator([["0", "D_x*v"], ["v*D_x", "0"]]))
    [[0, v*D_x + v_x],
     [v*D_x, 0]]
    """
    if isinstance(text, Operator):
        return text
    parsed = ParsedOperator(text)
    variable = parsed.variable if independent is None else one_variable(independent)[0]
    items = parsed.coefficients
    problem = Problem(items, None if variable is None else [variable], dependent, complex, discrete)
    axes = problem.space.signature.independent
    # A bare D is D_x, unless the derivatives are all along one other variable.
    if variable is None and axes != ("x",) and (len(axes) != 1 or not order_of(*problem.polys)):
        if "x" not in axes and order_of(*problem.polys):
            raise InputError(f"the operator depends on {', '.join(axes)}; name its variable, as in D_{axes[0]}")
        problem = Problem(items, ["x"], dependent, complex, discrete)
    signature = problem.space.signature
    if problem.space.discrete_axes:
        raise UnsupportedError(f"{signature.independent[0]} is discrete, and operators on a lattice are not supported")
    if parsed.variable and plain_name(parsed.variable) != signature.independent[0]:
        parsed.require_variable(signature.independent[0])
    for name in parsed.doubtful_constants(problem) if dependent is None else ():
        warn(f"D acts on {name}, which was read as a constant; if it is a function, name it in `dependent`")
    if "D" in problem.space.symbol_names():
        warn(f"D was read as a parameter; write D_{signature.independent[0]} for the derivative")
    fields = None if dependent is None else tuple(Jet(name, ()) for name in signature.dependent)
    return Operator(normalised(parsed.matrix(problem)), problem.notation, problem.packed, fields)


def _placements(given: Operator[Any]) -> list[tuple[Jet, ...]]:
    """What the columns may stand for."""
    space, size = given._matrix.space, given._matrix.shape[0]
    if given._fields is not None and len(given._fields) == size:
        return [given._fields]
    families = {jet[0] for leaf in space.leaves(*given._matrix.polys()) if (jet := space.jet_parts(leaf))}
    seen = [space.families[family] for family in sorted(families)]
    usual = [Jet(name, ()) for name in DEFAULT_DEPENDENT[:size]]
    if len(seen) > size or given._fields is not None:
        names = ", ".join(map(space.signature.jet_name, given._fields or seen))
        raise InputError(f"the operator has {size} row(s), but the dependent variables {names}; pass `dependent`")
    if len(usual) == size and set(seen) <= set(usual):
        return [tuple(usual)]
    if len(seen) == size:
        return [tuple(seen)]
    absent = [Jet(f"#absent {i}", ()) for i in range(size - len(seen))]
    places = (dict(zip(chosen, seen, strict=True)) for chosen in permutations(range(size), len(seen)))
    return [tuple(own.get(i) or absent[i - sum(j < i for j in own)] for i in range(size)) for own in places]


def _meets_jacobi(given: Operator[Any]) -> bool:
    matrix, verdicts = given._matrix, set()
    for fields in _placements(given):
        signature = matrix.space.signature
        names = tuple(dict.fromkeys([*signature.dependent, *(field.name for field in fields)]))
        space = Space(replace(signature, dependent=names))
        verdicts.add(jacobi.is_hamiltonian(matrix.in_space(space), list(map(space.family, fields))))
    if len(verdicts) > 1:
        raise InputError("the answer depends on which row belongs to which variable; list them all in `dependent`")
    return verdicts.pop()


@guarded
def is_hamiltonian(
    operator: Operator[Any] | OperatorText,
    independent: Variable | None = None,
    *,
    dependent: Variables = None,
    complex: Variables = None,
    discrete: Variables = None,
) -> bool:
    """Whether an operator is skew and meets the Jacobi identity, for all values of its parameters.

    Parameters
    ----------
    operator : Operator, or what `operator` takes
        Square, with or without tails.
    independent : Variable, optional
        As for `operator`, like the rest.
    dependent : Variables, optional
        The unknown functions, in the order of the rows. By default that is the order in which `pack` lists them.
    complex : Variables, optional
        The dependent variables that are complex. The rows of their conjugates come last.
    discrete : Variables, optional
        The independent variables that step by 1.

    Returns
    -------
    bool
        Either answer is proved.

    Raises
    ------
    InputError
        If the answer depends on which row belongs to which variable, and that is not known.
    UnsupportedError
        If it has tails and seems not to be, but its functions may obey identities that the library does not know.

    Examples
    --------
    >>> fh.is_hamiltonian("D_x^3 + 4*u*D_x + 2*u_x"), fh.is_hamiltonian("D_x^3 + 2*u^2*D_x + 2*u*u_x")
    (True, False)
    >>> fh.is_hamiltonian("D_x^3 + 4*D_x*u*D_x^-1*u*D_x")
    True
    """
    columns = operator._columns() if isinstance(operator, Operator) else []
    if isinstance(operator, Operator) and dependent is not None:
        operator = str(operator)
    given = _operator(operator, independent, dependent=dependent, complex=complex, discrete=discrete)
    if columns and given._columns() not in ([], columns):
        raise InputError(f"the operator's rows stand for {', '.join(columns)}, and `dependent` says otherwise")
    matrix = given._matrix
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError("a Hamiltonian operator is square, and this one is {} by {}".format(*matrix.shape))
    if is_null(matrix + matrix.adjoint()) and _meets_jacobi(given):
        return True
    # Tails are compared term by term, so an identity that is not known could hide that they cancel.
    if matrix.tails and not are_independent(matrix.space, matrix.space.all_atoms(*matrix.polys())):
        raise UnsupportedError("cannot tell: the operator has tails, and its functions may obey unknown identities")
    return False


_operator = operator
