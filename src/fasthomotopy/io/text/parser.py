"""Text to a syntax tree, in linear time. Nothing is ever evaluated as Python.

This file has the operators and brackets. What follows a name is in `named`, and ∂ and ∇ are in `derivatives`.
Only plain calls recurse, so that the depth of the C stack does not grow with the nesting.
"""

from fractions import Fraction

from ...errors import UnsupportedError
from ..tree import Add, Ambiguity, Constant, Function, Name, Node, Pow, names_in, negative
from ..vocabulary import REARRANGEMENTS
from . import derivatives, marks, named, slot_operators
from .context import Context
from .cursor import CLOSERS, Cursor
from .lexer import Token, number_value
from .operands import Items, Operand, Vector, added, expression, modulus, multiplied, raised

_STARTS_FACTOR = frozenset({"number", "name", "constant", "part", "frac", "dot", "bar", "√", "∂", "∇", *CLOSERS})


class Parser(Cursor):
    def __init__(self, text: str, context: Context, offset: int = 0) -> None:
        super().__init__(text, context, offset)
        self.in_bars = False
        self.one_per_line = False
        self.right_side = False

    def single(self) -> Node:
        node = expression(self.equation())
        if self.token.kind in ",;" and self.peek().kind == "end":
            self.advance()
        self.expect("end")
        return node

    def several(self) -> list[Node]:
        """Expressions separated by commas, semicolons or line ends, or one bracketed list."""
        self.one_per_line = True
        nodes: list[Node] = []
        while self.token.kind != "end" or not nodes:
            item = self.equation()
            nodes += map(expression, item.items if isinstance(item, Items) else [item])
            if not (self.accept(",") or self.accept(";") or self.token.gap == "\n"):
                self.expect("end")
        return nodes

    def indices(self) -> list[Node]:
        """Those of an index token, such as n+1,m."""
        index = self.expect("index")
        return Parser(index.text, self.context, index.position).several()

    def equation(self) -> Operand:
        left = self.sum()
        if self.accept("="):
            self.right_side = True
            right = expression(self.sum())
            self.right_side = False
            if isinstance(left, Name):
                self.context.left_sides.append(left.name)
            left = Add([expression(left), negative(right)])
        while self.accept("//"):
            if (command := self.expect("name").text) not in REARRANGEMENTS:
                raise UnsupportedError(f"// {command} is not read")
        return left

    def line_starts_equation(self) -> bool:
        """Whether a line that begins with a sign has its own =, after one that had one too."""
        if not (self.one_per_line and self.right_side and self.depth == 0 and self.token.gap == "\n"):
            return False
        ahead = self.at + 1
        while self.tokens[ahead].kind not in ("=", "end") and self.tokens[ahead].gap != "\n":
            ahead += 1
        return self.tokens[ahead].kind == "="

    def sum(self) -> Operand:
        terms = [self.term()]
        while self.token.kind in ("+", "-") and not self.line_starts_equation():
            terms.append(self.term())
        return added(terms) if len(terms) > 1 else terms[0]

    def sign(self) -> int:
        sign = 1
        while self.token.kind in ("+", "-"):
            sign *= -1 if self.advance().kind == "-" else 1
        return sign

    def starts_factor(self) -> bool:
        if self.token.kind not in _STARTS_FACTOR and (self.token.kind != "|" or self.in_bars):
            return False
        if self.token.gap == "\n" and self.depth == 0:
            if self.one_per_line:
                return False
            raise Ambiguity("this line is not joined to the one before; add + or *", self.token.position)
        return True

    def is_cross(self) -> bool:
        return self.token.text == "times" or self.context.text[self.token.position : self.token.position + 1] == "×"

    def term(self) -> Operand:
        sign = self.sign()
        factors = [self.factor()]
        open_quotient = False
        while True:
            if self.token.kind in ("*", "/"):
                if self.is_cross() and any(isinstance(factor, Vector) for factor in factors):
                    raise Ambiguity("a cross product is not read; write each component", self.token.position)
                divide = self.advance().kind == "/"
                sign *= self.sign()
                numbers = self.tokens[self.at - 2].kind == self.token.kind == "number"
                factors.append(Pow(expression(self.factor()), -1) if divide else self.factor())
                open_quotient = divide and not (numbers and isinstance(factors[-2], int | Fraction))
            elif self.starts_factor():
                if open_quotient and not self.context.mathematica_precedence:
                    raise Ambiguity("a/b c may mean (a/b)*c or a/(b*c); add * or brackets", self.token.position)
                two_operands = self.token.kind == "number" and self.tokens[self.at - 1].kind in ("number", "name")
                if two_operands and not self.context.mathematica:
                    raise self.unexpected("an operator before the number")
                named.check_juxtaposed(self.context, factors[-1])
                factors.append(self.factor())
            else:
                return factors[0] if len(factors) == 1 and sign == 1 else multiplied(sign, factors)

    def factor(self) -> Operand:
        """A primary, with its primes, subscripts and power."""
        self.descend()
        first = self.token
        node = self.group() if first.kind in CLOSERS else self.primary()
        if self.token.kind in marks.MARKS:
            node = marks.marked(self, expression(node))
        if self.token.kind == "^":
            bare_e = first.text == "e" and self.tokens[self.at - 1] is first
            self.advance()
            exponent = (isinstance(node, Name) and named.leave_subscript(self, node)) or self.exponent()
            if isinstance(node, Name):
                node = named.after_power(self, node, exponent)
            node = raised(node, exponent, maybe_exp=bare_e)
        self.depth -= 1
        return node

    def operand(self, operator: Token) -> Operand:
        """The one factor that a prefix operator acts on."""
        bracketed, operand = self.token.kind in CLOSERS, self.factor()
        is_operator = self.token.kind in ("∂", "∇") or self.kinds(3) == ["frac", "{", "∂"]
        if not (bracketed or is_operator or self.token.gap == "\n") and self.starts_factor():
            if not isinstance(operand, Items | Vector) and not names_in(operand):
                raise Ambiguity("where does the operand end? Put it in brackets", operator.position)
            self.context.doubts.append("an operator is read as acting on the next factor alone; brackets make it sure")
        return operand

    def exponent(self) -> Node:
        if self.kinds(5) == ["{", "(", "number", ")", "}"]:
            raise Ambiguity("^{(n)} may be a power or a derivative; write ^{n} or a subscript", self.token.position)
        sign = self.sign()
        # u^2_x is u_x squared: the subscript is left for the base.
        tight = self.token.kind in ("number", "{") and self.peek().kind != "^"
        node = expression(self.tight_power() if tight else self.factor())
        return node if sign == 1 else negative(node)

    def tight_power(self) -> Operand:
        self.descend()
        node = self.group() if self.token.kind == "{" else self.primary()
        if self.accept("^"):
            node = Pow(expression(node), self.exponent())
        self.depth -= 1
        return node

    def items(self) -> list[Operand]:
        """What is inside the bracket at the cursor. x$2 is the list (x, 2), and a -> b one with that opener."""
        opener = self.advance()
        outer, self.in_bars = self.in_bars, False
        # Only a list that is the whole text may hold equations.
        equations = self.one_per_line and self.at == 1
        items: list[Operand] = []
        while not items or (self.accept(",") and self.token.kind != CLOSERS[opener.kind]):
            items.append(self.equation() if equations else self.sum())
            if self.token.kind in ("repeat", "->"):
                joint = self.advance()
                items[-1] = Items([items[-1], self.sum()], joint.position, joint.kind)
        if self.token.kind == "end":
            raise Ambiguity(f"this {opener.text!r} is never closed", opener.position)
        self.expect(CLOSERS[opener.kind])
        self.in_bars = outer
        return items

    def group(self) -> Operand:
        opener = self.token
        if self.kinds(3) == ["(", "name", "@@"]:
            return slot_operators.operator_d(self, opener)
        items = self.items()
        return items[0] if len(items) == 1 else Items(items, opener.position, opener.kind)

    def primary(self) -> Operand:
        token = self.token
        if token.kind not in _STARTS_FACTOR and token.kind not in ("|", "string"):
            raise self.unexpected("a number, a name or a bracket")
        self.advance()
        match token.kind:
            case "name":
                return named.after_name(self, token)
            case "number":
                return number_value(token.text)
            case "constant":
                return Constant(token.text)
            case "string":
                return named.quoted(self, token)
            case "frac":
                return self.fraction()
            case "dot":
                return derivatives.dotted(self.context, self.accented(), token)
            case "bar":
                return Function("conjugate", [self.accented()])
            case "part":
                return Function(
                    token.text, [expression(self.group() if self.token.kind in CLOSERS else self.operand(token))]
                )
            case "∂":
                return derivatives.partial(self, token)
            case "∇":
                return derivatives.nabla(self, token)
            case "√":
                degree = expression(self.group()) if self.token.kind == "[" else 2
                return Pow(expression(self.macro_argument()), Pow(degree, -1))
        outer, self.in_bars = self.in_bars, True
        inside = self.sum()
        self.in_bars = outer
        self.expect("|")
        return modulus(inside)

    def accented(self) -> Node:
        self.descend()
        node = self.primary() if self.token.kind in ("name", "dot", "bar") else self.macro_argument()
        self.depth -= 1
        return expression(node)

    def macro_argument(self) -> Operand:
        """A group, or one symbol: \\frac12 is a half."""
        if self.token.kind in CLOSERS:
            return self.group()
        if self.token.kind == "number" and self.tokens[self.at - 1].kind == "frac" and self.token.text[1:].isdigit():
            digits = self.token.text
            self.token = self.tokens[self.at] = self.token._replace(text=digits[1:])
            return int(digits[0])
        if self.token.kind not in ("name", "number"):
            raise self.unexpected("a bracket, a name or a number")
        token = self.advance()
        return named.name_of(self.context, token) if token.kind == "name" else number_value(token.text)

    def fraction(self) -> Operand:
        if derivatives.starts_quotient(self):
            self.advance()
            return derivatives.partial(self, self.advance(), in_fraction=True)
        return multiplied(1, [self.macro_argument(), Pow(expression(self.macro_argument()), -1)])
