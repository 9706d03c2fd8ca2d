"""Takes out what a computer algebra system or a program adds to a formula, and marks integrals. Lengths are kept."""

import re

from ...tree import Ambiguity
from ...vocabulary import GREEK
from ..signs import AND, CLOSERS, DEFINES, DOMAIN, GROUP, LIMITS, MEASURE, OPENERS, REGION, put, refuse, rewritten
from .latex import JOINING_WORDS, without_typesetting

_COMMENT = re.compile(r"\(\*(?s:.*?)(?:\*\)|\Z)|\#[^\r\n]*|(?m:(?:^|(?<=;))[ \t]*%(?!(?:pi|e|i)\b)[^\r\n]*)")
_CHARACTERS = {
    **dict.fromkeys(("Equal", "LongEqual"), "="),
    **dict.fromkeys(
        ("InvisibleTimes", "InvisibleSpace", "NonBreakingSpace", "NoBreak", "ThinSpace", "MediumSpace"), ""
    ),
    **dict.fromkeys(("IndentingNewLine", "NewLine"), "\n"),
    **dict.fromkeys(("ImaginaryI", "ImaginaryJ"), "%i "),
    **{"Times": "*", "Divide": "/", "Minus": "-", "And": AND, "Rule": "->", "ExponentialE": "%e", "Sqrt": "√"},
    **{"PartialD": "∂", "Del": "∇", "HBar": "hbar", "Micro": "μ", "DifferentialD": "d", "Integral": "∫"},
    **{"Element": "∈", "LessEqual": "≤", "GreaterEqual": "≥", "NotEqual": "≠", "Infinity": "∞"},
}
# The same, as a notebook copies them.
_PRIVATE_CHARACTERS = str.maketrans("\uf431\uf7d9\uf74c\uf74d\uf74e△ⅈ≡", f"==dEIΔI{DEFINES}")
_NAMED_CHARACTER = re.compile(r"\\\[([A-Za-z]+)\]")
_LETTER = re.compile(
    rf"(?:Capital|Curly|CurlyCapital|Final)?(?:{'|'.join(sorted(n for n in GREEK if n.istitle()))})"
    r"|(?:Script|Gothic|Formal|DoubleStruck)(?:Capital)?[A-Z]"
).fullmatch
_NAMED_PRIMES = re.compile(r"\^?((?:\\\[(?:Double)?Prime\])+)")
_NAMED_STAR = re.compile(r"\\\[Conjugate\]")
_BOXES = re.compile(r"\\\*[A-Za-z]+Box")
_BRACKETED_HEAD = re.compile(r"\(\s*((?:\w|\\\[\w+\])+(?:\[\w+\])?)('+|\^\([0-9, ]+\))\s*\)(?=\[)")
_PROMPT = re.compile(
    r"(?m)^[ \t]*(?:(?:In|Out) ?\[[0-9]+\](?://\w+)?(?::=|=|:)|\(%[io][0-9]+\)|>>>?|sage:|julia>|>(?= ))"
)
_PREAMBLE = re.compile(r"\brestart\s*[:;]|\bwith\(\w+\)\s*[:;]")
_MODULE = re.compile(r"\b(?:np|numpy|jnp|torch|sp|sym|sympy|se|symengine|math|ufl|fd|d3|de)\.(?=[A-Za-z])|\bfv[mc]::")
_ADD_EQUATION = re.compile(r"""\b\w+\.add_equation\(\s*(["'])([^"'\n]*)\1\s*\)""")
# py-pde's {"u": "rate"}.
_RATE = re.compile(r"""(["'])([^\W\d_][^\W_]*)\1\s*:\s*(["'])([^"'\n]*)\3""")
_SOLVER = re.compile(r"\s*(?:\w+\s*[=≔]\s*)?(?:N?DSolve(?:Value)?\[|p?dsolve\(|(?:pde\.)?PDE\(\s*(?=\{))").match
_RANGE = re.compile(r"(,\s*\w+\s*)=([^,=]*?)\.\.(?!\.)")
_CONTINUED = re.compile(r"(?<=[-+*/ ])(?:\.\.\.|\\)[ \t]*\r?\n")
_JULIA_EQUALS = re.compile(r"(?<=[)\w] )~(?= )")
# In plain text, "at" and "on" may be products, so they count only before what looks like a place.
_WORD = re.compile(
    rf"(?<=[\s,$])(?:({JOINING_WORDS})(?= +[^-+*/^=,)\]\s])|for(?: all)?(?= +[^-+*/^=,)\]\s])"
    r"|[io]n(?= +[$A-Z(\[\\ΩℝΓ∂])|at(?= +\$?\w+ *=))|(&&)"
)
# Text that is copied from a PDF has ∂tu for ∂_t u.
_COPIED_PARTIAL, _LOWERED = re.compile("∂([xyt]+)"), str.maketrans("xyt", "ₓᵧₜ")
_CONCENTRATION = re.compile(r"\[([A-Z])\]")
_ENGLISH = re.compile(r"(?<!\S)(?:[Tt]he|if|when|then|otherwise|equation|subject|such|or)(?= +[^\W_])")
_ASSIGNMENT = re.compile(":=")

_IS_UFL = re.compile(r"\b(?:inner|dot|(?:nabla_)?grad)\(|\bDx\([^()]*,|\.dx\([0-2]").search
_UFL_MEASURE, _UFL_BOUNDARY = re.compile(r"\*\s*dx\b(?!\s*[(*/^])"), re.compile(r"\*\s*d[sS]\b")
_UFL_COORDINATE = re.compile(r"\bx\[([0-2])\]")

_SCRIPT = rf"\s*([_^])\s*({GROUP}|\\[A-Za-z]+(?:{GROUP})?|[-+]?[\w∞])"
_INTEGRAL_SIGN = re.compile(rf"(\\i{{1,4}}nt(?![A-Za-z])|[∫∬∭])(?:{_SCRIPT})?(?:{_SCRIPT})?")
_SUM_SIGN = re.compile(rf"(?:\\sum(?![A-Za-z])|∑)(?:{_SCRIPT}){{0,2}}")
_SITES = re.compile(r"[_^]\{?\s*[i-n]\s*[-+]|[(\[][i-n] ?[-+]").search
_MEASURE = re.compile(
    rf"(?P<open>[{re.escape(OPENERS)}])|(?P<close>[{re.escape(CLOSERS)}])|\\[A-Za-z]+|[a-ce-z]{{2,}}(?=\()"
    r"|(?P<many>d\s*(?:\^\s*(?:\{\w\}|\w)\s*(?:\\?[,!]\s*)?)?(?:\\(?:mathbf|boldsymbol|bm|vec)\s*\{?\s*\w\s*\}?|\\Omega|[ΩVA]\b)"
    r"|d\s*\^\s*(?:\{\w\}|\w)\s*[a-z]\b(?!\s*/))"
    r"|(?P<one>d)(?=\s*(?:[^\W\d_]|\\[a-z]+)(?:_?[0-9]|_\{[0-9]+\})?(?:d|(?![\w(]|\s*/)))(?!\s*\\(?:left|right|frac|dot|partial))"
)


def without_markup(text: str, *, is_latex: bool) -> str:
    text = rewritten(_COMMENT, _comment, text if text.isascii() else text.translate(_PRIVATE_CHARACTERS))
    refuse(_BOXES, "the boxes of a notebook are not read; copy the expression as InputForm", text)
    if "\\[" in text:
        text = _NAMED_PRIMES.sub(lambda f: ("'" * (f[1].count("[") + f[1].count("Double"))).ljust(len(f[0])), text)
        text = _NAMED_STAR.sub(lambda found: "^*".ljust(len(found[0])), text)
        text = rewritten(_NAMED_CHARACTER, _named_character, text)
    text = rewritten(_ASSIGNMENT, DEFINES, rewritten(_PROMPT, "", text))
    text = without_typesetting(text) if is_latex else _without_program(text)
    if re.search(r"d ?\[[A-Z]\]", text) and not re.search(r"\[[A-Z]\w+\]", text):
        text = rewritten(_CONCENTRATION, lambda found: found[1] + " ", text)
    if "∂" in text and not re.search(r"/\s*\(?∂|\{\s*∂", text):
        text = _COPIED_PARTIAL.sub(lambda found: "∂" + found[1].translate(_LOWERED), text)
    refuse(_ENGLISH, "the word {!r} is not read; pass the formula alone", text)
    text = rewritten(_WORD, lambda found: AND if found[1] or found[2] else DOMAIN + "Γ" * (found[0] == "at"), text)
    return _with_integrals(text)


def without_measures(text: str, *, is_integrand: bool) -> str:
    """FEniCS writes an integral as a product with dx, and the coordinates as x[0]."""
    if not _IS_UFL(text):
        return text
    refuse(_UFL_BOUNDARY, "{} is an integral over the boundary; leave its term out", text)
    if not is_integrand:
        refuse(_UFL_MEASURE, "{} makes this an integral; pass the integrand", text)
    return rewritten(_UFL_COORDINATE, lambda found: "xyz"[int(found[1])], rewritten(_UFL_MEASURE, "", text))


def _comment(found: re.Match[str]) -> str:
    if found[0].startswith("(*") and not found[0][2:].endswith("*)"):
        raise Ambiguity("a comment that opens with (* is never closed", found.start())
    line = found.string[max(found.start() - 200, 0) : found.start()].rpartition("\n")[2]
    if found[0][0] == "#" and "&" in found[0] and re.search(r"\w\[", line):
        raise Ambiguity("a pure function with # and & is not read; write Function[r, ...]", found.start())
    return ""


def _named_character(found: re.Match[str]) -> str:
    if found[1] not in _CHARACTERS and not _LETTER(found[1]):
        raise Ambiguity(f"the character {found[0][:40]} is not read", found.start())
    return _CHARACTERS.get(found[1], found[0])


def _without_program(text: str) -> str:
    text = rewritten(_BRACKETED_HEAD, _derivative_head, text)
    text = rewritten(_ADD_EQUATION, lambda found: found[2] + "  ", text)
    text = rewritten(_RATE, lambda found: f"{found[2]}_t={found[4]} ", text)
    text = _first_argument(text) if _SOLVER(text) else text
    for pattern in (_PREAMBLE, _MODULE, _CONTINUED):
        text = rewritten(pattern, "", text)
    text = rewritten(_RANGE, lambda found: f"{found[1]},{found[2]},", text)
    return text if "=" in text.replace("= [", "") else rewritten(_JULIA_EQUALS, "=", text)


def _first_argument(text: str) -> str:
    """Of a solver's call that is the whole text."""
    depth, start, end = 0, 0, 0
    for sign in re.finditer(r"[(\[{}\]),]", text):
        depth += (sign[0] in "([{") - (sign[0] in ")]}")
        start = start or sign.end()
        end = end or (sign.start() if depth == 0 or (depth, sign[0]) == (1, ",") else 0)
        if depth == 0:
            return text if text[sign.end() :].strip(";: \r\n") else text[start:end].rjust(end).ljust(len(text))
    return text


def _derivative_head(found: re.Match[str]) -> str:
    """A notebook's (y')[x], (y^(4))[x] and (u^(0,1))[x, t]."""
    order = re.fullmatch(r"\^\(([0-9])\)", found[2])
    if order and int(order[1]) > len(found[0]) - len(found[1]):
        raise Ambiguity(f"write this derivative as Derivative[{order[1]}][{found[1]}]", found.start())
    return found[1] + ("'" * int(order[1]) if order else found[2])


def _with_integrals(text: str) -> str:
    """The limits of each integral get brackets of their own, and the d of its measure a sign."""
    if not _SITES(text):
        refuse(_SUM_SIGN, "the sum {} is not read; write out its terms", text)
    text = rewritten(_SUM_SIGN, "∑", text)
    signs = list(_INTEGRAL_SIGN.finditer(text))
    if not signs:
        return text
    characters = list(text)
    regions = {sign[3].strip("{} ") for sign in signs if sign[2] == "_" and not sign[4]}
    if len(regions) > 1 or any(re.search(r"partial|∂|Gamma|Γ", region) for region in regions):
        raise Ambiguity("integrals over a boundary, or over different regions, are not read", signs[-1].start())
    for sign in signs:
        limits = {sign[2]: sign[3], sign[4]: sign[5]}
        lower, upper = (re.sub(r"^\{(.*)\}$", r"\1", limits.get(script) or "").strip() for script in "_^")
        is_plain = sign[1] in (r"\int", "∫") and not re.search(r"infty|∞|\\math", lower + upper)
        bounded = f"{LIMITS[0]}{lower},{upper}{LIMITS[1]}" if upper else REGION if lower else "∫"
        put(characters, sign.start(), sign.end(), bounded if is_plain else REGION)
    starts, depths, depth = [sign.end() for sign in reversed(signs)], set[int](), 0
    for found in _MEASURE.finditer(text, starts[-1]):
        while starts and starts[-1] <= found.start():
            starts.pop()
            depths.add(depth)
        if found["open"] or found["close"]:
            depths -= {depth} if found["close"] else set()
            depth += 1 if found["open"] else -1
        elif (found["one"] or found["many"]) and depth in depths and text[found.start() - 1] != "/":
            put(characters, found.start(), found.end(), MEASURE + REGION * bool(found["many"]))
    return "".join(characters)
