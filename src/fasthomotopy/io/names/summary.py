"""Says in one line how the names of an input were read."""

from collections.abc import Iterable

from ...jet.space import Signature, Space, conjugated_name
from ..vocabulary import NUMBERS
from .variables import Variables

# Enough to spot a misread name in a message.
MOST_LISTED = 20


def how_read(space: Space, *, timed: bool = False) -> str:
    """With `timed`, the last independent variable is time."""
    symbols = space.symbol_names()
    return _summary(space.signature, symbols, space.names() - symbols, timed)


def how_named(variables: Variables) -> str:
    """The same, for input that was refused before it had a value."""
    survey, timed = variables.survey, variables.declared.time is not None
    symbols = survey.names.keys() - variables.jets.keys() - NUMBERS.keys()
    return _summary(variables.signature, symbols, {call.name for call in survey.calls}, timed)


def _summary(signature: Signature, symbols: Iterable[str], functions: Iterable[str], timed: bool) -> str:
    variables = {*signature.axes, *signature.dependent}
    groups = {
        "independent": signature.independent[: -1 if timed else None],
        "time": signature.independent[-1:] * timed,
        "held fixed": [axis for axis in signature.axes if axis not in signature.independent],
        "discrete": signature.discrete,
        "dependent": [name for name in signature.dependent if not conjugated_name(name)],
        "complex": signature.complex,
        "constants": sorted(set(symbols) - variables)[:MOST_LISTED],
        "arbitrary functions": sorted(set(functions) - variables)[:MOST_LISTED],
    }
    return "; ".join(f"{title}: {', '.join(names)}" for title, names in groups.items() if names)
