"""What the parser holds that is not yet an expression: lists, matrices, operators, and the vectors that ∇ makes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from ..._limits import check
from ..tree import Add, Ambiguity, Contraction, Function, Mul, Node, Pow, negative


@dataclass(slots=True, eq=False)
class Items:
    """A bracketed list, such as {x, 2}."""

    items: Sequence["Operand"]
    position: int
    opener: str = "{"


@dataclass(slots=True, eq=False)
class Vector:
    """One expression for all components, in which derivatives go along `tree.EACH_DIRECTION`."""

    component: Node
    directions: tuple[str, ...]
    position: int

    def like(self, component: Node) -> "Vector":
        return Vector(component, self.directions, self.position)


@dataclass(slots=True, eq=False)
class Matrix:
    rows: Sequence[Sequence["Operand"]]
    position: int

    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    def transposed(self) -> "Matrix":
        return Matrix(list(zip(*self.rows, strict=True)), self.position)


@dataclass(slots=True, eq=False)
class Operator:
    """One that waits for its operand, as 1 - ∂_x² does. Applying it makes about `size` nodes."""

    apply: Callable[["Operand"], "Operand"]
    position: int
    size: int = 1


Operand = Node | Items | Vector | Matrix | Operator
_NO_EXPRESSIONS = {
    Items: "a list cannot stand in an expression",
    Vector: "this ∇ leaves a vector where a scalar is needed; write each component",
    Matrix: "a matrix stands where a scalar is needed",
    Operator: "this operator has nothing to act on",
}


def expression(item: Operand) -> Node:
    if isinstance(item, Items | Vector | Matrix | Operator):
        raise Ambiguity(_NO_EXPRESSIONS[type(item)], item.position)
    return item


def entries(item: Operand) -> list[Node]:
    """Of a list or a matrix; an expression is its own."""
    if isinstance(item, Items):
        return [
            node
            for inner in item.items
            for node in (entries(inner) if isinstance(inner, Matrix) else [expression(inner)])
        ]
    return [expression(entry) for row in item.rows for entry in row] if isinstance(item, Matrix) else [expression(item)]


def column(item: Operand) -> Operand:
    """A list as a vector."""
    return Matrix([[entry] for entry in item.items], item.position) if isinstance(item, Items) else item


def equated(left: Operand, right: Operand) -> Operand:
    if isinstance(left, Items | Matrix) and isinstance(right, Items | Matrix):
        left, right = column(left), column(right)
    if isinstance(left, Matrix) and type(right) is int and right == 0:
        return left
    return added([left, multiplied(-1, [right])])


def mapped(change: Callable[[Node], Node], item: Operand) -> Operand:
    """Under a linear operator, such as a derivative."""
    match item:
        case Vector():
            return item.like(change(item.component))
        case Matrix(rows, position):
            return Matrix([[mapped(change, entry) for entry in row] for row in rows], position)
    return acting(lambda operand: change(expression(operand)) if _is_scalar(operand) else mapped(change, operand), item)


def _is_scalar(item: Operand) -> bool:
    return not isinstance(item, Vector | Matrix)


def acting(operation: Callable[[Operand], Operand], item: Operand, size: int = 1) -> Operand:
    """The operation on the item; on an operator, their composition."""
    if not isinstance(item, Operator):
        return operation(item)
    check("order", size + item.size)
    return Operator(lambda operand: operation(item.apply(operand)), item.position, size + item.size)


def applied_to(factor: Operand, operand: Operand) -> Operand:
    return (
        acting(factor.apply, operand, factor.size) if isinstance(factor, Operator) else multiplied(1, [factor, operand])
    )


def added(terms: list[Operand]) -> Operand:
    special = next((term for term in terms if isinstance(term, Vector | Matrix | Operator)), None)
    if operators := [term for term in terms if isinstance(term, Operator)] if special else []:
        size = sum(operator.size for operator in operators)
        return Operator(
            lambda operand: added([applied_to(term, operand) for term in terms]), operators[0].position, size
        )
    if isinstance(special, Matrix):
        matrices = [term for term in terms if isinstance(term, Matrix) and term.shape() == special.shape()]
        if len(matrices) < len(terms):
            raise Ambiguity("the terms beside this matrix do not have its shape", special.position)
        rows = zip(*(matrix.rows for matrix in matrices), strict=True)
        return Matrix([[added(list(cell)) for cell in zip(*row, strict=True)] for row in rows], special.position)
    vectors = [term for term in terms if isinstance(term, Vector)] if special else []
    if len(vectors) == len(terms):
        return vectors[0].like(Add([vector.component for vector in vectors]))
    return Add([expression(term) for term in terms])


def multiplied(sign: int, factors: list[Operand]) -> Operand:
    """Two vectors give their scalar product."""
    special = [factor for factor in factors if isinstance(factor, Vector | Matrix | Operator)]
    nodes = [expression(factor) for factor in factors if not isinstance(factor, Vector | Matrix | Operator)]
    if not special:
        return Mul(nodes) if sign == 1 else negative(nodes[0]) if len(nodes) == 1 else Mul([-1, *nodes])
    if isinstance(last := special[-1], Operator):
        after = factors[factors.index(last) + 1 :]
        if any(isinstance(other, Operator) for other in special[:-1]) or not all(map(_is_divisor, after)):
            raise Ambiguity("put what this operator acts on in brackets", last.position)
        return acting(lambda operand: multiplied(sign, [*nodes, *special[:-1], operand]), last)
    if matrices := [factor for factor in special if isinstance(factor, Matrix)]:
        for other in special:
            if not isinstance(other, Matrix):
                expression(other)
        product = reduce(_matrix_product, matrices)
        return Matrix([[multiplied(sign, [*nodes, entry]) for entry in row] for row in product.rows], product.position)
    vectors = [factor if isinstance(factor, Vector) else expression(factor) for factor in special]
    match vectors:
        case [Vector() as vector]:
            return vector.like(Mul([sign, *nodes, vector.component]))
        case [Vector(first, directions), Vector(second)]:
            return Mul([sign, *nodes, Contraction(Mul([first, second]), directions)])
    raise Ambiguity("a product of three vectors needs brackets", special[2].position)


def _is_divisor(factor: Operand) -> bool:
    return isinstance(factor, Pow) and type(factor.exponent) is int and factor.exponent == -1


def _matrix_product(left: Matrix, right: Matrix) -> Matrix:
    if left.shape()[1] != right.shape()[0]:
        raise Ambiguity("the shapes of these matrices do not fit", right.position)
    columns = right.transposed().rows
    return Matrix([[added(list(map(applied_to, row, other))) for other in columns] for row in left.rows], left.position)


def raised(base: Operand, exponent: Node, *, maybe_exp: bool = False) -> Operand:
    if isinstance(base, Vector) and isinstance(exponent, int) and exponent % 2 == 0:
        return Pow(Contraction(Pow(base.component, 2), base.directions), exponent // 2)
    if isinstance(base, Operator):
        if not isinstance(exponent, int) or exponent < 1:
            raise Ambiguity("an inverse or a fractional power of an operator is not local", base.position)
        check("order", size := base.size * exponent)
        return Operator(
            lambda operand: reduce(lambda f, _: base.apply(f), range(exponent), operand), base.position, size
        )
    return Pow(expression(base), exponent, maybe_exp)


def modulus(item: Operand) -> Node:
    if isinstance(item, Vector):
        return Function("sqrt", [Contraction(Function("squared modulus", [item.component]), item.directions)])
    return Function("Abs", [expression(item)])
