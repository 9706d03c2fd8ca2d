"""Text to a syntax tree, in linear time. Nothing is ever evaluated as Python.

This file has the operators and brackets. What follows a name is in `named`, and ∂ and ∇ are in `derivatives`.
Only plain calls recurse, so that the depth of the C stack does not grow with the nesting.
"""

from fractions import Fraction

from ...errors import UnsupportedError
from ..tree import Ambiguity, Constant, Function, Name, Node, Pow, names_in, negative
from ..vocabulary import REARRANGEMENTS
from . import derivatives, integrals, marks, named, packages, powers, slot_operators
from .context import Context
from .cursor import CLOSERS, Grammar
from .definitions import Statement, resolved
from .lexer import Token, number_value
from .operands import (
    Items,
    Matrix,
    Operand,
    Operator,
    Vector,
    added,
    applied_to,
    column,
    equated,
    expression,
    modulus,
    multiplied,
    raised,
)
from .signs import ARGUMENTS, DEFINES, MATRIX

_STARTS_FACTOR = frozenset({"number", "name", "constant", "part", "frac", "dot", "bar", "√", "∂", "∇", *CLOSERS})
_STARTS_FACTOR |= {"dv", MATRIX[0], *integrals.SIGNS}
_EQUALS = ("=", DEFINES)


class Parser(Grammar):
    def __init__(self, text: str, context: Context, offset: int = 0) -> None:
        super().__init__(text, context, offset)
        self.one_per_line = False
        self.right_side = False
        self.has_integrals = False
        # How many operators have acted on a factor that had no brackets.
        self.loose_operands = 0

    def single(self) -> Node:
        """One expression, and any definitions that it needs."""
        self.one_per_line = sum(token.kind in _EQUALS for token in self.tokens) > 1 or (
            self.peek().kind in _EQUALS and self.token.text[:1] == "_"
        )
        statements, starts = self.statements()
        nodes = resolved(statements, self.context, single=True)
        if len(nodes) != 1 or any(isinstance(statement.left, Items) for statement in statements):
            if len(statements) == 1:
                expression(statements[0].left)
            raise Ambiguity("expected one expression, found several", starts[len(starts) > 1])
        return nodes[0]

    def several(self) -> list[Node]:
        """Expressions separated by commas, semicolons or line ends, or one bracketed list."""
        self.one_per_line = True
        return resolved(self.statements()[0], self.context)

    def statements(self) -> tuple[list[Statement], list[int]]:
        """And where each starts."""
        if self.token.kind == "end":
            raise Ambiguity("found the end of the text before any formula", self.token.position)
        statements, starts = list[Statement](), list[int]()
        while self.token.kind != "end":
            starts.append(self.token.position)
            statements.append(self.statement())
            if not (self.accept(",") or self.accept(";") or (self.one_per_line and self.token.gap == "\n")):
                self.expect("end")
        return statements, starts

    def statement(self) -> Statement:
        sides, signs = [self.sum()], list[Token]()
        while self.token.kind in _EQUALS:
            signs.append(self.advance())
            self.right_side = True
            sides.append(self.sum())
            self.right_side = False
        while self.accept("//"):
            if (command := self.expect("name").text) not in REARRANGEMENTS:
                raise UnsupportedError(f"// {command} is not read")
        if len(signs) < 2:
            return Statement(sides[0], sides[1] if signs else None, bool(signs) and signs[0].kind == DEFINES)
        # eq := a = b names an equation, and so does eq = a == b.
        if len(signs) > 2 or not isinstance(sides[0], Name) or signs[0].text == signs[1].text:
            raise Ambiguity("a chain of equalities is not read; write one equation for each", signs[1].position)
        return Statement(sides[0], equated(sides[1], sides[2]), True)

    def indices(self) -> list[Node]:
        """Those of an index token, such as n+1,m."""
        index = self.expect("index")
        return Parser(index.text, self.context, index.position).several()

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
        """A primary, with its primes, subscripts and power; or an operator in brackets, with its operand."""
        self.descend()
        first, loose = self.token, self.loose_operands
        node = self.group() if first.kind in CLOSERS else self.primary()
        if first.kind in CLOSERS and not isinstance(node, Operator):
            self.loose_operands = loose
        if isinstance(node, Items | Matrix) and self.transposes():
            node = node.transposed() if isinstance(node, Matrix) else column(node)
        if self.token.kind in marks.MARKS:
            node = marks.marked(self, node)
        if self.kinds(3) == ["[", "number", "]"] and not self.token.gap and self.tokens[self.at - 1].kind == ")":
            if not isinstance(node, Vector):
                raise Ambiguity("an entry of a list is not read; write it out", self.token.position)
            node = packages.component(node, self.group(), first.position)
        if self.token.kind == "^":
            node = self.power(node, first)
        if isinstance(node, Operator) and self.token.gap != "\n" and (self.accept("*") or self.starts_factor()):
            if self.loose_operands > loose:
                raise Ambiguity("in an operator, ∂ u may mean u_x or a composition; write (∂ u) or u_x", first.position)
            node = applied_to(node, self.operand(first))
        self.depth -= 1
        return node

    def transposes(self) -> bool:
        """Skips a ^T."""
        braced = self.peek().kind == "{"
        if self.token.kind != "^" or self.peek(1 + braced).text not in ("T", "top"):
            return False
        self.skip(2 + braced)
        return not braced or bool(self.expect("}"))

    def power(self, base: Operand, first: Token) -> Operand:
        bare_e = first.text == "e" and self.tokens[self.at - 1] is first
        name = marks.innermost(base) if first.kind in ("name", "dot", "bar") else None
        self.advance()
        if not isinstance(name, Name):
            return raised(base, self.exponent(), maybe_exp=bare_e)
        if name is base and (derivative := powers.raised_order(self, name)):
            return derivative
        exponent = powers.letter_exponent(self, name) or self.exponent()
        base = marks.with_innermost(expression(base), powers.after_power(self, name, exponent))
        return raised(base, exponent, maybe_exp=bare_e)

    def operand(self, operator: Token) -> Operand:
        """The one factor that a prefix operator acts on. Where none follows, it stays an operator."""
        if self.token.kind in ("+", "-", ")", "]", "}", ",", ";", "/", MATRIX[1]) and self.depth > 1:
            return Operator(lambda operand: operand, operator.position)
        bracketed, operand = self.token.kind in (*CLOSERS, MATRIX[0]), self.factor()
        self.loose_operands += not (bracketed or isinstance(operand, Operator))
        is_operator = self.token.kind in ("∂", "∇", "dv") or self.kinds(3) == ["frac", "{", "∂"]
        is_operator |= self.kinds(4) == ["(", "frac", "{", "∂"] and ARGUMENTS[0] in self.context.text
        if not (bracketed or is_operator or self.token.gap == "\n") and self.starts_factor():
            is_number = not isinstance(operand, Items | Vector | Matrix | Operator) and not names_in(operand)
            # SymPy prints the derivative of a product without brackets.
            if is_number or ARGUMENTS[0] in self.context.text:
                raise Ambiguity("where does the operand end? Put it in brackets", operator.position)
            self.context.doubts.append("an operator is read as acting on the next factor alone; brackets make it sure")
        return operand

    def exponent(self) -> Node:
        if self.kinds(5) == ["{", "(", "number", ")", "}"]:
            raise Ambiguity("^{(n)} may be a power or a derivative; write ^{n} or a subscript", self.token.position)
        if self.token.kind in ("+", "-") and self.peek().text[:1] == "_" and self.tokens[self.at - 1].text == "^":
            raise Ambiguity("a raised sign is not read as part of a name; rename it", self.token.position)
        sign = self.sign()
        # u^2_x is u_x squared: the subscript is left for the base.
        tight = self.token.kind in ("number", "{") and self.peek().kind != "^"
        node = expression(self.tight_power() if tight else self.factor())
        return node if sign == 1 else negative(node)

    def tight_power(self) -> Operand:
        self.descend()
        node = self.group() if self.token.kind in CLOSERS else self.primary()
        if self.accept("^"):
            node = Pow(expression(node), self.exponent())
        self.depth -= 1
        return node

    def items(self) -> list[Operand]:
        """What is inside the bracket at the cursor. x$2 is the list (x, 2), and a -> b one with that opener."""
        opener = self.advance()
        outer, self.in_bars = self.in_bars, False
        # Only a list that is a whole statement may hold equations.
        equations = self.one_per_line and self.depth == 1 and (self.at == 1 or self.tokens[self.at - 2].kind in _EQUALS)
        items: list[Operand] = []
        while not items or (self.accept(",") and self.token.kind != CLOSERS[opener.kind]):
            items.append(self.sum())
            if equations and self.accept("="):
                items[-1] = equated(items[-1], self.sum())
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

    def matrix(self, opener: Token) -> Operand:
        rows = [[self.sum()]]
        while not self.accept(MATRIX[1]):
            if self.accept(","):
                rows[-1].append(self.sum())
            elif self.expect(";") and self.token.kind != MATRIX[1]:
                rows.append([self.sum()])
        if len(set(map(len, rows))) > 1:
            raise Ambiguity("the rows of this matrix differ in length", opener.position)
        return Matrix(rows, opener.position)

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
                return Function("conjugate", [expression(self.accented())])
            case "part":
                inside = self.group() if self.token.kind in CLOSERS else self.operand(token)
                return modulus(inside) if token.text == "abs" else Function(token.text, [expression(inside)])
            case "dv":
                return derivatives.macro_derivative(self, token)
            case kind if kind in integrals.SIGNS:
                self.has_integrals = True
                return integrals.integral(self, token)
            case kind if kind == MATRIX[0]:
                return self.matrix(token)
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

    def accented(self) -> Operand:
        self.descend()
        node = self.primary() if self.token.kind in ("name", "dot", "bar") else self.macro_argument()
        self.depth -= 1
        return node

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
