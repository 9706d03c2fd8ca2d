"""What follows an operand: primes, subscripts, the star of a conjugate, a point, and methods such as .diff(x)."""

from ...errors import UnsupportedError
from ..tree import Ambiguity, Apply, Diff, Function, Name, Node, Subs, replace_all
from ..vocabulary import REARRANGEMENTS
from . import packages
from .calls import DERIVATIVES, applied
from .cursor import Grammar
from .derivatives import derivative
from .lexer import Token
from .operands import Matrix, Operand, column, expression
from .signs import VALUES

MARKS = frozenset({"'", "subscript", "star", "method", "attribute", VALUES[0]})


def innermost(node: Operand) -> Operand:
    """What is under the dots, primes and bars of one letter."""
    while isinstance(node, Diff) or (isinstance(node, Function) and node.name == "conjugate"):
        node = node.body if isinstance(node, Diff) else node.arguments[0]
    return node


def with_innermost(node: Node, new: Node) -> Node:
    """In place, if there is anything around it."""
    old, nodes = innermost(node), [node]
    if old is node or old is new:
        return new if old is node else node
    replace_all(nodes, lambda inner: new if inner is old else inner)
    return nodes[0]


def marked(parser: Grammar, node: Operand) -> Operand:
    position = parser.token.position
    while parser.token.kind in MARKS:
        mark = parser.advance()
        step = None if mark.kind == "'" else mark.text, 1
        if mark.kind == "star":
            node = Function("conjugate", [expression(node)])
        elif mark.kind == "method":
            node = _method(parser, expression(node), mark)
        elif mark.kind == "attribute":
            node = packages.attribute(parser.context, node, mark)
        elif mark.kind == VALUES[0]:
            node = _at_values(parser, expression(node))
        elif mark.text.isdigit() and isinstance(name := innermost(node), Name):
            name.name += f"_{mark.text}"  # q'_1 is q_1'
        elif isinstance(node, Diff) and node.position == position:
            node.steps.append(step)
        elif mark.kind == "'" and isinstance(column(node), Matrix) and not isinstance(node, Matrix):
            raise Ambiguity("a prime on a list may be a transpose or a derivative", mark.position)
        else:
            node = derivative(column(node), [step], position)
    has_argument = parser.is_at("(") and parser.peek().text in parser.context.axes() and parser.peek(2).kind == ")"
    if has_argument and isinstance(node, Diff) and isinstance(name := innermost(node), Name):  # q'_1(t)
        node = with_innermost(node, Apply(name.name, [expression(parser.group())], (), name.position))
    return node


def _method(parser: Grammar, node: Node, mark: Token) -> Operand:
    if mark.text == "dx":
        return packages.along(parser.context, node, parser.items(), mark)
    if mark.text not in DERIVATIVES and mark.text not in REARRANGEMENTS and mark.text != "conjugate":
        raise UnsupportedError(f"the method {mark.text} is not read")
    if parser.kinds(2) == ["(", ")"]:
        parser.move_to(parser.at + 2)
        return applied(mark.text, [node], mark.position, square=False)
    return applied(mark.text, [node, *parser.items()], mark.position, square=False)


def _at_values(parser: Grammar, body: Node) -> Node:
    """After the bar of \\left. f \\right|_{s=u}."""
    variables, values = list[str](), list[Node]()
    while not variables or parser.accept(","):
        variables.append(parser.expect("name").text)
        parser.expect("=")
        values.append(expression(parser.sum()))
    parser.expect(VALUES[1])
    return Subs(body, variables, values)
