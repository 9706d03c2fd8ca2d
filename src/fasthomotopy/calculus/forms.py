"""The operations that the expanded and the nested form share, so that an algorithm is written once for both."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..algebra.zero import nested as nested_zero
from ..algebra.zero.zero_test import is_zero
from ..circuit.graph import CALL, ONE, ZERO, Circuit
from ..circuit.nested import Nested
from ..jet import differentiate
from ..jet.conjugation import conjugate
from ..jet.instantiate import functions_in
from ..jet.powers import product
from ..jet.shifts import shift
from ..jet.space import Space
from . import operators
from .invert import invert
from .nested import exactness
from .nested import invert as nested_inversion
from .rounding import corrected

# The reverse sweep doubles the depth of a graph, and SymEngine compares equal parts in time exponential in that. With
# up to so many jets, a forward sweep for each gives an answer of about the same size.
FEW_JETS = 8

# Both have +, -, `scaled`, `space`, and are false if they are plainly 0.
Value = TypeVar("Value", Poly, Nested)


class Form(ABC, Generic[Value]):
    """Wherever they occur, `digits` are those of any floats in the input."""

    def __init__(self, space: Space) -> None:
        self.space = space

    @abstractmethod
    def lifted(self, f: Poly) -> Value:
        """A small expression, such as a jet or a number, in this form."""

    @abstractmethod
    def sum(self, values: Iterable[Value]) -> Value: ...

    @abstractmethod
    def product(self, first: Value, second: Value) -> Value: ...

    @abstractmethod
    def leaves(self, *values: Value) -> Iterable[int]: ...

    @abstractmethod
    def functions(self, *values: Value) -> dict[str, Value]:
        """The arbitrary functions by name, each as it first occurs but without its derivatives."""

    @abstractmethod
    def derivative(self, f: Value, axis: int, times: int = 1) -> Value:
        """The total derivative; along a discrete axis, the forward difference."""

    @abstractmethod
    def shift(self, f: Value, steps: Mapping[str, int]) -> Value: ...

    @abstractmethod
    def gradient(self, f: Value, *, shallow: bool = False) -> dict[int, Value]:
        """The partial derivative by each jet. `shallow` ones are better for a caller who will differentiate them."""

    @abstractmethod
    def derivation(self, images: Mapping[int, Value]) -> Callable[[Value], Value]:
        """The one that sends these leaves to their images, and all others to 0."""

    @abstractmethod
    def conjugate(self, f: Value) -> Value: ...

    @abstractmethod
    def is_zero(self, f: Value, digits: int | None = None) -> bool: ...

    @abstractmethod
    def is_exact(self, f: Value, digits: int | None = None) -> bool: ...

    @abstractmethod
    def invert(self, f: Value, digits: int | None = None) -> list[Value]: ...

    @abstractmethod
    def without_zeros(self, values: Sequence[Value]) -> list[Value]:
        """With a plain 0 for each value whose terms would cancel if it were expanded."""

    @abstractmethod
    def simplified(self, values: Sequence[Value]) -> list[Value]: ...

    def divergence(self, vector: Sequence[Value]) -> Value:
        return self.sum([self.derivative(part, axis) for axis, part in enumerate(vector)])

    def dot(self, first: Iterable[Value], second: Iterable[Value]) -> Value:
        return self.sum([self.product(a, b) for a, b in zip(first, second, strict=True)])


class ExpandedForm(Form[Poly]):
    def lifted(self, f: Poly) -> Poly:
        return f

    def sum(self, values: Iterable[Poly]) -> Poly:
        return self.space.sum(values)

    def product(self, first: Poly, second: Poly) -> Poly:
        return product(first, second)

    def leaves(self, *values: Poly) -> Iterable[int]:
        return self.space.leaves(*values)

    def functions(self, *values: Poly) -> dict[str, Poly]:
        return functions_in(*values)

    def derivative(self, f: Poly, axis: int, times: int = 1) -> Poly:
        return differentiate.total_derivative(f, axis, times)

    def shift(self, f: Poly, steps: Mapping[str, int]) -> Poly:
        return shift(f, steps)

    def gradient(self, f: Poly, *, shallow: bool = False) -> dict[int, Poly]:
        return {leaf: differentiate.partial(f, leaf) for leaf in self.space.leaves(f) if self.space.is_jet(leaf)}

    def derivation(self, images: Mapping[int, Poly]) -> Callable[[Poly], Poly]:
        return differentiate.Derivation(self.space, images)

    def conjugate(self, f: Poly) -> Poly:
        return conjugate(f)

    def is_zero(self, f: Poly, digits: int | None = None) -> bool:
        return is_zero(f)

    def is_exact(self, f: Poly, digits: int | None = None) -> bool:
        return operators.is_exact(corrected(f, digits) if digits else f)

    def invert(self, f: Poly, digits: int | None = None) -> list[Poly]:
        return invert(corrected(f, digits) if digits else f)

    def without_zeros(self, values: Sequence[Poly]) -> list[Poly]:
        return list(values)

    def simplified(self, values: Sequence[Poly]) -> list[Poly]:
        return list(map(simplified, values))


class NestedForm(Form[Nested]):
    def __init__(self, circuit: Circuit) -> None:
        super().__init__(circuit.space)
        self.circuit = circuit

    def of(self, node: int) -> Nested:
        return Nested(self.circuit, node)

    def lifted(self, f: Poly) -> Nested:
        return self.of(self.circuit.lifted(f))

    def sum(self, values: Iterable[Nested]) -> Nested:
        return self.of(self.circuit.sum([(f.node, 1) for f in values]))

    def product(self, first: Nested, second: Nested) -> Nested:
        return self.of(self.circuit.multiply(first.node, second.node))

    def leaves(self, *values: Nested) -> Iterable[int]:
        return self.circuit.atoms(*[f.node for f in values])

    def functions(self, *values: Nested) -> dict[str, Nested]:
        circuit, found = self.circuit, dict[str, Nested]()
        for node in circuit.below([f.node for f in values], CALL):
            if (head := circuit.function_of(node)).orders is not None and head.name not in found:
                found[head.name] = self.of(circuit.unknown_function(head.name, circuit.children(node)))
        return found

    def derivative(self, f: Nested, axis: int, times: int = 1) -> Nested:
        node = f.node
        for _ in range(times):
            node = self.circuit.derivative(node, self.space.signature.independent[axis])
        return self.of(node)

    def shift(self, f: Nested, steps: Mapping[str, int]) -> Nested:
        return self.of(self.circuit.shifted(f.node, steps))

    def gradient(self, f: Nested, *, shallow: bool = False) -> dict[int, Nested]:
        circuit = self.circuit
        if shallow and len(jets := list(filter(self.space.is_jet, circuit.atoms(f.node)))) <= FEW_JETS:
            return {jet: self.of(circuit.derivation({jet: ONE})(f.node)) for jet in jets}
        return {atom: self.of(slope) for atom, slope in exactness.partial_derivatives(self.circuit, f.node).items()}

    def derivation(self, images: Mapping[int, Nested]) -> Callable[[Nested], Nested]:
        derive = self.circuit.derivation({atom: image.node for atom, image in images.items()})
        return lambda f: self.of(derive(f.node))

    def conjugate(self, f: Nested) -> Nested:
        return self.of(self.circuit.conjugate(f.node))

    def is_zero(self, f: Nested, digits: int | None = None) -> bool:
        return nested_zero.is_zero(self.circuit, f.node, digits)

    def is_exact(self, f: Nested, digits: int | None = None) -> bool:
        return exactness.is_exact(self.circuit, f.node, digits)

    def invert(self, f: Nested, digits: int | None = None) -> list[Nested]:
        return list(map(self.of, nested_inversion.invert(self.circuit, f.node, digits)))

    def lowered(self, f: Nested, digits: int | None = None) -> tuple[list[Nested], Nested]:
        """F and f - Div F, which lacks the derivatives of highest order. Raises OnlyExpanded if no such F is found."""
        flux, rest = nested_inversion.lowered(self.circuit, f.node, digits)
        return list(map(self.of, flux)), self.of(rest)

    def without_zeros(self, values: Sequence[Nested]) -> list[Nested]:
        zeros = nested_zero.plain_zeros(self.circuit, [f.node for f in values])
        return [self.of(ZERO) if is_plain_zero else f for f, is_plain_zero in zip(values, zeros, strict=True)]

    def simplified(self, values: Sequence[Nested]) -> list[Nested]:
        return self.without_zeros(values)


def form_of(f: Value) -> Form[Value]:
    form: Any = NestedForm(f.circuit) if isinstance(f, Nested) else ExpandedForm(f.space)
    return form  # type: ignore[no-any-return]
