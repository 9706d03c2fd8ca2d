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
    | {"signum": "sign", "fabs": "Abs", "GAMMA": "gamma", "lnGAMMA": "loggamma", "gammaln": "loggamma"}
    | {"lambert_w": "LambertW", "cosec": "csc", "cosech": "csch", "arctg": "atan", "ctg": "cot", "tg": "tan"}
    | {f"bessel_{letter}": f"bessel{letter.lower()}" for letter in "jyikJYIK"}
    | {name.upper(): name for name in ("exp", "log", "sqrt", *_TRIGONOMETRIC)}
    | {"airy_ai": "airyai", "airy_bi": "airybi", "ABS": "Abs", "Ln": "log", "Arctan": "atan", "Arcsin": "asin"}
    | dict.fromkeys(("max", "MAX", "fmax", "maximum"), "Max")
    | dict.fromkeys(("min", "MIN", "fmin", "minimum"), "Min")
    | {spelling: spelling.lower() for spelling in ("minmod", "Minmod", "MinMod", "maxmod", "Maxmod", "MaxMod")}
)

NUMBERS = {name: name for name in ("I", "pi", "E", "EulerGamma", "Catalan", "GoldenRatio")} | {"Pi": "pi"}

COMPLEX_PARTS = {
    **dict.fromkeys(("conjugate", "conj", "Conjugate"), "conjugate"),
    **dict.fromkeys(("re", "Re", "real", "realpart", "real_part", "repart"), "re"),
    **dict.fromkeys(("im", "Im", "imag", "imagpart", "imag_part", "impart"), "im"),
}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Commands that only rearrange their first argument. The second kind may take more, which say how.
REARRANGEMENTS = _words(
    "Expand ExpandAll Simplify FullSimplify Together Factor Cancel TrigExpand TrigReduce TrigFactor TrigToExp "
    "ExpToTrig Evaluate Hold HoldForm Defer InputForm TraditionalForm expand simplify factor together cancel trigsimp "
    "ratsimp fullratsimp trigexpand trigreduce normal sympify UnevaluatedExpr doit simplify_full full_simplify"
)
GROUPINGS = _words("Collect collect Apart apart")

# What is never mistaken for an arbitrary function, by the reason that the error gives.
REFUSED = {
    name: reason
    for reason, names in {
        "is not a smooth function": "floor ceil ceiling Floor Ceiling round Round trunc frac arg Arg "
        "angle argument mod Mod rem csgn Piecewise piecewise If Which Boole Heaviside heaviside unit_step Dirac "
        "dirac dirac_delta DiracDelta KroneckerDelta Ramp Clip",
        "is a vector operator; write it out, or with \\nabla": "div Div divergence Divergence grad Grad gradient "
        "Gradient curl Curl rot laplacian Laplacian laplace Laplace lap nabla Nabla del Del del2 dot Dot cross Cross "
        "norm Norm det Det trace Tr",
        "takes every symbol to be a function; write D[f[x], x]": "Dt",
        "is an operator that is not read": "Sum sum symsum Product product prod Limit limit Series series taylor "
        "Table Map Apply Function Matrix matrix Vector vector List subs subst sub eval evalf ev coeff "
        "Coefficient solve Solve dsolve combine convert Superscript Overscript Inactive Differential "
        "Variation pdiff fdiff sym syms symbols Symbol var Float Numerator Denominator numer denom",
        "has more than one convention; write it out": "sinc Sinc cbrt surd Surd nthroot root",
        "is not among the known functions": "binomial Binomial erfinv erfcx hypergeom hyper dilog elliptic_k "
        "besselh hankel1 hankel2 elliptic_e elliptic_f jacobi_sn jacobi_cn jacobi_dn legendre hermite laguerre",
    }.items()
    for name in names.split()
}

# The steps of a scheme, such as Δt.
STEPS = frozenset(f"Delta{name}" for name in ("x", "y", "z", "t", "r", "s", "tau", "xi"))
# Short names that are words, and so no product of letters.
WORDS = STEPS | _words(
    "eps lam ell hbar mass visc temp vel pres dens flux amp freq phase rate coef const diff len vol area time "
    "grav gam sig kap alp bet src max min inf ref tol dx dy dz dt ds "
    "Re Pr Ra Fr Ma Pe Sc St We Ro Ri Gr Nu Kn Da Le Bo Ca Ek Oh Ha Pm Rm Wi De Eu"
)
# Beside x, y, z and t, the names that are mostly those of independent variables.
COORDINATES = _words("r rho theta phi xi eta zeta tau sigma")
# A bed, a depth, a density or a potential has derivatives, where the k of k_x has components.
FIELD_LETTERS = _words("b f h z F H T U V W eta phi psi rho theta")
# What other systems print for a value that is no number.
NOT_NUMBERS = _words("oo zoo nan NaN infinity Infinity ComplexInfinity Indeterminate Degree")
# Names that papers give to functions more often than to coefficients.
FUNCTION_LETTERS = _words("f g h F G H U V W phi varphi psi Phi Psi chi")
