"""What is settled before the names are read: by the caller, by convention, and by the lattice."""

from dataclasses import dataclass, field
from fractions import Fraction

DEFAULT_AXES = ("x", "y", "z", "t")
DEFAULT_DEPENDENT = ("u", "v", "w")
INDEX_LETTERS = frozenset("ijklmn")

Arguments = tuple[str, ...]


@dataclass(slots=True)
class Declared:
    """What the caller said. None leaves it to be read from the expressions."""

    independent: tuple[str, ...] | None = None
    dependent: tuple[str, ...] | None = None
    complex: tuple[str, ...] | None = None
    discrete: tuple[str, ...] | None = None
    # Discrete, whether or not the others are left to be read.
    stepping: tuple[str, ...] = ()
    arguments: dict[str, Arguments] = field(default_factory=dict)
    # For equations: joins the independent variables, last.
    time: str | None = None
    # For a vector: how many independent variables there must be.
    components: int | None = None
    # How many equations there are, if the input is a system.
    equations: int | None = None
    # Dependent variables that are jet symbols, even beside applied functions.
    symbols: tuple[str, ...] = ()
    # Dependent variables that are directions of the others, and so complex if any of those is.
    directions: tuple[str, ...] = ()

    def axes(self) -> tuple[str, ...]:
        return (*(self.independent or ()), *([self.time] if self.time else ()), *(self.discrete or ()), *self.stepping)

    def functions(self) -> tuple[str, ...]:
        return self.dependent if self.dependent is not None else self.complex or ()

    def names(self) -> set[str]:
        return {*self.axes(), *(self.dependent or ()), *(self.complex or ())}


@dataclass(slots=True)
class Lattice:
    """The discrete variables, and the dependent variables that were written with sites."""

    discrete: tuple[str, ...] = ()
    # Discrete and continuous, in the order in which they were written.
    axes: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()
    # Of the fields that depend on nothing but the arguments written.
    arguments: dict[str, Arguments] = field(default_factory=dict)
    # The functions of the sites that are no dependent variables.
    coefficients: frozenset[str] = frozenset()
    # As in `Signature`.
    offsets: dict[str, dict[str, Fraction]] = field(default_factory=dict)
    # Names such as u_nv_n, which must be cut into these pieces and read again.
    splits: dict[str, list[str]] = field(default_factory=dict)
