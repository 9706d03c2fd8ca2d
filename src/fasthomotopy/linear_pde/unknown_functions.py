"""Unknown functions of expressions, such as f(x - t*u), as functions of the variables in those."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..errors import InputError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Arbitrary, as_atom
from ..jet.powers import product
from .elementary import row_reduced
from .forms import Derivative, Form, Partials, form_of
from .system import LinearPDEs


def coordinate_fields(
    arguments: Sequence[Poly], partials: Partials
) -> tuple[list[dict[int, Poly]], list[dict[int, Poly]]] | None:
    """The vector fields that differentiate by each argument, and those that change none; None if they are dependent."""
    space, count = partials.space, len(arguments)
    leaves = sorted(filter(space.varies, space.leaves(*arguments)), key=space.key)
    matrix = [
        [*(partials(argument, leaf) for leaf in leaves), *(space.number(int(i == j)) for j in range(count))]
        for i, argument in enumerate(arguments)
    ]
    rows = row_reduced(matrix, len(leaves))
    if len(rows) < count:
        return None
    along = [{leaves[j]: row[len(leaves) + i] for j, row in rows.items() if row[len(leaves) + i]} for i in range(count)]
    across = [
        {leaf: space.number(1)} | {leaves[j]: -row[k] for j, row in rows.items() if row[k]}
        for k, leaf in enumerate(leaves)
        if k not in rows
    ]
    return along, across


class FormReader:
    """Reads expressions that are linear in some arbitrary functions as forms of a system.

    A function of expressions becomes one of all their variables, with equations that say how it depends on them.
    """

    def __init__(self, system: LinearPDEs, names: set[str]) -> None:
        self.system, self.names = system, names
        self._functions: dict[str, tuple[tuple[Poly, ...], Derivative, list[dict[int, Poly]]]] = {}

    def __call__(self, f: Poly, constant: Derivative) -> Form:
        """The terms without an unknown are multiplied by the constant."""
        space = f.space
        unknowns = {
            n: a for n in space.all_atoms(f) if isinstance(a := space.describe(n), Arbitrary) and a.name in self.names
        }
        terms = []
        for monomial, coefficient in collect(f, unknowns).items():
            number = as_atom(space.term(monomial))
            if (monomial and number is None) or not unknowns.keys().isdisjoint(space.all_atoms(coefficient)):
                raise InputError(f"{excerpt(f)} is not linear in its unknown functions")
            form = {constant: space.number(1)} if number is None else self._derivative(unknowns[number])
            terms += [(derivative, product(c, coefficient)) for derivative, c in form.items()]
        return form_of(terms)

    def _derivative(self, atom: Arbitrary) -> Form:
        system, space = self.system, self.system.space
        if atom.name not in self._functions:
            fields = coordinate_fields(atom.arguments, system.partials)
            if fields is None:
                raise InputError(f"the arguments of {atom.name} must be independent functions of the variables")
            function = system.new_function(filter(space.varies, space.leaves(*atom.arguments)))
            system.impose([{function.along(variable): c for variable, c in field.items()} for field in fields[1]])
            self._functions[atom.name] = atom.arguments, function, fields[0]
        arguments, function, along = self._functions[atom.name]
        if arguments != atom.arguments:
            raise InputError(f"the unknown function {atom.name} must have the same arguments throughout")
        form = {function: space.number(1)}
        for field, order in zip(along, atom.orders, strict=True):
            for _ in range(order):
                form = system.partials.along_field(form, field)
        return form
