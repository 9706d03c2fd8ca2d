"""Works out the derivatives in a syntax tree. In text, one that is zero by an oversight is refused."""

from collections.abc import Iterable, Iterator

from .._kernels.terms.poly import Poly
from .._limits import check
from ..jet.atoms import Arbitrary, Jet, Power, Symbol, as_atom
from ..jet.differentiate import derivative_along, partial
from ..jet.space import Space
from . import tree
from .names.usage import differentiated
from .names.variables import Variables
from .subscripts import subscript_counts
from .text.context import Context
from .tree import Ambiguity, Diff

# In a flux, these are densities, heights, pressures and potentials more often than coefficients.
_FIELD_LETTERS = frozenset({"rho", "h", "p", "P", "n", "q", "T", "E", "B", "H", "eta", "phi", "psi", "theta"})
# Enough terms to tell whether a constant is a factor of all.
SAMPLED_TERMS = 50


class Differentiation:
    def __init__(self, space: Space, variables: Variables, context: Context) -> None:
        self.space, self.signature, self.variables, self.context = space, space.signature, variables, context

    def __call__(self, f: Poly, node: Diff, values: list[Poly], direction: str, *, is_bound: bool) -> Poly:
        """f is the value of the node's body, and `values` are those of its variables."""
        for by, count in self.steps(f, node, values, direction, is_bound=is_bound):
            if isinstance(by, str):
                f = derivative_along(f, by, count)
            for _ in range(count if isinstance(by, int) else 0):
                f = partial(f, int(by))
        return f

    def steps(
        self, f: Poly, node: Diff, values: list[Poly], direction: str, *, is_bound: bool
    ) -> Iterator[tuple[str | int, int]]:
        """How often to differentiate along each axis, or by each atom."""
        check("order", sum(count for _, count in node.steps))
        checked = self.variables.text and not is_bound
        if checked:
            self._check_constants(f, node)
        remaining = iter(values)
        for variable, count in node.steps:
            if variable is None:
                counts = {self._primed_variable(node): 1}
            elif variable == tree.EACH_DIRECTION:
                counts = {direction: 1}
            elif isinstance(variable, str):
                counts = subscript_counts(variable, self.signature.axes) or {}
                if not counts:
                    raise Ambiguity(f"the subscript {variable[:20]} names no independent variable", node.position)
            else:
                leaf = self._leaf(next(remaining), node)
                atom = self.space.describe(leaf)
                if not (isinstance(atom, Symbol) and atom.name in self.signature.axes) or self._is_slot(f, leaf, node):
                    self._check_partial(f, leaf, node, checked)
                    yield leaf, count
                    continue
                counts = {atom.name: 1}
            for axis, times in counts.items():
                self._check_axis(axis, node, checked and (variable is None or isinstance(variable, str)), checked)
                check("order", times * count)
                yield axis, times * count

    def check_arguments(self, name: str, axes: Iterable[str], position: int) -> None:
        own = self.variables.arguments.get(name)
        if own is not None and (missing := [axis for axis in axes if axis not in own]):
            cause = f"{name} is written as a function of {', '.join(own)}, but has a derivative by {missing[0]}"
            raise Ambiguity(cause, position)

    def _check_axis(self, axis: str, node: Diff, is_shorthand: bool, checked: bool) -> None:
        if axis in self.signature.discrete:
            raise Ambiguity(f"{axis} is discrete, so there is no derivative by it; write the difference", node.position)
        body = differentiated(node)
        if is_shorthand and isinstance(body, tree.Name | tree.Apply) and node.steps[0][0] != tree.EACH_DIRECTION:
            self.check_arguments(body.name, [axis], node.position)
        is_axis = isinstance(body, tree.Name) and body.name in self.signature.axes and body.name != axis
        if checked and is_axis and self.variables.symbol_form and node.steps[0][0] != tree.EACH_DIRECTION:
            cause = "an independent variable is differentiated by another here; declare the variables"
            raise Ambiguity(cause, node.position)

    def _check_constants(self, f: Poly, node: Diff) -> None:
        if not self.variables.symbol_form or not all(map(self._is_total, node.steps)):
            return
        leaves = [self.space.describe(leaf) for leaf in self.space.leaves(f)]
        constants = {a.name for a in leaves if isinstance(a, Symbol) and a.name not in self.signature.axes}
        if constants and len(constants) == len(leaves):
            cause = "everything in this derivative is a constant; declare its variables in `dependent`"
            raise Ambiguity(cause, node.position)
        if not constants or self.variables.declared.dependent is not None or self.variables.arguments:
            return
        # Nobody writes a constant as a factor of all that is differentiated, or as a term of it.
        terms = [dict(monomial) for monomial, _ in f.sample(SAMPLED_TERMS).items()]
        powers = [atom for atom in map(self.space.describe, self.space.all_atoms(f)) if isinstance(atom, Power)]
        in_exponents = self.space.leaves(*(power.exponent for power in powers))
        for name in sorted(constants):
            atom = self.space.intern(Symbol(name))
            is_field_letter = name in _FIELD_LETTERS and atom not in in_exponents
            if is_field_letter or all(atom in term for term in terms) or {atom: 1} in terms:
                cause = f"{name} is read as a constant under a derivative"
                self.context.doubts.append(f"{cause}; name it in `dependent` if it is a function, or the others if not")

    def _is_total(self, step: tuple[tree.Node | str | None, int]) -> bool:
        variable = step[0]
        return variable is None or isinstance(variable, str) or getattr(variable, "name", "") in self.signature.axes

    def _primed_variable(self, node: Diff) -> str:
        signature, declared = self.signature, self.variables.declared
        continuous = [axis for axis in signature.independent if axis not in signature.discrete]
        choices = [axis for axis in continuous if axis != declared.time] or continuous
        is_settled = signature.discrete or "x" in signature.dependent or choices == [declared.time]
        if declared.independent is None and not is_settled and tuple(choices) not in self.variables.arguments.values():
            choices.append("x")
        if not choices:
            raise Ambiguity("a prime needs a continuous variable; use a subscript", node.position)
        if len(set(choices)) != 1:
            cause = f"a prime may mean any of {', '.join(sorted(set(choices)))}; use a subscript"
            raise Ambiguity(cause, node.position)
        return choices[0]

    def _leaf(self, variable: Poly, node: Diff) -> int:
        leaf = as_atom(variable)
        if leaf is None or self.space.is_compound(leaf):
            raise Ambiguity("can differentiate only by a variable or a jet", node.position)
        return leaf

    def _check_partial(self, f: Poly, leaf: int, node: Diff, checked: bool) -> None:
        space = self.space
        if checked and isinstance(body := differentiated(node), tree.Name) and leaf not in space.leaves(f):
            atom = space.describe(leaf)
            by = self.signature.jet_name(atom) if isinstance(atom, Jet) else getattr(atom, "name", "")
            cause = f"{body.name} is differentiated by {by}, which it does not hold; write {body.name}({by})"
            raise Ambiguity(cause, node.position)

    def _is_slot(self, f: Poly, leaf: int, node: Diff) -> bool:
        number = as_atom(f) if node.of_slot and self.variables.symbol_form else None
        atom = None if number is None else self.space.describe(number)
        return isinstance(atom, Arbitrary) and self.space.atom(leaf) in atom.arguments
