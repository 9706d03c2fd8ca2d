"""The syntax tree that every reader produces, before names have a meaning. Nodes may be shared."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction

from .._kernels.terms.atoms import AtomTable
from .._kernels.terms.poly import Poly

# Drafts only number their leaves, so they all share one empty table.
DRAFT = AtomTable(())
# In the steps of a derivative: the direction over which the nearest Contraction sums.
EACH_DIRECTION = "∇"


class Firmness(IntEnum):
    """How far the way a name was written keeps it from being read as something else. Each implies those before."""

    LOOSE = 0  # uu_x may be a product
    TYPESET = 1  # the subscript of u_{xv} is all subscript, and \gamma is no known function
    WHOLE = 2  # \mathrm{kq} is one name
    OBJECT = 3  # Symbol("E") is no number
    QUOTED = 4  # Subscript[k, "x"] is no derivative


@dataclass(slots=True, eq=False)
class Name:
    name: str
    position: int = 0
    firmness: Firmness = Firmness.LOOSE


@dataclass(slots=True, eq=False)
class Constant:
    """pi, E, I and the like, where the source leaves no doubt that the number is meant."""

    name: str


@dataclass(slots=True, eq=False)
class Add:
    terms: list["Node"]


@dataclass(slots=True, eq=False)
class Mul:
    factors: list["Node"]


@dataclass(slots=True, eq=False)
class Pow:
    base: "Node"
    exponent: "Node"
    # In text, a bare e to a symbolic power is the exponential function.
    maybe_exp: bool = False


@dataclass(slots=True, eq=False)
class Function:
    """A function of `jet.functions.ARITY`, or "conjugate", "re", "im" or "squared modulus"."""

    name: str
    arguments: list["Node"]


@dataclass(slots=True, eq=False)
class Apply:
    """An unknown function, differentiated orders[i] times in its i-th argument."""

    name: str
    arguments: list["Node"]
    orders: tuple[int, ...] = ()
    position: int = 0
    # Round brackets in text may also mean a product.
    maybe_product: bool = False
    # How many of the arguments, from the first, were written as indices: u_{n+1}(t) has one.
    indices: int = 0
    # q(1, t), where this is the q_1(t) that `names.indexed` made of it.
    written: "Apply | None" = None


@dataclass(slots=True, eq=False)
class Site:
    """A dependent variable on a lattice, with its shifts and derivatives. `names.sites` makes these."""

    name: str
    counts: dict[str, int]


@dataclass(slots=True, eq=False)
class Diff:
    """A derivative. A step's variable is None for a prime, and text for a subscript such as "2xy"."""

    body: "Node"
    steps: list[tuple["Node | str | None", int]]
    position: int = 0
    # Derivative(h(x, u), x) is a partial derivative where u is a symbol, as it is in SymPy.
    of_slot: bool = False


@dataclass(slots=True, eq=False)
class Subs:
    body: "Node"
    variables: list[str]
    values: list["Node"]


@dataclass(slots=True, eq=False)
class Integral:
    body: "Node"
    variable: str
    lower: "Node | None"
    upper: "Node"


@dataclass(slots=True, eq=False)
class RootSum:
    """The sum of `summand` over the roots of `polynomial`. Each has its own name for the root."""

    polynomial: "Node"
    summand: "Node"
    variables: tuple[str, str]


@dataclass(slots=True, eq=False)
class Contraction:
    """The sum of `body` over the space variables, as in a divergence or a scalar product of gradients."""

    body: "Node"
    directions: tuple[str, ...]


@dataclass(slots=True, eq=False)
class Flat:
    """A sum already in packed form, whose atom i stands for leaves[i]. It can be evaluated once."""

    draft: Poly
    leaves: list["Node"]


@dataclass(slots=True, eq=False)
class Ready:
    """An expression of another space, with the names that it takes in this one."""

    poly: Poly
    names: dict[str, str]


Leaf = int | Fraction | Name | Constant | Site | Ready
Node = Leaf | Add | Mul | Pow | Function | Apply | Diff | Subs | Integral | RootSum | Contraction | Flat


def negative(node: Node) -> Node:
    return -node if isinstance(node, int | Fraction) else Mul([-1, node])


def children(node: Node) -> list[Node]:
    # The commonest kinds go first, since a pattern costs several times what such a test does.
    if type(node) is Flat:
        return node.leaves
    if type(node) is Pow:
        return [node.base, node.exponent]
    if type(node) is Function or type(node) is Apply:
        return node.arguments
    if type(node) in (Name, int, Fraction):
        return []
    match node:
        case Add():
            return node.terms
        case Mul():
            return node.factors
        case Diff() | Contraction():
            return [node.body]
        case RootSum():
            return [node.polynomial, node.summand]
        case Subs():
            return [node.body, *node.values]
        case Integral():
            return [node.body, node.upper] + ([] if node.lower is None else [node.lower])
    return []


def binders(node: Subs | Integral | RootSum) -> list[list[str]]:
    """The names that are bound in each of the first children."""
    if isinstance(node, RootSum):
        return [[name] for name in node.variables]
    return [node.variables if isinstance(node, Subs) else [node.variable]]


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it."""
    pending, seen = [node], set()
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            yield node
            pending += children(node)


def names_in(node: Node) -> set[str]:
    return {inner.name for inner in walk(node) if isinstance(inner, Name | Apply | Site)}


def copy_of(groups: list[list[Node]]) -> list[list[Node]]:
    """Trees that can be changed in place without harm to these. They share the drafts, so only one is evaluated."""
    copies = {node: copy(node) for group in groups for root in group for node in walk(root)}
    for node in copies.values():
        for name in ("terms", "factors", "arguments", "leaves"):
            if hasattr(node, name):
                setattr(node, name, list(getattr(node, name)))
    new = [list(group) for group in groups]
    for group in new:
        replace_all(group, lambda node: copies.get(node, node))
    return new


def replace_all(nodes: list[Node], new: Callable[[Node], Node]) -> None:
    """Puts new(node) in the place of every node, from the top down."""
    for node in walk(Add(nodes)):
        match node:
            case Contraction():
                node.body = new(node.body)
            case RootSum():
                node.polynomial, node.summand = new(node.polynomial), new(node.summand)
            case Pow():
                node.base, node.exponent = new(node.base), new(node.exponent)
            case Diff():
                node.body = new(node.body)
                node.steps = [(x if x is None or isinstance(x, str) else new(x), count) for x, count in node.steps]
            case Subs():
                node.body, *node.values = map(new, children(node))
            case Integral():
                node.body, node.upper = new(node.body), new(node.upper)
                node.lower = None if node.lower is None else new(node.lower)
            case _:
                children(node)[:] = map(new, children(node))


class Ambiguity(Exception):
    """A fault at a place in the source. The reader turns it into a ParseError or an InputError."""

    def __init__(self, cause: str, position: int) -> None:
        self.cause, self.position = cause, position
