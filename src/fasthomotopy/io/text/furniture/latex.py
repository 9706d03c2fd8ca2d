"""Takes the typesetting out of LaTeX: environments, alignment, spacing, colours and words. Lengths are kept."""

import re
from dataclasses import dataclass

from ...tree import Ambiguity
from ..signs import (
    AND,
    ARGUMENTS,
    DEFINES,
    DOMAIN,
    GROUP,
    LINE_END,
    MATRIX,
    PROSE,
    ROW_END,
    VALUES,
    WIDE_SPACE,
    partners,
    put,
    refuse,
    rewritten,
)

# A matrix in a system in a display is 4 deep. Each level is searched once more.
DEEPEST_ENVIRONMENT = 12

_END = "(?![A-Za-z])"
_LENGTH = r"-?[0-9.]+\s*(?:pt|em|ex|mm|cm|in|mu|\\[a-z]+)"
_COMMENT = re.compile(r"(?<!\\)%(?!(?:pi|e|i)\b)[^\r\n]*")
_INVISIBLE = re.compile(
    rf"\\(?:label|[hv]?phantom|vspace\*?|color)\s*{GROUP}|\\m?(?:kern|skip)\s*{_LENGTH}|\\displaybreak(?:\[.\])?"
    rf"|\\(?:nonumber|notag|(?:display|text|script)style|(?:no)?limits|allowbreak|relax|(?:math)?strut|hline){_END}"
    rf"|\\IEEE(?:yes|no)(?:sub)?number{_END}"
)
_WIDE = re.compile(
    rf"\\(?:tag\*?|hspace\*?)\s*{GROUP}|\\l?eqno\s*(?:\([^()]*\)|{GROUP})|\\(?:q?quad|hfill|enspace){_END}"
)
_WRAPPER = re.compile(
    rf"\\(?:(?:under|over)(brace|bracket)|boxed|ensuremath|smash|textcolor\s*{GROUP}|(lefteqn))\s*(?=\{{)"
)
_AROUND_A_DISPLAY = re.compile(r"\{(?=\s*\\begin\s*\{(?!\w*matrix))")
_CAPTION = re.compile(rf"\s*[_^]\s*(?:{GROUP}|\\[A-Za-z]+(?:{GROUP})?|\w)")
_SYNONYMS = {
    **dict.fromkeys(("coloneqq", "coloneq", "triangleq", "equiv", "defeq", "doteq"), DEFINES),
    **dict.fromkeys(("cfrac", "nicefrac", "sfrac"), r"\frac "),
    **dict.fromkeys(("laplacian", "triangle", "bigtriangleup", "vartriangle"), "∇²"),
    **dict.fromkeys(("thinspace", "medspace", "thickspace"), r"\,"),
    **{"lbrace": r"\{", "rbrace": r"\}", "lbrack": "[", "rbrack": "]", "grad": "∇", "qty": "", "imath": "%i "},
    **{"newline": r"\\", "cr": r"\\", "mleft": r"\left", "mright": r"\right", "infin": "∞", "land": AND},
    **dict.fromkeys(("be", "ee", "beq", "eeq", "bea", "eea"), LINE_END),
    "forall": DOMAIN,
}
_SYNONYM = re.compile(rf"\\({'|'.join(_SYNONYMS)}){_END}")
_UPRIGHT = r"(?:\\mathrm\s+{0}|\{{\\rm\s+{0}\}}|\\(?:mathrm|text|textrm|operatorname)\s*\{{\s*{0}\s*\}})"
_UPRIGHT_D = re.compile(rf"{_UPRIGHT.format('d')}|\\(?:dd|ud|rmd|dif){_END}")
_UPRIGHT_I = re.compile(rf"(?<![_,])(?<!_\{{){_UPRIGHT.format('i')}(?!_)")
_ROMAN = re.compile(r"\{\\(?:rm|it)\s+([A-Za-z][A-Za-z0-9]*)\s*\}")

_TEXT = re.compile(rf"\\(?:text(?:rm|normal|it|bf|up)?|[mh]box|(?:short)?intertext|mathrm)\s*({GROUP})")
JOINING_WORDS, DOMAIN_WORDS = "and|where|with", "for|in|on|at|as|over"
_ROMAN_WORD = re.compile(rf"(?<![_^])\{{\\rm\s+(?:({JOINING_WORDS})|{DOMAIN_WORDS})\s*\}}|(?<!\\)\\&")
_SEVERAL_SPACES = re.compile(r"(?<!\\)(?:(?:\\[,;: ]|~) *){2,}")
_OPEN_BRACE = re.compile(r"(?:\\[bB]igg?l?\s*|(?<!\\left))\\\{(?=\s*\\begin)")
_CASES = re.compile(r"\b(?:if|otherwise|else|when)\b").search
_APART = rf"[,;.&$\n{WIDE_SPACE}]|\\\\|\\[\[\]]"
_AFTER_A_GAP = re.compile(rf"(?:^|{_APART}|\\begin{GROUP})(?:\s|~|\\[,;: ])*\Z").search
_BEFORE_A_GAP = re.compile(rf"(?:\s|~|\\[,;: ])*(?:\Z|:|{_APART.replace('&', '')}|&(?!\s*[=+-])|\\end{_END})").match

_DISPLAYS = "equation align aligned alignat alignedat flalign eqnarray IEEEeqnarray gather gathered split multline"
_DISPLAYS += " multlined subequations displaymath math dmath"
_SYSTEMS = "cases dcases rcases numcases"
_MATRICES = "array matrix smallmatrix pmatrix bmatrix Bmatrix psmallmatrix bsmallmatrix"
_ENVIRONMENTS = frozenset(f"{_DISPLAYS} {_SYSTEMS} {_MATRICES}".split())
_TAKES_COLUMNS = frozenset({"array", "alignat", "alignedat", "IEEEeqnarray", "numcases"})
_POSITION, _COLUMNS = re.compile(r"(?:\[[tbclr]\])?").match, re.compile(rf"\s*{GROUP}|").match
_LAYOUT = re.compile(
    rf"\\(?P<edge>begin|end)\s*\{{(?P<name>[A-Za-z]+)\*?\}}|(?P<row>\\\\\*?(?:\s*\[\s*{_LENGTH}\s*\])?)"
    r"|(?P<math>\\[()]|\\\[(?![A-Za-z]+\])|\\\]|\$\$?)|\\[^\r\n]|(?P<cell>&)|(?P<line>[\r\n])"
)
_SIZE = r"\\(?:left|right|[bB]igg?[lr]?)"
_FENCE = re.compile(rf"(?P<size>{_SIZE})\s*(?P<sign>\\[A-Za-z]+|\\?.)(?P<values>\s*_\s*(?=\{{))?")
_SYMPY_CALL = re.compile(r"(?<=[A-Za-z}])\{\\left\((?=\S)")
_OPENS_STATEMENT = re.compile(rf"(?:^|[,;:{AND}{PROSE}{ROW_END}{LINE_END}{WIDE_SPACE}])\s*\Z").search

_LETTER = r"(?:[^\W\d_]|\\[A-Za-z]+)"
# An accent on one letter leaves the letter its subscripts and arguments: \dot{q}_1 is \dot q_1.
_ACCENT = rf"\\(?:d{{1,4}}ot|bar|overline){_END}\s*"
_ACCENTED_LETTER = re.compile(rf"({_ACCENT})\{{\s*((?:{_ACCENT}){{0,3}}{_LETTER})\s*\}}")
# Equation editors brace whatever has a subscript, and people what follows a d.
_BRACED_STEM = re.compile(
    rf"(?<![}}^_A-Za-z])\{{\s*((?:{_ACCENT}){{0,3}}{_LETTER}(?:_\w|_\{{\w+\}})?'*)\s*\}}"
    r"(?=_[0-9]|_\{[0-9]|(?:\^\{?[0-9]\}?)?\(\w\))"
)
_BRACED_AFTER_D = re.compile(
    rf"((?:\\partial|(?<![A-Za-z\\_^])d)\s*(?:\^\{{?[0-9]\}}?)?\s*)\{{\s*({_LETTER}(?:\^\{{?[0-9]\}}?)?)\s*\}}"
)
_BRACED_D = re.compile(r"(?:(?<=\{)|(?<=\{ ))\{\s*((?:\\partial|d)\s*(?:\^\s*\{?[0-9]\}?|\s\w(?=\}\^))?)\s*\}")
_DOUBLED = re.compile(r"\{(?=\s*\{)")
_SPACED_SCRIPT = re.compile(r"(?<=[\w}])(\s*)_(\s*)(\{(?:[^{}]|\{[^{}]*\})*\}|\\(?:mathrm|text)\{\w+\}|\\[A-Za-z]+|\w)")
_PRIMES_AND_POWER = re.compile(r"\^\s*\{\s*((?:(?:\\prime|')\s*(?:\\[,;!]\s*)?)+)([0-9]+|\*)?\s*\}")
_TYPEWRITER = re.compile(r"\\mathtt\{((?:[^\\{}`]|\\.)+)\}")
_ESCAPED = {"backslash ": "\\", "wedge ": "^", "sim ": "~"}
_EMPTY_GROUP = re.compile(r"(?<![\\_^])\{\}")
_VECTOR = re.compile(rf"\\(?:mathbf|boldsymbol|bm|bf|vec|pmb|vb|overrightarrow){_END}")


def without_typesetting(text: str) -> str:
    text = rewritten(_INVISIBLE, "", rewritten(_COMMENT, "", text))
    text = _unwrapped(rewritten(_WIDE, WIDE_SPACE, text))
    text = rewritten(_SYNONYM, lambda found: _SYNONYMS[found[1]], text)
    text = rewritten(
        _ROMAN_WORD,
        lambda found: AND if found[1] or "&" in found[0] else DOMAIN,
        rewritten(_SEVERAL_SPACES, LINE_END, text),
    )
    text = text if r"\}" in text else rewritten(_OPEN_BRACE, "", text)
    text = rewritten(_UPRIGHT_I, "%i ", rewritten(_UPRIGHT_D, "d ", text))
    text = rewritten(_EMPTY_GROUP, "", _laid_out(_fenced(rewritten(_TEXT, _words, text))))
    text = _ROMAN.sub(lambda found: f"{{{found[1].rjust(len(found[0]) - 2)}}}", text)
    text = _undoubled(_SPACED_SCRIPT.sub(lambda found: f"_{found[3]}".ljust(len(found[0])), text))
    for _ in range(3):
        text = _ACCENTED_LETTER.sub(lambda found: found[1] + found[2].rjust(len(found[0]) - len(found[1])), text)
    text = _BRACED_AFTER_D.sub(lambda found: found[1] + found[2].rjust(len(found[0]) - len(found[1])), text)
    text = rewritten(_BRACED_D, lambda found: found[1], text)
    text = rewritten(_BRACED_STEM, lambda found: found[1], text)
    return _PRIMES_AND_POWER.sub(_primes, text)


def _primes(found: re.Match[str]) -> str:
    primes = "'" * (found[1].count("prime") + found[1].count("'"))
    return (primes + f"^{found[2]}" * bool(found[2])).ljust(len(found[0])) if found[2] or "'" in found[1] else found[0]


def with_backquotes(text: str) -> str:
    """LaTeX output has \\mathtt where plain text has backquotes."""

    def name(found: re.Match[str]) -> str:
        plain = re.sub(rf"\\({'|'.join(_ESCAPED)}|.)", lambda sign: _ESCAPED.get(sign[1], sign[1]), found[1])
        return f"`{plain}`"

    return rewritten(_TYPEWRITER, name, text)


def refuse_vectors(text: str) -> None:
    refuse(_VECTOR, "{} marks a vector, which is not read; write each component", text)


def _unwrapped(text: str) -> str:
    """\\underbrace{a + b}_{words} is a + b, as it looks, and not (a + b)."""
    characters, closers = list(text), partners(text)
    for found in _AROUND_A_DISPLAY.finditer(text):
        if end := closers.get(found.start()):
            characters[found.start()] = characters[end] = " "
    for found in _WRAPPER.finditer(text):
        if (end := closers.get(found.end())) is not None:
            caption = _CAPTION.match(text, end + 1) if found[1] else None
            put(characters, found.start(), found.end() + 1)
            put(characters, end, caption.end() if caption else end + 1)
    return "".join(characters)


def _undoubled(text: str) -> str:
    characters, closers = list(text), partners(text)
    for found in _DOUBLED.finditer(text):
        inner, end = text.index("{", found.end()), closers.get(found.start())
        if end and inner in closers and not text[closers[inner] + 1 : end].strip():
            characters[inner] = characters[closers[inner]] = " "
    return "".join(characters)


def _words(found: re.Match[str]) -> str:
    """A sign for prose. One word inside a formula stays: it is a name."""
    text, start = found.string, found.start()
    words = re.sub(r"\\[,;: ]|~", " ", found[1][1:-1]).strip()
    if (
        text[max(start - 2, 0) : start].lstrip("{").endswith(("_", ","))
        and words.isalnum()
        or text[start - 2 : start] == "_{"
    ):
        return found[0]
    if _CASES(words):
        raise Ambiguity("a definition by cases is not read; pass each case alone, or use abs and sign", start)
    if re.search(r"[=^\\]", re.sub(r"\$[^$=]*\$", "", words)):
        raise Ambiguity("a formula inside \\text is not read", start)
    if re.search(rf"\b(?:{JOINING_WORDS})[\s:,]*$", words):
        return AND
    if re.match(rf"\W*(?:{DOMAIN_WORDS})\b", words):
        return DOMAIN + "Γ" * (words == "at" or "boundary" in words)
    if not words.strip(",.;"):
        return words[:1]
    stands_alone = _AFTER_A_GAP(text[max(start - 60, 0) : start]) and _BEFORE_A_GAP(text, found.end())
    is_name = re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", words) and not (stands_alone and "=" in text)
    return rf"\text{{{words}}}" if is_name and found[0].startswith("\\text") else found[0] if is_name else PROSE


def _fenced(text: str) -> str:
    """The brace of a system, delimiters that show nothing, the bar of a substitution, and SymPy's calls."""
    characters, closers = list(text), partners(text)
    for found in _SYMPY_CALL.finditer(text):
        end = closers.get(found.start(), 0)
        if text.endswith(" \\right)", 0, end) and not text.startswith("^", end + 1):
            put(characters, found.start(), found.end(), ARGUMENTS[0])
            characters[end - 7 : end + 1] = ARGUMENTS[1].rjust(8)
    opened: list[re.Match[str]] = []
    for fence in _FENCE.finditer(text):
        if fence["sign"] == ".":
            put(characters, fence.start(), fence.end("sign"))
        if fence["size"] == r"\left":
            opened.append(fence)
        elif fence["size"] == r"\right" and opened:
            left = opened.pop()
            signs = left["sign"], fence["sign"]
            if signs in ((r"\{", "."), (".", r"\}")) and text[left.end() :].lstrip().startswith(r"\begin"):
                put(characters, left.start(), left.end("sign"))
                put(characters, fence.start(), fence.end("sign"))
            elif signs == (".", "|") and fence["values"] and (end := closers.get(fence.end(), 0)):
                characters[left.start()], characters[end] = "(", VALUES[1]
                values = re.sub(
                    r"\\substack|\\\\",
                    lambda f: ","[: len(f[0]) < 3].ljust(len(f[0])),
                    "".join(characters[fence.end() : end]),
                )
                braces = r"^\{\s*\{|^\{|\}\s*$" if "substack" in text[fence.end() : end] else r"^\{"
                characters[fence.end() : end] = rewritten(re.compile(braces), "", values)
                put(characters, fence.start(), fence.end(), ")" + VALUES[0])
    return "".join(characters)


@dataclass
class _Environment:
    name: str
    position: int
    is_matrix: bool = False


def _laid_out(text: str) -> str:
    """Rows and cells become signs, or the commas and semicolons of a matrix."""
    characters, opened = list(text), list[_Environment]()
    in_display = "$" in text or r"\[" in text or "\\\\" in text
    for found in _LAYOUT.finditer(text):
        in_matrix = bool(opened) and opened[-1].is_matrix
        start, end, new = found.start(), found.end(), None
        if found["edge"] == "begin":
            if len(opened) == DEEPEST_ENVIRONMENT:
                raise Ambiguity("these environments are nested too deeply", start)
            opened.append(_opened(found, "".join(characters[max(start - 200, 0) : start])))
            end = _POSITION(text, end).end()  # type: ignore[union-attr]
            end = _COLUMNS(text, end).end() if found["name"] in _TAKES_COLUMNS else end  # type: ignore[union-attr]
            new = MATRIX[0] if opened[-1].is_matrix else LINE_END
        elif found["edge"]:
            if opened and opened.pop().name != found["name"]:
                raise Ambiguity(f"this \\end{{{found['name']}}} closes another environment", start)
            new = (MATRIX[1] if in_matrix else LINE_END).rjust(end - start)
        elif found["row"]:
            new = ";" if in_matrix else ROW_END
        elif found["cell"]:
            new = "," if in_matrix else WIDE_SPACE
        elif found["math"] or (found["line"] and (opened or in_display)):
            new = LINE_END
        if new is not None and characters[start] == text[start]:
            put(characters, start, end, new)
    return "".join(characters)


def _opened(found: re.Match[str], before: str) -> _Environment:
    name, text, start = found["name"], found.string, found.start()
    if name not in _ENVIRONMENTS:
        what = "a determinant is" if name.lower() == "vmatrix" else f"the environment {name[:30]} is"
        raise Ambiguity(f"{what} not read", start)
    end = text.find(rf"\end{{{name}", start)
    is_system = bool(re.search(f"[={DEFINES}]", text[start : end if end > 0 else None]))
    is_matrix = name in _MATRICES.split() and not is_system and not (name == "array" and _OPENS_STATEMENT(before))
    if name in _SYSTEMS.split() and not _OPENS_STATEMENT(before) and "=" in before:
        raise Ambiguity("a definition by cases is not read; pass each case alone, or use abs and sign", start)
    return _Environment(name, start, is_matrix)
