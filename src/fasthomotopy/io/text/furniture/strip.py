"""The order of the steps: markup, a leading `L =`, the asides between the statements, and their separators."""

import re
import string

from ..context import IS_LATEX, Context
from ..roles import Entry, Integrand, Stored
from ..signs import SEPARATORS, partners, put, refuse, rewritten
from .asides import drop_asides
from .heads import name_head
from .latex import refuse_vectors, with_backquotes
from .markup import without_markup, without_measures
from .pieces import cut, join

# Only a program writes more than this without any unusual character, and searching it would slow the quick reader.
LONGEST_SEARCHED = 20_000

_USUAL = (string.ascii_letters + string.digits + "_ \r\n+-*/^(),.[]'").encode()
_MAY_HAVE_FURNITURE = re.compile(r"[\w)] +[\w(]|[A-Za-z.]\.|\)\[|[0-9],[0-9]|\n|\*\s*d[xsS]\b|x\[").search
_OWN_SIGNS = re.compile("[\ue000-\ue00f]")
_QUOTED = re.compile(r"`(?:[^`]|``)*`")
_WIKI = re.compile(r"\A\s*\{\\(?:display|text)style(?s:(.*))\}\s*\Z")
_LIST = re.compile(r"\s*(?:\w+\s*[=≔]\s*)?\{(?=[^=]*=)").match


def _is_usual(source: str) -> bool:
    # Deleting bytes is far quicker than a regular expression's search, which shows on a million terms.
    return source.isascii() and not source.encode().translate(None, _USUAL) and "(*" not in source


def stripped(source: str, context: Context, *, several: bool) -> str:
    """The text that the parser gets. Readings that may not be what was meant go to the context's `remarks`."""
    if _is_usual(source) and (len(source) > LONGEST_SEARCHED or not _MAY_HAVE_FURNITURE(source)):
        return source
    refuse(_OWN_SIGNS, "unexpected character {!r}", source)
    quoted = with_backquotes(source)
    text = rewritten(_WIKI, lambda found: found[1] + " ", rewritten(_QUOTED, lambda found: "`" * len(found[0]), quoted))
    is_aligned = "\\\\" in text or ("&" in text and "&&" not in text and not re.search(r"\w\[", text))
    text = without_markup(text, is_latex=is_aligned or bool(IS_LATEX(text)))
    text = without_measures(text, is_integrand=isinstance(source, Integrand))
    characters = list(text)
    if not (several or isinstance(source, Entry)):
        name_head(characters, text, context, may_be_equation=isinstance(source, Stored))
    listed = _LIST(text) if several else None
    if listed and partners(text).get(listed.end() - 1) == len(text.rstrip("; \r\n" + SEPARATORS)) - 1:
        put(characters, 0, listed.end())
        characters[text.rindex("}")] = " "
    pieces = cut(characters)
    drop_asides(pieces, characters, context)
    join(pieces, characters, context)
    refuse_vectors("".join(characters))
    for name in _QUOTED.finditer(quoted):
        if characters[name.start()] == "`":
            characters[name.start() : name.end()] = name[0]
    return "".join(characters)
