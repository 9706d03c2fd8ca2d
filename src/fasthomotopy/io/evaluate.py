"""Gives a syntax tree its meaning in a jet space."""

from collections.abc import Generator, Iterable, Mapping
from fractions import Fraction
from typing import Any

from .._kernels.io.subscripts import plain_jets
from .._kernels.jet.tidying import inverse_term, root_power
from .._kernels.terms.poly import Poly
from ..errors import UnsupportedError
from ..jet import construct
from ..jet.atoms import as_atom, as_number
from ..jet.powers import expanded_product, integer_power, product, tidy
from ..jet.root_sums import root_atom, root_sum
from ..jet.rules import signed_atoms
from ..jet.space import Space
from ..jet.substitute import compose, quadrature, substitute
from . import tree
from .complex_values import Transfer, known_function
from .derivatives import Differentiation
from .iterative_walk import Unwinding
from .names.variables import Variables
from .subscripts import jet_parts
from .text.context import Context
from .tree import Ambiguity, Firmness, Node

Evaluation = Generator[Node, Poly, Poly]

# No product of such powers that fits in memory passes the limit on an exponent.
SMALL_POWER = 100


def _factors(node: Node) -> list[tuple[Node, int]]:
    """Of a product or a whole power, with their positive exponents; none for anything else."""
    if type(node) is tree.Function or (type(node) is tree.Flat and len(node.draft) != 1):
        return []
    match node:
        case tree.Mul(factors):
            return [(factor, 1) for factor in factors]
        case tree.Pow(base, int(n)) if n > 0:
            return [(base, n)]
        case tree.Flat(draft, leaves):
            ((monomial, scale),) = draft.items()
            powers: list[tuple[Node, int]] = [
                (leaves[i], n) if n > 0 else (tree.Pow(leaves[i], n), 1) for i, n in monomial
            ]
            return [(scale, 1), *powers]
    return []


def _numerator(node: tree.Flat, missing: list[int]) -> int | None:
    """Of the leaves of a single term, the one sum that multiplies the rest, if other sums stand in its terms."""
    sums = [
        number
        for number, exponent in node.draft.items()[0][0]
        if exponent == 1 and type(leaf := node.leaves[number]) is tree.Flat and len(leaf.draft) > 1
        if number in missing and not {tree.Flat, tree.Pow}.isdisjoint(map(type, leaf.leaves))
    ]
    return sums[0] if len(sums) == 1 else None


class Evaluator(Unwinding[Node, Poly]):
    """`numbers` maps the names that stand for numbers in text, such as Pi, to those numbers."""

    def __init__(self, space: Space, variables: Variables, numbers: Mapping[str, str], context: Context) -> None:
        super().__init__()
        self.space, self.signature, self.variables, self.numbers = space, space.signature, variables, numbers
        self.differentiation = Differentiation(space, variables, context)
        self.bound: Mapping[str, int] = {}
        self.names: dict[str, Poly] = {}
        # Most sums hold little but jet symbols, which are plain if every dependent variable is one family.
        if not self.signature.arguments and len(self.signature.axes) == space.dimensions:
            nodes = variables.survey.names
            self.names = plain_jets(space, nodes, variables.jets, variables.bare)
            self.known = dict(zip(map(nodes.__getitem__, self.names), self.names.values(), strict=True))
        self.roots: dict[tuple[Poly, int], int | None] = {}
        # The direction of the nearest contraction. One inside it does not depend on that, so its value is kept.
        self.direction = ""
        self.contracted: dict[tuple[object, ...], Poly] = {}

    def start(self, item: Node) -> Poly | Evaluation:
        if type(item) is tree.Name:
            return self.name(item)
        if type(item) is tree.Flat:
            values = list(map(self.known.get, item.leaves))
            images: dict[int, Any] = dict(enumerate(values))
            if not all(values):
                return self.flat(item, images, [number for number, image in images.items() if image is None])
            return compose(item.draft, self.space, images, consume=True)
        if type(item) is tree.Pow or type(item) is tree.Function:
            return self.compound(item)
        if type(item) is tree.Mul and (term := self.monomial(item.factors)) is not None:
            return term
        match item:
            case int() | Fraction():
                return self.space.number(item)
            case tree.Constant(name):
                return construct.constant(self.space, name)
            case tree.Site(name, counts):
                if not self.signature.varies_along_all(name) and any(map(counts.get, self.signature.discrete)):
                    raise UnsupportedError(
                        f"{name} is shifted, but does not depend on every independent variable; "
                        "leave it out of `dependent` to make it an arbitrary function"
                    )
                return construct.dependent_variable(self.space, name, counts)
            case tree.Ready(poly, renamed):
                return Transfer(poly.space, self.space, {}, renamed).whole(poly)
        return self.compound(item)

    def each(self, nodes: Iterable[Node]) -> Generator[Node, Poly, list[Poly]]:
        values = []
        for node in nodes:
            values.append(self.name(node) if type(node) is tree.Name else (yield node))
        return values

    def flat(self, node: tree.Flat, images: dict[int, Any], missing: list[int]) -> Evaluation:
        numerator = _numerator(node, missing) if len(node.draft) == 1 else None
        for number in missing:
            leaf = node.leaves[number]
            if type(leaf) is tree.Name:
                images[number] = self.name(leaf)
            elif number == numerator:
                images[number] = self.space.number(1)
            elif type(leaf) is tree.Pow and type(leaf.exponent) is Fraction:
                images[number] = self.fractional_power(self.known.get(leaf.base) or (yield leaf.base), leaf.exponent)
            elif (
                _factors(leaf)
                and not node.draft.exponent_ranges().get(number, (0, 1))[1]
                and len(reciprocal := (yield tree.Pow(leaf, -1))) == 1
            ):
                images[number] = inverse_term(reciprocal)
            else:
                images[number] = yield leaf
        value = compose(node.draft, self.space, images, consume=True)
        return value if numerator is None else (yield from self.times_sum(value, node.leaves[numerator]))

    def times_sum(self, factor: Poly, node: Node) -> Evaluation:
        """The sums in the node's terms cancel against the factor's denominators before they are multiplied out.

        That undoes the putting of terms over one denominator, so that the first route can still invert them.
        """
        space = self.space
        below = {atom for atom, sign in signed_atoms(factor) if sign < 0 and space.is_bracket(atom)}
        if len(factor) != 1 or not below or type(node) is not tree.Flat or node in self.known:
            return expanded_product([factor, (yield node)])
        images, cancels = {}, False
        for number, leaf in enumerate(node.leaves):
            inner, exponent = leaf, None
            if type(leaf) is tree.Pow and type(leaf.exponent) is Fraction:
                inner, exponent = leaf.base, leaf.exponent
            base = yield inner
            reciprocal = space.inverses.get(base) if len(base) > 1 else None
            if not (reciprocal and len(reciprocal) == 1 and below.issuperset(reciprocal.exponent_ranges())):
                images[number] = yield leaf
            elif exponent is not None:
                images[number], cancels = self.fractional_power(base, exponent, SMALL_POWER), True
            else:
                images[number], cancels = inverse_term(reciprocal), True
        if not cancels or any(high > SMALL_POWER for _, high in node.draft.exponent_ranges().values()):
            return expanded_product([factor, (yield node)])
        return compose(node.draft, space, images, times=factor)

    def fractional_power(self, base: Poly, exponent: Fraction, whole: int = 0) -> Poly:
        """Not yet tidy: a power of the root up to `whole` is not multiplied out."""
        count, degree = exponent.as_integer_ratio()
        if (root := self.roots.get((base, degree), -1)) == -1:
            root = self.roots[base, degree] = construct.plain_root(base, degree)
        if root is None or abs(count) > SMALL_POWER * degree:
            return construct.power(base, self.space.number(exponent))
        if -SMALL_POWER < count < max(degree, whole):
            return root_power(self.space, root, count)
        return product(self.space.atom(root, count % degree), integer_power(base, count // degree))

    def monomial(self, factors: list[Node]) -> Poly | None:
        """A product of variables, their small powers and at most one integer; None for any other."""
        coefficient, exponents = None, dict[int, int]()
        for factor in factors:
            base, n = (factor.base, factor.exponent) if type(factor) is tree.Pow else (factor, 1)
            if type(factor) is int and coefficient is None:
                coefficient = factor
            elif type(base) is tree.Name and type(n) is int and 0 < n < SMALL_POWER:
                atom = as_atom(self.name(base))
                if atom is None or self.space.is_compound(atom):
                    return None
                exponents[atom] = exponents.get(atom, 0) + n
            else:
                return None
        return self.space.term(tuple(sorted(exponents.items())), 1 if coefficient is None else coefficient)

    def compound(self, node: Node) -> Evaluation:
        match node:
            case tree.Pow(base, int(n)) if n < 0 and (factors := _factors(base)):
                # Multiplied out, a denominator might be huge, and would have to be factored again.
                return expanded_product((yield from self.each([tree.Pow(f, n * k) for f, k in factors])))
            case tree.Pow(base, exponent, maybe_exp):
                if type(exponent) is Fraction:
                    return tidy(self.fractional_power((yield base), exponent))
                value = yield exponent
                if maybe_exp and "e" not in self.signature.dependent + self.signature.axes and as_number(value) is None:
                    return construct.exponential(value)
                return construct.power((yield base), value)
            case tree.Function(name, arguments):
                return known_function(name, (yield from self.each(arguments)))
            case tree.Add(terms):
                return self.space.sum((yield from self.each(terms)))
            case tree.Mul(factors):
                return expanded_product((yield from self.each(factors)))
            case tree.Apply():
                return (yield from self.applied(node))
            case tree.Diff(body, steps):
                by = [x for x, _ in steps if x is not None and not isinstance(x, str)]
                f, *values = yield from self.each([body, *by])
                return self.differentiation(f, node, values, self.direction, is_bound=bool(self.bound))
            case tree.Contraction():
                return (yield from self.contraction(node))
            case tree.Subs() | tree.Integral() | tree.RootSum():
                return (yield from self.binder(node))
        raise TypeError(node)

    def name(self, node: tree.Name) -> Poly:
        name = node.name
        if name in self.bound:
            return self.space.atom(self.bound[name])
        if name in self.numbers and node.firmness < Firmness.OBJECT:
            return construct.constant(self.space, self.numbers[name])
        if (value := self.names.get(name)) is None:
            jet = self.variables.jets.get(name) or ((name, {}) if name in self.variables.bare else None)
            if jet and self.variables.text:
                self.differentiation.check_arguments(*jet, node.position)
            value = construct.dependent_variable(self.space, *jet) if jet else self.space.symbol(name)
            self.names[name] = value
        return value

    def scoped(self, body: Node, bound: Mapping[str, int], direction: str) -> Evaluation:
        outer = self.known, self.bound, self.direction
        self.known, self.bound, self.direction = {}, {**self.bound, **bound}, direction
        value = yield body
        self.known, self.bound, self.direction = outer
        return value

    def contraction(self, node: tree.Contraction) -> Evaluation:
        key = node, *self.bound.values()
        if key not in self.contracted:
            terms = []
            for direction in node.directions:
                terms.append((yield from self.scoped(node.body, {}, direction)))
            self.contracted[key] = self.space.sum(terms)
        return self.contracted[key]

    def binder(self, node: tree.Subs | tree.Integral | tree.RootSum) -> Evaluation:
        space = self.space
        if isinstance(node, tree.RootSum):
            root = root_atom(space)
            if root in self.bound.values():
                raise UnsupportedError("a RootSum inside another is not supported")
            polynomial = yield from self.scoped(node.polynomial, {node.variables[0]: root}, self.direction)
            return root_sum(
                polynomial, (yield from self.scoped(node.summand, {node.variables[1]: root}, self.direction))
            )
        (names,) = tree.binders(node)
        bound = {name: space.temporary() for name in names}
        inside = yield from self.scoped(node.body, bound, self.direction)
        if (axes := bound.keys() & self.signature.axes) and any(map(space.is_jet, space.leaves(inside))):
            if isinstance(node, tree.Subs):
                raise UnsupportedError(f"a dependent variable at another value of {min(axes)} is not local")
            raise UnsupportedError(
                f"an integral of a dependent variable over {min(axes)} is not local; for an action, pass the integrand"
            )
        if isinstance(node, tree.Subs):
            values = yield from self.each(node.values)
            return substitute(inside, {bound[name]: value for name, value in zip(names, values, strict=True)})
        lower = None if node.lower is None else (yield node.lower)
        return quadrature(inside, bound[node.variable], lower, (yield node.upper))

    def applied(self, node: tree.Apply) -> Evaluation:
        signature, text = self.signature, self.variables.text
        if node.written and node.name not in signature.dependent:
            node = node.written
        given = tuple([a.name if isinstance(a, tree.Name) and a.name not in self.bound else "" for a in node.arguments])
        name, counts = node.name, dict(zip(given, node.orders, strict=False))
        own = self.variables.arguments.get(name, given if text and set(given) == set(signature.axes) else None)
        if name in signature.dependent and given == own:
            return construct.dependent_variable(self.space, name, counts)
        if text and (jet := jet_parts(name, signature.axes, signature.dependent)) and jet[0] in signature.dependent:
            raise Ambiguity(f"{name} is a derivative of {jet[0]}, but has other arguments here", node.position)
        return construct.arbitrary(name, (yield from self.each(node.arguments)), node.orders)
