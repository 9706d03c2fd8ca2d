"""Text to a syntax tree, in linear time. Nothing is ever evaluated as Python."""

import re
from collections.abc import Mapping
from fractions import Fraction

from ..._kernels.scan import scan_sum
from ..._limits import check
from ..tree import DRAFT, Add, Ambiguity, Apply, Diff, Flat, Function, Mul, Name, Node, Pow, negative
from ..vocabulary import FUNCTIONS, PREFIX_FUNCTIONS
from .calls import Items, applied, expression
from .lexer import Token, number_value, tokens

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_STARTS_FACTOR = frozenset({"number", "name", "frac", "dot", "bar", "√", "∂", *_CLOSERS})
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*").fullmatch
_LOGARITHM = re.compile(r"log(?:_([0-9]+)|(2|10))").fullmatch
# du/dx looks like a quotient, so such text goes to the full parser.
_DIFFERENTIAL = re.compile(r"d(?:[xyzt]d?)+").fullmatch


def parse_flat(text: str, depth: int = 0) -> Node | None:
    """The quick way, for a plain sum of products. Positions in the result mean nothing."""
    scanned = scan_sum(text, DRAFT)
    if scanned is None:
        return None
    leaves: list[Node] = []
    for leaf in scanned[1]:
        if _PLAIN_NAME(leaf):
            if leaf in PREFIX_FUNCTIONS or (leaf[0] == "d" and _DIFFERENTIAL(leaf)):
                return None
            leaves.append(Name(leaf))
        elif leaf[0] == "d" and _DIFFERENTIAL(leaf.partition("(")[0]):
            return None
        else:
            long_bracket = len(leaf) > 1000 and depth < 3 and leaf[0] == "("
            inner = parse_flat(leaf[1:-1], depth + 1) if long_bracket else None
            leaves.append(Parser(leaf, {}).single() if inner is None else inner)
    return Flat(scanned[0], leaves)


class Parser:
    def __init__(self, text: str, splits: Mapping[str, list[str]], offset: int = 0) -> None:
        self.tokens = tokens(" " * offset + text, splits)
        self.at = 0
        self.token = self.tokens[0]
        self.depth = 0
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

    def peek(self) -> Token:
        return self.tokens[min(self.at + 1, len(self.tokens) - 1)]

    def advance(self) -> Token:
        token, self.token = self.token, self.peek()
        self.at += 1
        return token

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.advance())

    def expect(self, kind: str) -> Token:
        if self.token.kind != kind:
            wanted = {"end": "an operator", "name": "a name", "number": "a number"}.get(kind, repr(kind))
            raise self.unexpected(wanted)
        return self.advance()

    def unexpected(self, wanted: str) -> Ambiguity:
        found = "the end of the text" if self.token.kind == "end" else repr(self.token.text[:20])
        return Ambiguity(f"expected {wanted}, found {found}", self.token.position)

    def equation(self) -> Node | Items:
        left = self.sum()
        if not self.accept("="):
            return left
        self.right_side = True
        right = expression(self.sum())
        self.right_side = False
        return Add([expression(left), negative(right)])

    def line_starts_equation(self) -> bool:
        """Whether a line that begins with a sign has its own =, after one that had one too."""
        if not (self.one_per_line and self.right_side and self.depth == 0 and self.token.gap == "\n"):
            return False
        ahead = self.at + 1
        while self.tokens[ahead].kind not in ("=", "end") and self.tokens[ahead].gap != "\n":
            ahead += 1
        return self.tokens[ahead].kind == "="

    def sum(self) -> Node | Items:
        first = self.term()
        terms = []
        while self.token.kind in ("+", "-") and not self.line_starts_equation():
            terms.append(expression(self.term()))
        return Add([expression(first), *terms]) if terms else first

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

    def term(self) -> Node | Items:
        sign = self.sign()
        first = self.factor()
        factors: list[Node | Items] = [first]
        open_quotient = False
        while True:
            if self.token.kind in ("*", "/"):
                divide = self.advance().kind == "/"
                sign *= self.sign()
                numbers = self.tokens[self.at - 2].kind == self.token.kind == "number"
                factor = expression(self.factor())
                factors.append(Pow(factor, -1) if divide else factor)
                open_quotient = divide and not (numbers and isinstance(factors[-2], int | Fraction))
            elif self.starts_factor():
                if open_quotient:
                    cause = "a/b c may mean (a/b)*c or a/(b*c); add * or brackets"
                    raise Ambiguity(cause, self.token.position)
                if self.token.kind == "number" and self.tokens[self.at - 1].kind in ("number", "name"):
                    raise self.unexpected("an operator before the number")
                factors.append(self.factor())
            elif len(factors) == 1 and sign == 1:
                return first
            else:
                nodes = list(map(expression, factors))
                return negative(nodes[0]) if len(nodes) == 1 else Mul(nodes if sign == 1 else [-1, *nodes])

    def factor(self) -> Node | Items:
        """A primary, with its primes, subscripts and power."""
        self.depth += 1
        check("nesting", self.depth - 1)
        bare_e = self.token[:2] == ("name", "e") and self.peek().kind == "^"
        node = self.group() if self.token.kind in _CLOSERS else self.primary()
        position = self.token.position
        while self.token.kind in ("'", "subscript", "star"):
            mark = self.advance()
            if mark.kind == "star":
                node = Function("conjugate", [expression(node)])
            elif isinstance(node, Diff) and node.position == position:
                node.steps.append((None if mark.kind == "'" else mark.text, 1))
            else:
                node = Diff(expression(node), [(None if mark.kind == "'" else mark.text, 1)], position)
        while self.accept(".diff"):
            if self.token.kind != "(":
                raise self.unexpected("'('")
            node = applied("diff", [node, *self.items()], position, square=False)
        if self.accept("^"):
            exponent = self.exponent()
            if self.token.kind == "subscript" and isinstance(node, Name):
                node = Name(f"{node.name}_{self.advance().text}", node.position)
            node = Pow(expression(node), exponent, bare_e)
        self.depth -= 1
        return node

    def exponent(self) -> Node:
        following = [token.kind for token in self.tokens[self.at : self.at + 5]]
        if following == ["{", "(", "number", ")", "}"]:
            cause = "^{(n)} may be a power or a derivative; write ^{n} or a subscript"
            raise Ambiguity(cause, self.token.position)
        sign = self.sign()
        if self.token.kind in ("number", "{") and self.peek().kind != "^":
            # u^2_x is u_x squared: the subscript is left for the base.
            node = expression(self.tight_power())
        else:
            node = expression(self.factor())
        return node if sign == 1 else negative(node)

    def tight_power(self) -> Node | Items:
        self.depth += 1
        check("nesting", self.depth - 1)
        node = self.group() if self.token.kind == "{" else self.primary()
        if self.accept("^"):
            node = Pow(expression(node), self.exponent())
        self.depth -= 1
        return node

    def items(self) -> list[Node | Items]:
        opener = self.advance()
        outer, self.in_bars = self.in_bars, False
        # Only a list that is the whole text may hold equations.
        item = self.equation if self.one_per_line and self.at == 1 else self.sum
        items = [item()]
        while self.accept(",") and self.token.kind != _CLOSERS[opener.kind]:
            items.append(item())
        if self.token.kind == "end":
            raise Ambiguity(f"this {opener.text!r} is never closed", opener.position)
        self.expect(_CLOSERS[opener.kind])
        self.in_bars = outer
        return items

    def group(self) -> Node | Items:
        position = self.token.position
        items = self.items()
        return items[0] if len(items) == 1 else Items(items, position)

    def primary(self) -> Node:
        token = self.token
        if token.kind not in _STARTS_FACTOR and token.kind != "|":
            raise self.unexpected("a number, a name or a bracket")
        self.advance()
        match token.kind:
            case "number":
                return number_value(token.text)
            case "name":
                return self.named(token)
            case "frac":
                return self.fraction()
            case "dot":
                return Diff(self.accented(), [("t", token.text.count("d"))], token.position)
            case "bar":
                return Function("conjugate", [self.accented()])
            case "∂":
                return self.derivative(token)
            case "√":
                degree = expression(self.group()) if self.token.kind == "[" else 2
                return Pow(self.macro_argument(), Pow(degree, -1))
        self.in_bars = True
        inside = expression(self.sum())
        self.in_bars = False
        self.expect("|")
        return Function("Abs", [inside])

    def accented(self) -> Node:
        self.depth += 1
        check("nesting", self.depth - 1)
        node = self.primary() if self.token.kind in ("name", "dot", "bar") else self.macro_argument()
        self.depth -= 1
        return node

    def macro_argument(self) -> Node:
        """A group, or one symbol: \\frac12 is a half."""
        if self.token.kind in _CLOSERS:
            return expression(self.group())
        if self.token.kind == "number" and self.tokens[self.at - 1].kind == "frac" and self.token.text[1:].isdigit():
            digits = self.token.text
            self.token = self.tokens[self.at] = self.token._replace(text=digits[1:])
            return int(digits[0])
        if self.token.kind not in ("name", "number"):
            raise self.unexpected("a bracket, a name or a number")
        token = self.advance()
        return Name(token.text, token.position) if token.kind == "name" else number_value(token.text)

    def fraction(self) -> Node:
        if self.token.kind == "{" and self.peek().kind == "∂" and self.tokens[self.at + 2].kind != "subscript":
            self.advance()
            return self.derivative(self.advance(), in_fraction=True)
        return Mul([self.macro_argument(), Pow(self.macro_argument(), -1)])

    def order(self) -> int:
        if not self.accept("^"):
            return 1
        position = self.token.position
        order = self.tight_power()
        if not isinstance(order, int) or order < 0:
            raise Ambiguity("the order of a derivative must be a whole number", position)
        return order

    def derivative(self, sign: Token, in_fraction: bool = False) -> Node:
        """After the first ∂ of ∂_x u, ∂²u/∂x∂y or \\frac{∂}{∂x} u."""
        order = self.order()
        if self.token.kind == "subscript":
            step = self.advance().text, order * self.order()
            return Diff(expression(self.factor()), [step], sign.position)
        body = None if self.token.kind in ("/", "}") else expression(self.term() if in_fraction else self.factor())
        for kind in "}{" if in_fraction else "/":
            self.expect(kind)
        steps: list[tuple[Node | str | None, int]] = []
        while not steps or (self.token.kind == "∂" and sum(count for _, count in steps) < order):
            self.expect("∂")
            variable = self.expect("name")
            steps.append((Name(variable.text, variable.position), self.order()))
        if sum(count for _, count in steps) != order:
            raise Ambiguity("the orders above and below the line differ", sign.position)
        if in_fraction:
            self.expect("}")
        return Diff(expression(self.factor()) if body is None else body, steps, sign.position)

    def named(self, token: Token) -> Node:
        name = token.text
        if name in PREFIX_FUNCTIONS:
            return self.prefix_function(token)
        if base := _LOGARITHM(name):
            return self.prefix_function(token._replace(text="log"), number_value(base[1] or base[2]))
        if name == "Derivative" and self.token.kind == "[":
            return self.slot_derivative(token)
        if name.startswith("D_") and self.token.kind == "(" and not name[2:].strip("0123456789xyzt"):
            return Diff(expression(self.group()), [(name[2:], 1)], token.position)
        if self.token.kind == "star" and (self.peek().kind in ("subscript", "(", "[") and not self.peek().gap):
            self.advance()  # u^*_1 and u^*(n) are the conjugates of u_1 and u(n)
            name += f"_{self.advance().text}" if self.token.kind == "subscript" else ""
            return Function("conjugate", [self.named(token._replace(text=name))])
        if self.token.kind == "index":
            index = self.advance()
            indices = Parser(index.text, {}, index.position).several()
            return self.indexed(Apply(name, indices, (), token.position, indices=len(indices)))
        indexed = self.token.kind == "[" and not self.token.gap and self.peek().text.isdigit()
        if indexed and self.tokens[self.at + 2].kind == "]" and name not in FUNCTIONS:
            name += self.peek().text  # u[1] is u1
            self.group()
        primes = 0
        while self.tokens[self.at + primes].kind == "'":
            primes += 1
        opener = self.tokens[self.at + primes]
        if opener.kind not in ("(", "[") or (opener.gap and (name not in FUNCTIONS or name == "gamma")):
            return Name(name, token.position)
        for _ in range(primes):
            self.advance()
        node = applied(name, self.items(), token.position, square=opener.kind == "[")
        if isinstance(node, Name) and self.token.kind == "[" and not self.token.gap:
            return applied(node.name, self.items(), token.position, square=True)  # Subscript[u, 1][x]
        if not primes:
            return self.indexed(node) if isinstance(node, Apply) and opener.kind == "[" else node
        if not isinstance(node, Apply) or len(node.arguments) != 1:
            raise Ambiguity("a prime needs an unknown function of one argument", token.position)
        return Apply(name, node.arguments, (primes,), token.position)

    def indexed(self, node: Apply) -> Node:
        """u_{n+1} or u[n + 1], with the further arguments of u_{n+1}(t) and u[n + 1]'[t]."""
        primes = 0
        while self.tokens[self.at + primes].kind == "'":
            primes += 1
        opener, *following = self.tokens[self.at + primes : self.at + primes + 3]
        is_time = [token.text for token in following] == ["t", ")"]
        if opener.gap or not (opener.kind == "[" and following[0].kind == "name" or node.indices and is_time):
            return node
        for _ in range(primes):
            self.advance()
        further = list(map(expression, self.items()))
        if primes and len(further) > 1:
            raise Ambiguity("a prime needs an unknown function of one argument", node.position)
        orders = (0,) * len(node.arguments) + (primes,) if primes else ()
        return Apply(node.name, node.arguments + further, orders, node.position, indices=len(node.arguments))

    def slot_derivative(self, token: Token) -> Node:
        """Derivative[1, 0][u][x, t]"""
        lists = []
        for _ in range(3):
            if self.token.kind != "[":
                raise self.unexpected("'[', as in Derivative[1][u][x]")
            lists.append(self.items())
        orders = tuple(order for order in lists[0] if isinstance(order, int) and order >= 0)
        function = lists[1][0]
        if not isinstance(function, Name) or not len(orders) == len(lists[0]) == len(lists[2]):
            raise Ambiguity("Derivative needs a function's name, and one order for each argument", token.position)
        return Apply(function.name, list(map(expression, lists[2])), orders, token.position)

    def prefix_function(self, token: Token, *further: Node) -> Node:
        """sin(u), sin u, sin 2u and sin^2 u."""
        exponent = 1 if not self.accept("^") else self.tight_power() if self.token.kind != "-" else -1
        if not isinstance(exponent, int) or exponent < 1:
            cause = f"{token.text}^... may be a power or an inverse; write {token.text}(u)^n or the inverse's name"
            raise Ambiguity(cause, token.position)
        if self.token.kind in _CLOSERS:
            items = self.items()
        else:
            factors = [expression(self.factor())]
            if isinstance(factors[0], int | Fraction) and self.token.kind == "name":
                factors.append(expression(self.factor()))
            another_function = self.token.text in PREFIX_FUNCTIONS or self.token.gap == "\n"
            if self.token.kind == "/" or (not another_function and self.starts_factor()):
                raise Ambiguity(f"where does the argument of {token.text} end? Put it in brackets", token.position)
            items = [Mul(factors) if len(factors) > 1 else factors[0]]
        node = applied(token.text, [*items, *further], token.position, square=False)
        return node if exponent == 1 else Pow(node, exponent)
