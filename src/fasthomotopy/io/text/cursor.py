"""A place in a list of tokens, and the rules of the grammar that its parts call back into."""

from abc import ABC, abstractmethod

from ..._limits import check
from ..tree import Ambiguity, Node
from .context import Context
from .leibniz import with_partial_signs
from .lexer import Token, tokens
from .operands import Operand

CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Cursor:
    def __init__(self, text: str, context: Context, offset: int = 0) -> None:
        self.context = context
        self.tokens = with_partial_signs(tokens(text, context, offset), context)
        self.at = 0
        self.token = self.tokens[0]
        self.depth = 0

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[min(self.at + ahead, len(self.tokens) - 1)]

    def kinds(self, count: int) -> list[str]:
        """Of the next tokens."""
        return [token.kind for token in self.tokens[self.at : self.at + count]]

    def move_to(self, at: int) -> None:
        self.at, self.token = at, self.tokens[at]

    def advance(self) -> Token:
        token, self.token = self.token, self.peek()
        self.at += 1
        return token

    def skip(self, count: int) -> Token:
        """Returns the first of those skipped."""
        token = self.token
        self.move_to(self.at + count)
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

    def is_at(self, opener: str) -> bool:
        """Whether this bracket follows without a space."""
        return self.token.kind == opener and not self.token.gap

    def primes_ahead(self) -> int:
        primes = 0
        while self.peek(primes).kind == "'":
            primes += 1
        return primes

    def lone_names(self, ahead: int = 0) -> list[str]:
        """What the bracket that far ahead holds, if it is nothing but names with commas between them."""
        names = []
        while self.peek(ahead + 1).kind == "name":
            names.append(self.peek(ahead + 1).text)
            ahead += 2
            if self.peek(ahead).kind != ",":
                return names if self.peek(ahead).kind in (")", "]") else []
        return []

    def is_cross(self) -> bool:
        position = self.token.position
        return self.token.text == "times" or self.context.text[position : position + 1] == "×"

    def descend(self) -> None:
        check("nesting", self.depth)
        self.depth += 1


class Grammar(Cursor, ABC):
    """`parser.Parser` has these rules. The modules that it hands a name or a sign to know no more of it than this."""

    in_bars = False

    @abstractmethod
    def sum(self) -> Operand: ...

    @abstractmethod
    def term(self) -> Operand: ...

    @abstractmethod
    def factor(self) -> Operand: ...

    @abstractmethod
    def tight_power(self) -> Operand: ...

    @abstractmethod
    def group(self) -> Operand: ...

    @abstractmethod
    def items(self) -> list[Operand]: ...

    @abstractmethod
    def indices(self) -> list[Node]: ...

    @abstractmethod
    def operand(self, operator: Token) -> Operand: ...

    @abstractmethod
    def starts_factor(self) -> bool: ...
