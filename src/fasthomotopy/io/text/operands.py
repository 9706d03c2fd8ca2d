"""What the parser holds that is not yet an expression: lists, and the vectors that ∇ makes."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..tree import Add, Ambiguity, Contraction, Function, Mul, Node, Pow, negative


@dataclass(slots=True)
class Items:
    """A bracketed list, such as {x, 2}."""

    items: Sequence["Operand"]
    position: int
    opener: str = "{"


@dataclass(slots=True)
class Vector:
    """One expression for all components, in which derivatives go along `tree.EACH_DIRECTION`."""

    component: Node
    directions: tuple[str, ...]
    position: int

    def like(self, component: Node) -> "Vector":
        return Vector(component, self.directions, self.position)


Operand = Node | Items | Vector


def expression(item: Operand) -> Node:
    if isinstance(item, Items):
        raise Ambiguity("a list cannot stand in an expression", item.position)
    if isinstance(item, Vector):
        raise Ambiguity("this ∇ leaves a vector where a scalar is needed; write each component", item.position)
    return item


def added(terms: list[Operand]) -> Operand:
    vectors = [term for term in terms if isinstance(term, Vector)]
    if len(vectors) == len(terms):
        return vectors[0].like(Add([vector.component for vector in vectors]))
    return Add([expression(term) for term in terms])


def multiplied(sign: int, factors: list[Operand]) -> Operand:
    """Two vectors give their scalar product."""
    vectors = [factor for factor in factors if isinstance(factor, Vector)]
    nodes = [expression(factor) for factor in factors if not isinstance(factor, Vector)]
    if len(vectors) > 2:
        raise Ambiguity("a product of three vectors needs brackets", vectors[2].position)
    if len(vectors) == 2:
        nodes.append(Contraction(Mul([vector.component for vector in vectors]), vectors[0].directions))
    elif vectors:
        return vectors[0].like(Mul([sign, *nodes, vectors[0].component]))
    if sign == 1:
        return Mul(nodes)
    return negative(nodes[0]) if len(nodes) == 1 else Mul([-1, *nodes])


def raised(base: Operand, exponent: Node, *, maybe_exp: bool = False) -> Node:
    if isinstance(base, Vector) and isinstance(exponent, int) and exponent % 2 == 0:
        return Pow(Contraction(Pow(base.component, 2), base.directions), exponent // 2)
    return Pow(expression(base), exponent, maybe_exp)


def modulus(item: Operand) -> Node:
    if isinstance(item, Vector):
        return Function("sqrt", [Contraction(Function("squared modulus", [item.component]), item.directions)])
    return Function("Abs", [expression(item)])
