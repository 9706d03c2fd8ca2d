"""What follows an operand: primes, subscripts, the star of a conjugate, and methods such as .diff(x)."""

from typing import TYPE_CHECKING

from ...errors import UnsupportedError
from ..tree import Diff, Function, Node
from ..vocabulary import REARRANGEMENTS
from .calls import DERIVATIVES, applied

if TYPE_CHECKING:
    from .parser import Parser

MARKS = frozenset({"'", "subscript", "star", "method"})


def marked(parser: "Parser", node: Node) -> Node:
    position = parser.token.position
    while parser.token.kind in MARKS:
        mark = parser.advance()
        step = None if mark.kind == "'" else mark.text, 1
        if mark.kind == "star":
            node = Function("conjugate", [node])
        elif mark.kind == "method":
            if mark.text not in DERIVATIVES and mark.text not in REARRANGEMENTS and mark.text != "conjugate":
                raise UnsupportedError(f"the method {mark.text} is not read")
            if parser.kinds(2) == ["(", ")"]:
                parser.move_to(parser.at + 2)
                node = applied(mark.text, [node], position, square=False)
            else:
                node = applied(mark.text, [node, *parser.items()], position, square=False)
        elif isinstance(node, Diff) and node.position == position:
            node.steps.append(step)
        else:
            node = Diff(node, [step], position)
    return node
