"""Laws and weights as text, LaTeX and Mathematica."""

from collections.abc import Sequence

from ..api.law import ConservationLaw
from ..api.packed import Packed
from ..io.writers.to_text import WRITERS
from ..jet.space import Space
from ..laws.scaling import Weights


def weights_as_text(weights: Weights, space: Space, style: str) -> str:
    writer = WRITERS[style](space)
    pairs = [(name, writer.symbol(name), writer.expression(space.number(weight))) for name, weight in weights.items()]
    if style == "mathematica":
        return f"{{{', '.join(f'{symbol} -> {weight}' for _, symbol, weight in pairs)}}}"
    if style == "latex":
        return "\n".join(f"W({f'D_{{{s}}}' if n in space.signature.axes else s}) = {w}" for n, s, w in pairs)
    return "\n".join(f"{symbol} = {weight}" for _, symbol, weight in pairs)


def laws_as_text(laws: Sequence[ConservationLaw], style: str) -> str:
    if style == "latex":
        return "\n".join(law._repr_latex_()[1:-1] for law in laws)
    if style == "mathematica":
        return "{" + ",\n ".join(map(_as_rules, laws)) + "}"
    return "\n\n".join(_as_paragraph(law, number) for number, law in enumerate(laws, 1)) or "no conservation laws found"


def _as_rules(law: ConservationLaw) -> str:
    def listed(items: Sequence[Packed]) -> str:
        return f"{{{', '.join(item.to_text('mathematica') for item in items)}}}"

    fields = {"density": law.density.to_text("mathematica"), "flux": listed(law.flux)}
    fields |= {"conditions": listed(law.conditions), "multipliers": listed(law.multipliers)}
    fields |= {} if law.rank is None else {"rank": str(law.rank)}
    return "{" + ", ".join(f'"{key}" -> {value}' for key, value in fields.items()) + "}"


def _as_paragraph(law: ConservationLaw, number: int) -> str:
    lines = [f"law {number}" + ("" if law.rank is None else f", rank {law.rank}")]
    lines += [f"  if {condition.to_text()} = 0" for condition in law.conditions]
    if law.rank is None:
        lines.append(f"  multiplier: {', '.join(multiplier.to_text() for multiplier in law.multipliers)}")
    lines.append(f"  density: {law.density.to_text()}")
    lines += [f"  flux {axis}: {part.to_text()}" for axis, part in zip(law.density.independent, law.flux, strict=False)]
    return "\n".join(lines)
