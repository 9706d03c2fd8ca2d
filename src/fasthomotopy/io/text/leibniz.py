"""Finds du/dx, d^2y/dr^2 and \\frac{d}{dt} among the tokens, and writes each of their d's as ∂.

A quotient of steps stays one: dt/dx always, and dx/dt where x is otherwise used as a space variable.
"""

import re
from typing import NamedTuple

from ..._limits import check
from ..tree import Ambiguity
from ..vocabulary import GREEK, WORDS
from .context import Context
from .lexer import Token, whole_number
from .spelling import VARIANTS

_OPENERS, _CLOSERS = frozenset("([{"), frozenset(")]}")
_AFTER_A_QUOTIENT = frozenset({"+", "-", "/", "*", "^", "=", ",", ";", "end", *_CLOSERS})
_SITE = r"[(\[{]\s*[ijnm]\s*[-+]\s*[0-9]"
_SYMBOLIC_ORDER = re.compile(r"d\s*\^\s*\{?\\?[^\W\d]+\}?\s*\\?\w*\s*(?:/|\}\s*\{)\s*d\s*\w\s*\^").match
_WITH_A_STAR = re.compile(r"d\s*\*\s*\w+\s*/\s*d[xyzt]\b").match
# Enough for any derivative, and it bounds the search in text that is none.
LONGEST_DENOMINATOR = 40


def is_variable_name(name: str, context: Context) -> bool:
    """One letter, Greek or not, perhaps numbered; or whatever is declared."""
    stem = re.sub(r"_?[0-9]+$", "", name)
    return name in context.declared or (len(stem) == 1 and stem.isalpha()) or stem in GREEK or stem in VARIANTS


class _Differential(NamedTuple):
    tokens: list[Token]
    # The names after the d's.
    names: list[str]
    order: int
    end: int


def with_partial_signs(tokens: list[Token], context: Context) -> list[Token]:
    tokens = _with_fractions(tokens) if context.holds(r"\\over\b") else tokens
    starts = [at for at, token in enumerate(tokens) if token.kind == "name" and token.text[0] in "dD"]
    if not starts:
        return tokens
    finder = _Finder(tokens, context)
    for at in starts:
        if at not in finder.consumed:
            finder.read_from(at)
    return [new for at, token in enumerate(tokens) for new in finder.consumed.get(at, [token])]


def _with_fractions(tokens: list[Token]) -> list[Token]:
    """Plain TeX's {a \\over b} becomes \\frac{a}{b}."""
    out: list[list[Token]] = []
    opened: list[int] = []
    for token in tokens:
        opened += [len(out)] * (token.kind == "{")
        out.append([token])
        if token.kind == "over" and opened:
            brace = out[opened[-1]][0]
            out[opened[-1]] = [brace._replace(kind="frac", text="frac"), brace._replace(kind="{", text="{", gap="")]
            out[-1] = [token._replace(kind=kind, text=kind) for kind in "}{"]
        elif token.kind == "}" and opened:
            opened.pop()
    return [token for group in out for token in group]


class _Finder:
    def __init__(self, tokens: list[Token], context: Context) -> None:
        self.tokens, self.context = [*tokens, *tokens[-1:] * 4], context
        # What replaces each token that belongs to a differential.
        self.consumed: dict[int, list[Token]] = {}
        self.closers: dict[int, int] = {}
        opened: list[int] = []
        for at, token in enumerate(tokens):
            if token.kind in _OPENERS:
                opened.append(at)
            elif token.kind in _CLOSERS and opened:
                self.closers[opened.pop()] = at

    def read_from(self, at: int) -> None:
        tokens, first = self.tokens, self.tokens[at]
        in_fraction = at > 1 and (tokens[at - 2].kind, tokens[at - 1].kind) == ("frac", "{")
        above = self._above(at)
        line = self.closers.get(at - 1, -2) + 1 if in_fraction else self._end_of_operand(above)
        self._judge_lookalikes(at)
        if tokens[line].kind != ("{" if in_fraction else "/") or first.text in self.context.declared:
            return
        self._refuse_other_derivatives(first, line + 1)
        below = self._below(line + 1, above.order, numbered=first.text[1:2].isdigit())
        if first.text[0] == "D" or below is None or (in_fraction and below.end != self.closers.get(line)):
            return
        is_operator = not above.names and above.end == line - in_fraction
        is_plain = is_operator and not in_fraction and above.order == 1
        if is_plain and tokens[below.end].kind in _AFTER_A_QUOTIENT and below.names[0] not in "xyzt":
            return
        if not above.names or self._is_differentiated(above.names[0], below.names, first):
            for start, part in ((at, above), (line + 1, below)):
                self.consumed |= {place: [] for place in range(start, part.end)} | {start: part.tokens}

    def _judge_lookalikes(self, at: int) -> None:
        """Both would else be quotients of the constants d and dx."""
        position = self.tokens[at].position
        ahead = self.context.text[position : position + LONGEST_DENOMINATOR] if self.tokens[at].text == "d" else ""
        if _SYMBOLIC_ORDER(ahead):
            raise Ambiguity("the order of a derivative must be a whole number", position)
        if _WITH_A_STAR(ahead) and not self.context.holds(_SITE):
            self.context.doubts.append("d*u/dx is read with constants d and dx; write du/dx for a derivative")

    def _refuse_other_derivatives(self, above: Token, at: int) -> None:
        first, second = self.tokens[at : at + 2]
        if above.text[0] == "D" and (first.text == "Dt" or (first.text, second.text) == ("D", "t")):
            raise Ambiguity("the material derivative D/Dt is not read; write it out", above.position)
        if above.text == first.text == "delta" and second.kind == "name":
            raise Ambiguity("a variational derivative is not read; `euler_operator` computes one", above.position)

    def _order(self, at: int) -> tuple[int, int]:
        """A power at this place, and the place after it."""
        kinds = [token.kind for token in self.tokens[at : at + 4]]
        size = 2 if kinds[:2] == ["^", "number"] else 4 if kinds == ["^", "{", "number", "}"] else 0
        digits = self.tokens[at + size // 2].text
        return (whole_number(digits), at + size) if size and digits.isdigit() else (1, at)

    def _signed(self, token: Token, name: str, order: int, *, above: bool) -> list[Token]:
        check("order", order)
        sign, letter = token._replace(kind="∂", text="d"), token._replace(text=name, gap="")
        power = [Token("^", "^", token.position), Token("number", str(order), token.position)] * (order != 1)
        return [sign, *power, *[letter] * bool(name)] if above else [sign, letter, *power]

    def _above(self, at: int) -> _Differential:
        """d, d^2 u, du or d2u."""
        token = self.tokens[at]
        name = token.text[1:].lstrip("0123456789")
        digits = token.text[1 : len(token.text) - len(name)]
        order, end = self._order(at + 1) if len(token.text) == 1 else (int(digits[:4] or 1), at + 1)
        if not name and order > 1 and self.tokens[end].kind == "*" and self.tokens[end + 2].kind == "/":
            self.context.doubts += ["d^n*u/dx^n is read as a derivative"] * self.tokens[end + 3].text.startswith("d")
            end += 1
        if not name and self.tokens[end].kind == "name":
            name, end = self.tokens[end].text, end + 1
        return _Differential(self._signed(token, name, order, above=True), [name] * bool(name), order, end)

    def _end_of_operand(self, above: _Differential) -> int:
        at = above.end
        while self.tokens[at].kind in ("index", "'", "star"):
            at += 1
        at = self.closers.get(at, at - 1) + 1
        return self._order(at)[1] if above.names and above.names[0] not in "xyzt" else at

    def _below(self, start: int, order: int, *, numbered: bool) -> _Differential | None:
        """dx, d x^2, dxdy, (dx*dy) or d(x); after d2u, also dx2."""
        tokens, bracketed = self.tokens, self.tokens[start].kind == "("
        at, out, names, total = start + bracketed, list[Token](), list[str](), 0
        while total < order and at - start < LONGEST_DENOMINATOR:
            at += bracketed and bool(names) and tokens[at].kind == "*"
            token = tokens[at]
            if token.kind != "name" or token.text[0] != "d" or token.text in self.context.declared:
                break
            run, at = token.text[1:], at + 1
            if not run and [following.kind for following in tokens[at : at + 3]] == ["(", "name", ")"]:
                run, at = tokens[at + 1].text, at + 3
            elif not run and tokens[at].kind == "name":
                run, at = tokens[at].text, at + 1
            pieces = [run] if is_variable_name(run, self.context) else run.removesuffix("d").split("d")
            if len(pieces) == 1 and pieces[0] != run and tokens[at].kind == "name":  # d\xi as in dxd\xi
                pieces, at = [*pieces, tokens[at].text], at + 1
            if not all(is_variable_name(piece, self.context) for piece in pieces):
                return None
            last, at = self._order(at)
            for name, count in zip(pieces, [1] * (len(pieces) - 1) + [last], strict=True):
                if numbered and name[1:].isdigit() and name not in self.context.declared:
                    name, count = name[0], whole_number(name[1:])
                out, names, total = out + self._signed(token, name, count, above=False), [*names, name], total + count
        if not names or (bracketed and tokens[at].kind != ")") or (numbered and total != order):
            return None
        return _Differential(out, names, total, at + bracketed)

    def _is_differentiated(self, name: str, variables: list[str], first: Token) -> bool:
        context, stem = self.context, name.partition("_")[0]
        if name in (context.dependent or ()):
            return True
        if name in ("x", "y", "z", "t") and first.text == f"d{name}" and set(variables) <= set("xyzt"):
            if context.holds(rf"(?:^|[,;\n{{])\s*d{name}(?:\(t\))?\s*(?:/|\}}\s*\{{)\s*dt\s*\}}?\s*="):
                return name != "t" and context.dependent is None
            as_axis = rf"_\{{?[0-9xyzt]*{name}(?!eta|i)|{_SITE}"
            as_axis += rf"|d{name}\b\s*(?![\s/}}]|\([\w, ]+\)\s*[/}}])|(?:/|\}}\{{)\s*d{name}(?![a-ce-z_0-9])"
            return name != "t" and context.dependent is None and not context.holds(as_axis)
        if first.text.partition("_")[0].rstrip("0123456789") in GREEK:
            return False
        known = is_variable_name(stem, context) or stem in WORDS or len(stem) < 4 or len(first.text) == 1
        if not (known or context.holds(rf"\b{stem}(?![A-Za-z])")):
            cause = f"{first.text}/d{variables[0]} may be a quotient or a derivative"
            raise Ambiguity(f"{cause}; write ({first.text}) or d({name})", first.position)
        return True
