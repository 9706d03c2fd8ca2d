"""The syntax tree that every reader produces, before names have a meaning."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from .._kernels.atoms import AtomTable
from .._kernels.poly import Poly

# Drafts only number their leaves, so they all share one empty table.
DRAFT = AtomTable(())


@dataclass(slots=True)
class Name:
    name: str
    position: int = 0


@dataclass(slots=True)
class Constant:
    """pi, E, I and the like, where the source leaves no doubt that the number is meant."""

    name: str


@dataclass(slots=True)
class Add:
    terms: list["Node"]


@dataclass(slots=True)
class Mul:
    factors: list["Node"]


@dataclass(slots=True)
class Pow:
    base: "Node"
    exponent: "Node"
    # In text, a bare e to a symbolic power is the exponential function.
    maybe_exp: bool = False


@dataclass(slots=True)
class Function:
    """A function of `jet.functions.ARITY`, or one of `vocabulary.COMPLEX_PARTS`."""

    name: str
    arguments: list["Node"]


@dataclass(slots=True)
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


@dataclass(slots=True)
class Site:
    """A dependent variable on a lattice, with its shifts and derivatives. `names.sites` makes these."""

    name: str
    counts: dict[str, int]


@dataclass(slots=True)
class Diff:
    """A derivative. A step's variable is None for a prime, and text for a subscript such as "2xy"."""

    body: "Node"
    steps: list[tuple["Node | str | None", int]]
    position: int = 0
    # Derivative(h(x, u), x) is a partial derivative where u is a symbol, as it is in SymPy.
    of_slot: bool = False


@dataclass(slots=True)
class Subs:
    body: "Node"
    variables: list[str]
    values: list["Node"]


@dataclass(slots=True)
class Integral:
    body: "Node"
    variable: str
    lower: "Node | None"
    upper: "Node"


@dataclass(slots=True)
class Flat:
    """A sum already in packed form, whose atom i stands for leaves[i]. It can be evaluated once."""

    draft: Poly
    leaves: list["Node"]


@dataclass(slots=True)
class Ready:
    """An expression of another space, with the names that it takes in this one."""

    poly: Poly
    names: dict[str, str]


Leaf = int | Fraction | Name | Constant | Site | Ready
Node = Leaf | Add | Mul | Pow | Function | Apply | Diff | Subs | Integral | Flat


def negative(node: Node) -> Node:
    return -node if isinstance(node, int | Fraction) else Mul([-1, node])


def children(node: Node) -> list[Node]:
    match node:
        case Add():
            return node.terms
        case Mul():
            return node.factors
        case Pow():
            return [node.base, node.exponent]
        case Function() | Apply():
            return node.arguments
        case Diff():
            return [node.body]
        case Subs():
            return [node.body, *node.values]
        case Integral():
            return [node.body, node.upper] + ([] if node.lower is None else [node.lower])
        case Flat():
            return node.leaves
    return []


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it."""
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending += children(node)


def replace_all(nodes: list[Node], new: Callable[[Node], Node]) -> None:
    """Puts new(node) in the place of every node, from the top down."""
    pending: list[Node] = [Add(nodes)]
    while pending:
        match node := pending.pop():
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
        pending += children(node)


class Ambiguity(Exception):
    """A fault at a place in the source. The reader turns it into a ParseError or an InputError."""

    def __init__(self, cause: str, position: int) -> None:
        self.cause, self.position = cause, position
