"""The known functions on arrays, with SymPy's branches. NumPy and SciPy load when first needed."""

import math
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from ...errors import UnsupportedError

CONSTANTS = {"I": 1j, "pi": math.pi, "EulerGamma": 0.5772156649015329, "Catalan": 0.915965594177219}
CONSTANTS["GoldenRatio"] = (1 + math.sqrt(5)) / 2
_IN_NUMPY = {name: name for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sign")}
_IN_NUMPY |= {f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "tan2")}
_IN_NUMPY |= {"Abs": "abs", "Max": "maximum", "Min": "minimum"}
_OF_RECIPROCAL = {"acot": "atan", "asec": "acos", "acsc": "asin", "acoth": "atanh", "asech": "acosh", "acsch": "asinh"}
# The function in scipy.special, and which of its results is meant if it has several.
_IN_SCIPY: dict[str, tuple[str, int | None]] = {
    **{name: (name, None) for name in ("erf", "erfc", "erfi", "gamma", "loggamma", "polygamma")},
    **{f"bessel{kind}": (f"{kind}v", None) for kind in "jyik"},
    **{name: ("airy", i) for i, name in enumerate(("airyai", "airyaiprime", "airybi", "airybiprime"))},
    **{"Si": ("sici", 0), "Ci": ("sici", 1), "Shi": ("shichi", 0), "Chi": ("shichi", 1)},
    **{"fresnels": ("fresnel", 0), "fresnelc": ("fresnel", 1), "Ei": ("expi", None), "LambertW": ("lambertw", None)},
}
_REAL_ONLY = {"atan2", "Max", "Min", "sign", "polygamma"}
# NumPy takes the side of a cut from the sign of a zero, and SymPy takes the counterclockwise side. With +0 the two
# agree for most functions. For these they agree on half of the cut, and the other half follows by oddness.
_ODD_WITH_A_CUT = {"asin": "real", "atanh": "real", "atan": "imag", "asinh": "imag"}


def module(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise UnsupportedError(f"this needs {name.partition('.')[0]}, which is not installed") from None


def _plain(name: str) -> Callable[..., Any]:
    if name in _IN_NUMPY:
        ufunc: Callable[..., Any] = getattr(module("numpy"), _IN_NUMPY[name])
        return ufunc
    if name not in _IN_SCIPY:
        raise UnsupportedError(f"NumPy and SciPy have no {name}")
    spelling, index = _IN_SCIPY[name]
    special: Callable[..., Any] = getattr(module("scipy.special"), spelling)
    return special if index is None else lambda z: special(z)[index]


def array_function(name: str) -> Callable[..., Any]:
    """Real arguments give real values, or nan. Complex ones give the principal value."""
    if name in _OF_RECIPROCAL:
        return partial(_of_reciprocal, array_function(_OF_RECIPROCAL[name]))
    return partial(_principal, name, _plain(name))


def real_if_possible(z: Any) -> Any:
    return z if module("numpy").imag(z).any() else z.real


def _of_reciprocal(inverse: Callable[..., Any], z: Any) -> Any:
    numpy = module("numpy")
    with numpy.errstate(divide="ignore", invalid="ignore"):
        return inverse(numpy.where(z == 0, numpy.inf, 1 / z))


def _principal(name: str, function: Callable[..., Any], *arguments: Any) -> Any:
    numpy = module("numpy")
    *orders, z = map(numpy.asarray, arguments)
    orders = list(map(real_if_possible, orders))
    if name in _REAL_ONLY:
        return function(*orders, real_if_possible(z))
    if not numpy.iscomplexobj(z):
        return function(*orders, z)
    z = z + 0j
    if name in _ODD_WITH_A_CUT:
        flip = numpy.where(z.real > 0 if _ODD_WITH_A_CUT[name] == "real" else z.imag < 0, -1, 1)
        return flip * function(numpy.where(flip < 0, -z, z) + 0j)
    if name == "acos":
        return function(numpy.where((z.imag == 0) & (z.real > 0), z.conj(), z))
    return numpy.where(z.imag == 0, function(z.real), function(z)) if name == "Ei" else function(*orders, z)
