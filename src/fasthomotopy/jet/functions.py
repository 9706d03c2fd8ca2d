"""The known functions: their names, symmetries, ranges and derivatives."""

from collections.abc import Callable
from typing import Any

import symengine as se

CONSTANTS = ("I", "pi", "EulerGamma", "Catalan", "GoldenRatio")
CIRCULAR, HYPERBOLIC = ("sin", "cos", "tan"), ("sinh", "cosh", "tanh")
# The derivative of each is its partner, but for the sign.
PARTNERS = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh"}
RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
INVERSES = {"sin": "asin", "cos": "acos", "tan": "atan", "sinh": "asinh", "cosh": "acosh", "tanh": "atanh"}
ODD = {"sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh", "erf", "erfi", "Si", "Shi", "sign"}
EVEN = {"cos", "cosh", "Abs"}
AT_ZERO = dict.fromkeys(ODD | {"Abs", "LambertW"}, 0) | {"cos": 1, "cosh": 1, "erfc": 1}
POLES = {(name, 0) for name in ("log", "Ei", "Ci", "Chi", "gamma", "loggamma")} | {("li", 1), ("atanh", 1)}
# Each is half of the sum of its two arguments, plus this sign times their distance.
EXTREMA = {"Max": 1, "Min": -1}

# What the values are, for real arguments.
POSITIVE_ON_REALS = {"exp", "cosh", "erfc"}
KEEPS_SIGN = {"sinh", "tanh", "atan", "asinh", "erf", "erfi", "Si", "Shi", "sign", "fresnels", "fresnelc"}
BOUNDED_BY_ONE = {"sin", "cos", "tanh", "erf", "sign"}
_AIRY = {"airyai", "airybi", "airyaiprime", "airybiprime"}
REAL_ON_REALS = {"sin", "cos", "tan", "acot", "acsch", "atan2", "Ei", "gamma", "polygamma", *_AIRY}
REAL_ON_POSITIVES = {"log", "Ci", "Chi", "li", "loggamma", "LambertW", "besselj", "bessely", "besseli", "besselk"}

# Where a function with several branches can change from one to another, along the real axis.
BRANCH_POINTS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("log", "Abs", "sign", "Ei", "Ci", "Chi", "besselj", "bessely", "besseli", "besselk"), (0,)),
    **dict.fromkeys(("asin", "acos", "acosh", "atanh"), (-1, 1)),
    **dict.fromkeys(("asec", "acsc", "asech", "acoth"), (-1, 0, 1)),
    **{"atan": (), "asinh": (), "acot": (0,), "acsch": (0,), "li": (0, 1), "polylog": (1,)},
}
CUT_ALONG_IMAGINARY_AXIS = {"atan", "asinh", "acot", "acsch"}
WITH_REAL_POLES = {"tan", "gamma", "polygamma"}
SINGLE_VALUED = {
    *("exp", "sin", "cos", "sinh", "cosh", "tanh", "erf", "erfc", "erfi", "Si", "Shi", "fresnels", "fresnelc"),
    *WITH_REAL_POLES,
    *_AIRY,
}


def _named(name: str, *arguments: Any) -> Any:
    return se.Function(name)(*arguments)


def _bessel(name: str, lower: int, upper: int) -> Callable[..., tuple[Any, ...]]:
    return lambda n, z: (None, (lower * _named(name, n - 1, z) + upper * _named(name, n + 1, z)) / 2)


# Where SymEngine has no derivative, or one that is off the principal branch. None: not available.
_GRADIENTS: dict[str, Callable[..., tuple[Any, ...]]] = {
    "Abs": lambda z: (se.sign(z),),
    "sign": lambda z: (se.Integer(0),),
    "Max": lambda a, b: ((1 + se.sign(a - b)) / 2, (1 - se.sign(a - b)) / 2),
    "Min": lambda a, b: ((1 - se.sign(a - b)) / 2, (1 + se.sign(a - b)) / 2),
    "acosh": lambda z: (1 / (se.sqrt(z - 1) * se.sqrt(z + 1)),),
    "asech": lambda z: (-1 / (z**2 * se.sqrt(1 / z - 1) * se.sqrt(1 / z + 1)),),
    "erfi": lambda z: (2 * se.exp(z**2) / se.sqrt(se.pi),),
    "Ei": lambda z: (se.exp(z) / z,),
    "Si": lambda z: (se.sin(z) / z,),
    "Ci": lambda z: (se.cos(z) / z,),
    "Shi": lambda z: (se.sinh(z) / z,),
    "Chi": lambda z: (se.cosh(z) / z,),
    "li": lambda z: (1 / se.log(z),),
    "fresnels": lambda z: (se.sin(se.pi * z**2 / 2),),
    "fresnelc": lambda z: (se.cos(se.pi * z**2 / 2),),
    "airyai": lambda z: (_named("airyaiprime", z),),
    "airybi": lambda z: (_named("airybiprime", z),),
    "airyaiprime": lambda z: (z * _named("airyai", z),),
    "airybiprime": lambda z: (z * _named("airybi", z),),
    "polygamma": lambda n, z: (None, _named("polygamma", n + 1, z)),
    "polylog": lambda n, z: (None, _named("polylog", n - 1, z) / z),
    "besselj": _bessel("besselj", 1, -1),
    "bessely": _bessel("bessely", 1, -1),
    "besseli": _bessel("besseli", 1, 1),
    "besselk": _bessel("besselk", -1, -1),
}
_FROM_SYMENGINE = (
    "exp log sin cos tan sinh cosh tanh asin acos atan acot asec acsc asinh atanh acoth acsch "
    "atan2 erf erfc gamma loggamma LambertW"
)
_BINARY = {"atan2", "polygamma", "polylog", "besselj", "bessely", "besseli", "besselk", *EXTREMA}
ARITY = {name: 1 + (name in _BINARY) for name in (*_FROM_SYMENGINE.split(), *_GRADIENTS, *RECIPROCALS, "sqrt")}


def gradient(name: str, placeholders: list[Any]) -> tuple[Any, ...]:
    """The partial derivatives, as SymEngine expressions in the placeholders."""
    if name in _GRADIENTS:
        return _GRADIENTS[name](*placeholders)
    return tuple(getattr(se, name)(*placeholders).diff(z) for z in placeholders)


def symengine_name(call: Any) -> str:
    """The name of an applied SymEngine function, as this module spells it."""
    if hasattr(call, "get_name"):
        return str(call.get_name())
    name = type(call).__name__
    return name if name in ARITY else name.lower()
