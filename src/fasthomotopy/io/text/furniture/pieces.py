"""Cuts text at the separators outside all brackets, and makes each of them a comma, a line end or a space."""

import re
from dataclasses import dataclass

from ...tree import Ambiguity
from ..context import Context
from ..signs import AND, CLOSERS, DEFINES, DOMAIN, OPENERS, PROSE, ROW_END, SEPARATORS, WIDE_SPACE, put, rewritten

WORDS_INSIDE = "words inside a formula are not read"

has_equals = re.compile(f"(?<![<>!])[={DEFINES}]").search
joins_next = re.compile(rf"(?:[-+*/^=−{DEFINES}]|\\cdot|\\times)\Z").search
joins_last = re.compile(rf"[*/^=×·{DEFINES}]|\\(?:cdot|times)(?![A-Za-z])").match
_CUT = re.compile(
    rf"\\[,;: ]|[{re.escape(OPENERS + CLOSERS)},;\r\n{SEPARATORS}]|:(?=\s|\Z)"
    rf"|(?<!\.)\.(?=\s*+(?:\Z|[{SEPARATORS}])|[ \t]*+[\r\n]|\s+\([0-9])"
)
_THIN_SPACE = re.compile(r"~|\\[,;:! ]")
_DECIMAL_COMMA = re.compile(r"(?<![\w^.])(?<!\*\*)[0-9]+,[0-9]\Z").search
_REPEATED = re.compile(r"[-+=−]|\\(?:times|cdot)(?![A-Za-z])").match
_HARD = ",;:" + AND + DOMAIN
_SIGNS = "+-−"


@dataclass(slots=True)
class Piece:
    start: int
    end: int
    text: str
    # The separators since the piece before, by where they are.
    gap: dict[int, str]
    kept: bool = True

    def follows(self, signs: str) -> bool:
        return any(sign in signs for sign in self.gap.values())


def cut(characters: list[str]) -> list[Piece]:
    """The last is empty, and holds the separators at the end. Inside brackets, only words keep their sign."""
    text, pieces, gap = "".join(characters), list[Piece](), dict[int, str]()
    start = depth = 0
    for found in (*_CUT.finditer(text), None):
        sign, at = (found[0], found.start()) if found else ("", len(text))
        if sign and (sign in OPENERS or sign in CLOSERS):
            depth = depth + 1 if sign in OPENERS else max(depth - 1, 0)
        elif depth and sign:
            if sign in SEPARATORS:
                characters[at] = "," if sign == AND else PROSE if sign in DOMAIN + PROSE else " "
        elif not sign.startswith("\\"):
            spaced = rewritten(_THIN_SPACE, "", "".join(characters[start:at]))
            if formula := spaced.strip():
                first = at - len(spaced.lstrip())
                pieces.append(Piece(first, first + len(formula), formula, gap))
                gap = {}
            gap |= {at: sign} if sign else {}
            start = at + 1
    return [*pieces, Piece(len(text), len(text), "", gap)]


def join(pieces: list[Piece], characters: list[str], context: Context) -> None:
    """Commas, semicolons and line ends with nothing else between two pieces are left to the parser."""
    parts = _merged(pieces, characters)
    # For each part: whether it, or the terms that follow it, hold an equals sign.
    equates = [bool(has_equals(part.text)) for part in parts]
    for index in reversed(range(len(parts) - 1)):
        following = parts[index + 1]
        is_continued = following.text[:1] in _SIGNS and following.gap and not following.follows(_HARD)
        equates[index] |= bool(is_continued) and equates[index + 1] and parts[index].text[0] not in _SIGNS
    in_equation = False
    for index, part in enumerate(parts[1:-1], 1):
        in_equation |= bool(has_equals(parts[index - 1].text))
        sign = "\n"
        if part.gap:
            sign = characters[min(part.gap)] = _separator(part, context, in_equation, equates[index])
        in_equation &= sign == " " or (sign == "\n" and part.text[0] in _SIGNS)


def _merged(pieces: list[Piece], characters: list[str]) -> list[Piece]:
    """The pieces that are kept, and as one where an operator joins them. The gaps that are left to decide are blank."""
    parts, gap = list[Piece](), dict[int, str]()
    for piece in pieces:
        gap |= piece.gap
        if not piece.kept:
            put(characters, piece.start, piece.end)
            gap[piece.start] = " "
            continue
        if PROSE in piece.text:
            raise Ambiguity(WORDS_INSIDE, piece.start + piece.text.index(PROSE))
        signs, last = "".join(gap.values()), parts[-1].text[-8:] if parts else ""
        is_plain = not signs.strip(",;\r\n")
        for at, sign in () if is_plain else gap.items():
            characters[at] = DEFINES if sign == DEFINES else " "
        if PROSE in signs and joins_next(last):
            raise Ambiguity(WORDS_INSIDE, min(gap))
        if ROW_END in signs and (repeated := _REPEATED(piece.text)) and last.endswith(repeated[0]):
            put(characters, piece.start, piece.start + repeated.end())  # many journals print the sign on both rows
        is_joined = last and piece.text and (joins_next(last) or joins_last(piece.text) or DEFINES in signs)
        if is_joined and set(signs).isdisjoint(_HARD + PROSE):
            # Only an equals sign and the end of the text matter from here on.
            equals = "=" * (DEFINES in signs or bool(has_equals(parts[-1].text)))
            parts[-1].text = f"{parts[-1].text[0]}{equals} {piece.text}"
        else:
            at = min(gap, default=0)
            is_decimal = signs == "," and _DECIMAL_COMMA("".join(characters[max(at - 20, 0) : at + 2]))
            parts.append(Piece(piece.start, piece.end, piece.text, {} if is_plain and not is_decimal else gap))
        gap = {}
    return parts


def _separator(part: Piece, context: Context, in_equation: bool, is_equation: bool) -> str:
    if list(part.gap.values()) == [","]:
        if in_equation and not is_equation:
            raise Ambiguity("this comma may be a decimal point; write a point, or a space after it", part.start - 1)
        context.remarks.append("a comma between two digits is read as a separator, not as a decimal point")
    if part.follows(_HARD):
        return ","
    if in_equation and is_equation:
        if part.text[0] == "+":
            raise Ambiguity("this row may go on from the one before, or start an equation", part.start)
        return ","
    if part.follows(PROSE) and not part.follows(ROW_END):
        raise Ambiguity(WORDS_INSIDE, min(part.gap))
    if part.text[0] in _SIGNS:
        return " "
    if in_equation and part.follows(ROW_END):
        raise Ambiguity("this row is no equation, and is not joined to the one before; add + or *", part.start)
    if part.follows(ROW_END + "\r\n."):
        return "\n"
    if part.follows(WIDE_SPACE):
        context.remarks.append("two parts with a wide space or & between them are read as a product")
    return " "
