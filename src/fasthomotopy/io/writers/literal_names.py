"""Keeps a name one name in plain text, whatever characters it holds and whatever it looks like."""

import re

from ...jet.space import Signature
from ..subscripts import jet_parts
from ..vocabulary import FIELD_LETTERS, GREEK, GREEK_LETTERS, NOT_NUMBERS, PREFIX_FUNCTIONS, WORDS

_GREEK = "".join(GREEK_LETTERS) + "ϕϵϑϱϰϖ"
_LATIN = "A-Za-zÀ-ÖØ-öø-ûýþА-я"
_PLAIN = re.compile(rf"(?:_?[{_LATIN}][{_LATIN}0-9]*|[{_GREEK}][0-9]*)(?:_[A-Za-z0-9{_GREEK}]+)*").fullmatch
KEYWORDS = PREFIX_FUNCTIONS | NOT_NUMBERS | {"nabla"}


def quoted(name: str) -> str:
    return f"`{name.replace('`', '``')}`"


def is_plain(name: str) -> bool:
    return bool(_PLAIN(name)) and name not in KEYWORDS and not name.startswith("partial_")


def literal(name: str) -> str:
    return name if is_plain(name) else quoted(name)


def constant_name(name: str, signature: Signature) -> str:
    """In backquotes, if it would be read as a derivative, or as a product of the variables."""
    if len(name) == 1 or name in signature.axes or name in signature.dependent:
        return literal(name)
    jet = jet_parts(name, signature.axes, signature.dependent)
    is_jet = jet is not None and (jet[0] in signature.dependent or jet[0] in FIELD_LETTERS)
    is_product = set(name) <= {*signature.axes, *signature.dependent} and name not in WORDS | GREEK
    is_product |= name.rstrip("xyzt") in signature.dependent and name not in WORDS and name[-1] == name[-2]
    return quoted(name) if is_jet or is_product else literal(name)
