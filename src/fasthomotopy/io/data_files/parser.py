"""A parser for the part of Mathematica's language that data files use."""

import re
from collections.abc import Iterator

from ..._limits import check
from ..text.lexer import Token, number_value, unexpected_character
from ..text.spelling import plain_characters, plain_name
from ..tree import Ambiguity
from .terms import Form, Term, Text

_TOKEN = re.compile(
    r'(?P<blank>\s+|\x1a[\x1a\x00\s]*\Z|\\(?=[\r\n])\s+)|(?P<comment>\(\*)|(?P<string>"(?:[^"\\]|\\.)*")'
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:\*\^-?[0-9]+)?)"
    r"|(?P<name>(?:[^\W\d_]|\$|\\\[[A-Za-z]+\])(?:[^\W_]|[$`]|\\\[[A-Za-z]+\])*(?:_[A-Za-z]*|::[A-Za-z0-9]+)?)"
    r"|(?P<operator>\+\+|--|//\.|===|=!=|/\.|//|->|:>|:=|==|!=|<=|>=|<>|&&|\|\||[-+*/^()\[\]{},;='<>!])",
    re.DOTALL,
)
_LETTER = re.compile(r"\\\[[A-Za-z]+\]|[^\x00-\x7f]")
_COMMENT_MARK = re.compile(r"\(\*|\*\)")
_COMPARISONS = {"==": "Equal", "===": "SameQ", "!=": "Unequal", "=!=": "UnsameQ"}
_COMPARISONS |= {"<": "Less", ">": "Greater", "<=": "LessEqual", ">=": "GreaterEqual"}
_CONSTANTS = {r"\[Pi]": "Pi", "π": "Pi", r"\[ExponentialE]": "E", r"\[ImaginaryI]": "I", r"\[Infinity]": "Infinity"}
_CONSTANTS |= {r"\[Degree]": "Degree"}
# Each operator's binding power and head.
_INFIX = {
    "=": (10, "Set"),
    ":=": (10, "SetDelayed"),
    "//": (20, ""),
    "/.": (30, "ReplaceAll"),
    "//.": (30, "ReplaceRepeated"),
    "->": (40, "Rule"),
    ":>": (40, "RuleDelayed"),
    "||": (44, "Or"),
    "&&": (46, "And"),
    **{sign: (50, head) for sign, head in _COMPARISONS.items()},
    "+": (60, "Plus"),
    "-": (60, "Plus"),
    "*": (70, "Times"),
    "/": (70, "Times"),
    "^": (90, "Power"),
    "<>": (95, "StringJoin"),
}
_RIGHT_TO_LEFT = ("=", ":=", "->", ":>", "^")
_STARTS_OPERAND = ("number", "name", "string", "(", "{")


def _tokens(text: str) -> Iterator[Token]:
    text = plain_characters(text)
    position, gap = 0, ""
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            if text[position] == '"':
                raise Ambiguity("a string is never closed", position)
            raise unexpected_character(text, position)
        end = match.end()
        if match.lastgroup == "comment":
            depth = 1
            while depth:
                mark = _COMMENT_MARK.search(text, end)
                if mark is None:
                    raise Ambiguity("a comment is never closed", position)
                depth, end = depth + (1 if mark[0] == "(*" else -1), mark.end()
        elif match.lastgroup == "blank":
            gap = "\n" if match[0][0] != "\\" and ("\n" in match[0] or "\r" in match[0]) else gap
        else:
            yield Token(match[0] if match.lastgroup == "operator" else str(match.lastgroup), match[0], position, gap)
            gap = ""
        position = end
    yield Token("end", "", len(text))


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = _tokens(text)
        self.token = next(self.tokens)
        self.brackets = self.depth = 0
        self.spelled_out: dict[str, bool] = {}

    def advance(self) -> Token:
        token = self.token
        self.token = next(self.tokens, token)
        return token

    def fault(self, wanted: str) -> Ambiguity:
        found = "the end of the file" if self.token.kind == "end" else repr(self.token.text[:20])
        return Ambiguity(f"expected {wanted}, found {found}", self.token.position)

    def statements(self) -> Iterator[Term]:
        while self.token.kind != "end":
            if self.token.kind == ";":
                self.advance()
                continue
            start = self.token
            statement = self.expression(0)
            if start.kind in ("+", "-"):
                cause = "Mathematica would drop this line, since the one before is complete; move the sign up to it"
                raise Ambiguity(cause, start.position)
            yield statement
            if self.token.kind not in (";", "end") and self.token.gap != "\n":
                raise self.fault("; or a new line")

    def ends_statement(self) -> bool:
        """As in Mathematica, a line end outside brackets closes an expression that is complete."""
        return self.token.gap == "\n" and not self.brackets and self.token.kind in (*_STARTS_OPERAND, "+", "-")

    def expression(self, least: int) -> Term:
        self.depth += 1
        check("nesting", self.depth // 2)
        left = self.operand()
        while not self.ends_statement():
            token = self.token
            kind = "*" if token.kind in _STARTS_OPERAND else token.kind
            power, head = _INFIX.get(kind, (0, ""))
            if power <= least:
                break
            if head in ("Plus", "Times"):
                left = Form(head, (left, *self.run(power)), token.position)
                continue
            self.advance()
            right = self.expression(power - (kind in _RIGHT_TO_LEFT))
            if kind in _COMPARISONS and self.token.kind in _COMPARISONS:
                raise Ambiguity("cannot read a chain of comparisons; join them with &&", self.token.position)
            left = Form(head, (left, right), token.position) if head else Form(right, (left,), token.position)
        self.depth -= 1
        return left

    def run(self, power: int) -> Iterator[Term]:
        """The further terms of a sum, or factors of a product."""
        while not self.ends_statement():
            implicit = self.token.kind in _STARTS_OPERAND
            if _INFIX.get("*" if implicit else self.token.kind, (0,))[0] != power:
                return
            token = self.token if implicit else self.advance()
            term = self.expression(power)
            if token.kind in ("-", "/"):
                term = Form("Times" if token.kind == "-" else "Power", (term, -1), token.position)
            yield term

    def sequence(self, closer: str) -> tuple[Term, ...]:
        opener = self.advance()
        self.brackets += 1
        items: list[Term] = []
        while self.token.kind != closer:
            if self.token.kind == "end":
                raise Ambiguity(f"this {opener.text!r} is never closed", opener.position)
            if self.token.kind == "[":
                items.append(Form("Part", self.sequence("]"), opener.position))
                continue
            steps = [self.expression(0)]
            while self.token.kind == ";" and self.advance():
                steps.append("Null" if self.token.kind in (",", ";", closer) else self.expression(0))
            items.append(steps[0] if len(steps) == 1 else Form("CompoundExpression", tuple(steps), opener.position))
            if self.token.kind == ",":
                self.advance()
            elif self.token.kind not in (closer, "end"):
                raise self.fault(f"',' or {closer!r}")
        self.brackets -= 1
        self.advance()
        return tuple(items)

    def symbol(self, token: Token) -> str:
        """\\[Alpha] and α are named alpha, which to Mathematica is another symbol."""
        spelling = token.text.removeprefix("Global`")
        name = _CONSTANTS.get(spelling) or _LETTER.sub(lambda letter: plain_name(letter[0]), spelling)
        is_spelled_out = name == spelling or spelling in _CONSTANTS
        if self.spelled_out.setdefault(name.partition("_")[0], is_spelled_out) != is_spelled_out:
            raise Ambiguity(f"two different symbols would both be named {name}; rename one", token.position)
        return name

    def operand(self) -> Term:
        token = self.token
        term: Term
        if token.kind in ("+", "-"):
            self.advance()
            return Form("Times", (-1 if token.kind == "-" else 1, self.expression(80)), token.position)
        if token.kind == "!":
            self.advance()
            return Form("Not", (self.expression(48),), token.position)
        if token.kind == "{":
            term = Form("List", self.sequence("}"), token.position)
        elif token.kind == "(":
            items = self.sequence(")")
            if len(items) != 1:
                raise Ambiguity("round brackets must hold one expression", token.position)
            term = items[0]
        elif token.kind in _STARTS_OPERAND:
            self.advance()
            if token.kind == "name":
                term = self.symbol(token)
            else:
                term = Text(token.text[1:-1]) if token.kind == "string" else number_value(token.text)
        else:
            raise self.fault("an expression")
        while self.token.kind in ("[", "'"):
            if self.token.kind == "'":
                term = Form(Form("Derivative", (1,), self.advance().position), (term,), token.position)
                continue
            match arguments := self.sequence("]"):
                case (Form("Part", indices),):
                    term = Form("Part", (term, *indices), token.position)
                case _:
                    term = Form(term, arguments, token.position)
        return term


def statements(text: str) -> list[Term]:
    return list(_Parser(text).statements())
