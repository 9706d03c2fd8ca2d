"""How functions and Greek letters are spelled in plain text, LaTeX and Mathematica."""

from ..jet.functions import ARITY

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_SMALL = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split(), strict=True))
GREEK_LETTERS = _SMALL | {letter.upper(): name.title() for letter, name in _SMALL.items()} | {"ς": "sigma"}
GREEK = frozenset(GREEK_LETTERS.values())

# These may be written without brackets: sin u.
_TRIGONOMETRIC = [name + h for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
PREFIX_FUNCTIONS = frozenset({"exp", "log", "ln", "sqrt", *_TRIGONOMETRIC, *(f"arc{n}" for n in _TRIGONOMETRIC)})

MATHEMATICA = {name: name[0].upper() + name[1:] for name in ARITY} | {
    **{f"a{name}": f"Arc{name.title()}" for name in _TRIGONOMETRIC},
    **{f"bessel{kind}": f"Bessel{kind.upper()}" for kind in "jyik"},
    "atan2": "ArcTan",
    "loggamma": "LogGamma",
    "polygamma": "PolyGamma",
    "polylog": "PolyLog",
    "LambertW": "ProductLog",
    "Ei": "ExpIntegralEi",
    "Si": "SinIntegral",
    "Ci": "CosIntegral",
    "Shi": "SinhIntegral",
    "Chi": "CoshIntegral",
    "li": "LogIntegral",
    "fresnels": "FresnelS",
    "fresnelc": "FresnelC",
    "airyai": "AiryAi",
    "airybi": "AiryBi",
    "airyaiprime": "AiryAiPrime",
    "airybiprime": "AiryBiPrime",
}

FUNCTIONS = (
    {spelling: name for name, spelling in MATHEMATICA.items() if name != "atan2"}
    | {f"arc{name}": f"a{name}" for name in _TRIGONOMETRIC}
    | {f"ar{name}": f"a{name}" for name in _TRIGONOMETRIC if name.endswith("h")}
    | {name: name for name in ARITY}
    | {"ln": "log", "abs": "Abs", "sgn": "sign", "lambertw": "LambertW", "arctan2": "atan2"}
)

NUMBERS = {name: name for name in ("I", "pi", "E", "EulerGamma", "Catalan", "GoldenRatio")} | {"Pi": "pi"}

COMPLEX_PARTS = {
    **dict.fromkeys(("conjugate", "conj", "Conjugate"), "conjugate"),
    **dict.fromkeys(("re", "Re", "real", "realpart", "real_part", "repart"), "re"),
    **dict.fromkeys(("im", "Im", "imag", "imagpart", "imag_part", "impart"), "im"),
}

# Functions that are not smooth: never mistaken for arbitrary ones.
REFUSED = frozenset(
    {"floor", "ceiling", "Floor", "Ceiling", "max", "min", "Max", "Min", "arg", "Arg"}
    | {"Piecewise", "Heaviside", "DiracDelta", "Sum", "Product", "Limit"}
)
