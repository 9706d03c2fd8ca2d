"""The syntax tree that every reader produces, before names have a meaning."""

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
    """A function of `jet.functions.ARITY`."""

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


Node = int | Fraction | Name | Constant | Add | Mul | Pow | Function | Apply | Diff | Subs | Integral | Flat | Ready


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


class Ambiguity(Exception):
    """A fault at a place in the source. The reader turns it into a ParseError or an InputError."""

    def __init__(self, cause: str, position: int) -> None:
        self.cause, self.position = cause, position
