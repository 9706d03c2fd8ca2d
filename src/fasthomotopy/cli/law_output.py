"""Laws and weights as text, LaTeX, Mathematica and JSON."""

from collections.abc import Sequence
from typing import Any

from ..api.law import ConservationLaw, Laws
from ..api.law_formats import as_latex
from ..api.packed import Packed
from ..io.writers.to_text import WRITERS
from ..jet.space import Space
from ..systems.scaling import Weights


def weights_as_text(weights: Weights, space: Space, style: str) -> str:
    writer = WRITERS[style](space)
    pairs = [(name, writer.symbol(name), writer.expression(space.number(weight))) for name, weight in weights.items()]
    if style == "mathematica":
        return f"{{{', '.join(f'{symbol} -> {weight}' for _, symbol, weight in pairs)}}}"
    if style == "latex":
        return "\n".join(f"W({f'D_{{{s}}}' if n in space.signature.axes else s}) = {w}" for n, s, w in pairs)
    return "\n".join(f"{symbol} = {weight}" for _, symbol, weight in pairs)


def laws_as_text(laws: Sequence[ConservationLaw[Packed]], style: str) -> str:
    """LaTeX has one line for each law, which scripts rely on."""
    if style == "latex":
        return "\n".join(as_latex(law._read()[1]) for law in laws)
    text = (laws if isinstance(laws, Laws) else Laws(laws)).to_text(style)
    return text if laws else text.partition("\n")[0]  # how the names were read has gone to stderr


def law_fields(law: ConservationLaw[Packed]) -> dict[str, Any]:
    """For JSON."""
    keys = ("density", "flux", "conditions", "multipliers", "rank", *("functions", "constraints") * bool(law.functions))
    return {key: getattr(law, key) for key in keys}
