"""Gives a syntax tree its meaning in a jet space."""

from collections.abc import Mapping
from fractions import Fraction

from .._kernels.poly import Poly
from .._limits import check
from ..errors import InputError, UnsupportedError
from ..jet import conjugation, construct
from ..jet.atoms import Arbitrary, Atom, Call, Jet, Symbol, as_atom, as_number
from ..jet.differentiate import derivative_along, partial
from ..jet.powers import expanded_product, inverse, product
from ..jet.space import Space
from ..jet.substitute import Substitution, compose, quadrature, substitute
from . import tree
from .names.variables import Variables, jet_parts, subscript_counts
from .tree import Ambiguity, Node

_COMPLEX_PARTS = {"conjugate": conjugation.conjugate, "re": conjugation.real_part, "im": conjugation.imaginary_part}


def _call(name: str, arguments: list[Poly]) -> Poly:
    z = arguments[0]
    if name in _COMPLEX_PARTS:
        return _COMPLEX_PARTS[name](z)
    if name in ("Abs", "sign") and z.space.signature.complex and conjugation.conjugate(z) != z:
        return conjugation.modulus(z) if name == "Abs" else product(z, inverse(conjugation.modulus(z)))
    return construct.call(name, *arguments)


class _Transfer(Substitution):
    """Brings an expression into a space where more of its variables may be complex or discrete."""

    def __call__(self, f: Poly) -> Poly:
        newly_discrete = set(self.target.signature.discrete) - set(self.source.signature.discrete)
        for atom in map(self.source.describe, self.source.leaves(f) if newly_discrete else ()):
            for axis, _ in atom.steps if isinstance(atom, Jet) else ():
                if axis in newly_discrete:
                    raise InputError(f"{axis} is discrete, but a packed expression holds a derivative by it")
        return super().__call__(f)

    def rebuilt(self, atom: Atom) -> Poly:
        if isinstance(atom, Call) and atom.arguments:
            return _call(atom.name, list(map(self, atom.arguments)))
        return super().rebuilt(atom)


class Evaluator:
    def __init__(self, space: Space, variables: Variables, numbers: Mapping[str, str], *, text: bool) -> None:
        self.numbers = numbers
        self.space, self.variables, self.text = space, variables, text
        self.signature = space.signature
        self.bound: Mapping[str, int] = {}

    def __call__(self, node: Node) -> Poly:
        space = self.space
        match node:
            case tree.Name(name):
                return self.name(name)
            case tree.Flat(draft, leaves):
                return compose(draft, space, dict(enumerate(map(self, leaves))), consume=True)
            case int() | Fraction():
                return space.number(node)
            case tree.Add(terms):
                return space.sum([self(term) for term in terms])
            case tree.Mul(factors):
                return expanded_product([self(factor) for factor in factors])
            case tree.Pow(base, exponent, maybe_exp):
                value = self(exponent)
                e_is_variable = "e" in self.signature.dependent + self.signature.axes
                if maybe_exp and not e_is_variable and as_number(value) is None:
                    return construct.exponential(value)
                return construct.power(self(base), value)
            case tree.Constant(name):
                return construct.constant(space, name)
            case tree.Function(name, arguments):
                return _call(name, [self(argument) for argument in arguments])
            case tree.Site(name, counts):
                return construct.dependent_variable(space, name, counts)
            case tree.Apply():
                return self.applied(node)
            case tree.Diff():
                return self.derivative(node)
            case tree.Subs(body, names, values):
                inside, variables = self.binding(body, names)
                return substitute(inside, dict(zip(variables, map(self, values), strict=True)))
            case tree.Integral(body, name, lower, upper):
                inside, (variable,) = self.binding(body, [name])
                if name in self.signature.axes and any(map(space.is_jet, space.leaves(inside))):
                    raise UnsupportedError(f"an integral of a dependent variable over {name} is not local")
                return quadrature(inside, variable, None if lower is None else self(lower), self(upper))
            case tree.Ready(poly, renamed):
                return _Transfer(poly.space, space, {}, renamed)(poly)

    def name(self, name: str) -> Poly:
        if name in self.bound:
            return self.space.atom(self.bound[name])
        jet = self.variables.jets.get(name)
        if jet:
            return construct.dependent_variable(self.space, *jet)
        if name in self.signature.dependent and (self.variables.symbol_form or self.text):
            return construct.dependent_variable(self.space, name, {})
        if name in self.numbers and name not in self.signature.axes:
            return construct.constant(self.space, self.numbers[name])
        return self.space.symbol(name)

    def binding(self, body: Node, names: list[str]) -> tuple[Poly, list[int]]:
        outer = self.bound
        variables = [self.space.temporary() for _ in names]
        self.bound = {**outer, **dict(zip(names, variables, strict=True))}
        inside = self(body)
        self.bound = outer
        return inside, variables

    def applied(self, node: tree.Apply) -> Poly:
        signature = self.signature
        given = tuple(a.name if isinstance(a, tree.Name) and a.name not in self.bound else "" for a in node.arguments)
        name, counts = node.name, dict(zip(given, node.orders, strict=False))
        if self.text and (jet := jet_parts(name, given if all(given) else ())) and jet[0] in signature.dependent:
            name, counts = jet[0], {x: counts.get(x, 0) + jet[1].get(x, 0) for x in given}
        own = self.variables.arguments.get(name, given if self.text and set(given) == set(signature.axes) else None)
        if name in signature.dependent and given == own:
            return construct.dependent_variable(self.space, name, counts)
        return construct.arbitrary(name, [self(argument) for argument in node.arguments], node.orders)

    def derivative(self, node: tree.Diff) -> Poly:
        f = self(node.body)
        check("order", sum(count for _, count in node.steps))
        if isinstance(node.body, tree.Mul | tree.Add | tree.Flat | tree.Pow) and self.text and f:
            leaves = map(self.space.describe, self.space.leaves(f))
            if self.space.leaves(f) and not self.bound and not any(map(self.is_variable, leaves)):
                cause = "everything in this derivative is a constant; declare its variables in `dependent`"
                raise Ambiguity(cause, node.position)
        for variable, count in node.steps:
            if variable is None:
                f = derivative_along(f, self.primed_variable(node), count)
            elif isinstance(variable, str):
                counts = subscript_counts(variable, self.signature.axes)
                if counts is None:
                    raise Ambiguity(f"the subscript {variable[:20]} names no independent variable", node.position)
                for axis, times in counts.items():
                    check("order", times * count)
                    f = derivative_along(f, self.continuous(axis, node), times * count)
            else:
                f = self.derivative_by(f, variable, count, node)
        return f

    def continuous(self, axis: str, node: tree.Diff) -> str:
        if axis in self.signature.discrete:
            raise Ambiguity(f"{axis} is discrete, so there is no derivative by it; write the difference", node.position)
        return axis

    def is_variable(self, leaf: object) -> bool:
        return isinstance(leaf, Jet) or (isinstance(leaf, Symbol) and leaf.name in self.signature.axes)

    def primed_variable(self, node: tree.Diff) -> str:
        signature, declared = self.signature, self.variables.declared
        continuous = [axis for axis in signature.independent if axis not in signature.discrete]
        choices = [axis for axis in continuous if axis != declared.time] or continuous
        in_time = signature.discrete or "x" in signature.dependent or choices == [declared.time]
        if declared.independent is None and not in_time:
            choices.append("x")
        if not choices:
            raise Ambiguity("a prime needs a continuous variable; use a subscript", node.position)
        if len(set(choices)) != 1:
            cause = f"a prime may mean any of {', '.join(sorted(set(choices)))}; use a subscript"
            raise Ambiguity(cause, node.position)
        return choices[0]

    def derivative_by(self, f: Poly, variable: Node, count: int, node: tree.Diff) -> Poly:
        space = self.space
        leaf = as_atom(self(variable))
        if leaf is None or space.is_compound(leaf):
            raise Ambiguity("can differentiate only by a variable or a jet", node.position)
        atom = space.describe(leaf)
        if isinstance(atom, Symbol) and atom.name in self.signature.axes and not self.names_a_slot(f, leaf, node):
            return derivative_along(f, self.continuous(atom.name, node), count)
        for _ in range(count):
            f = partial(f, leaf)
        return f

    def names_a_slot(self, f: Poly, leaf: int, node: tree.Diff) -> bool:
        number = as_atom(f) if node.of_slot and self.variables.symbol_form else None
        atom = None if number is None else self.space.describe(number)
        return isinstance(atom, Arbitrary) and self.space.atom(leaf) in atom.arguments
