"""A law as a paragraph of text, a line of LaTeX, or a list of Mathematica rules."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..io.writers.to_text import LatexWriter, as_text
from ..laws.law import Law


def _listed(polys: Sequence[Poly], style: str) -> str:
    return ", ".join(as_text(f, style) for f in polys)


def as_paragraph(law: Law, title: str) -> str:
    lines = [title + ("" if law.rank is None else f", rank {law.rank}")]
    lines += [f"  if {as_text(condition, 'text')} = 0" for condition in law.conditions]
    if law.functions:
        lines.append(f"  for any {_listed(law.functions, 'text')}")
    lines += [f"  with {as_text(constraint, 'text')} = 0" for constraint in law.constraints]
    if law.rank is None:
        lines.append(f"  multiplier: {_listed(law.multipliers, 'text')}")
    lines.append(f"  density: {as_text(law.density, 'text')}")
    axes = law.density.space.signature.independent
    lines += [f"  flux {axis}: {as_text(part, 'text')}" for axis, part in zip(axes, law.flux, strict=False)]
    return "\n".join(lines)


def as_latex(law: Law) -> str:
    writer = LatexWriter(law.density.space)
    signature = writer.signature
    operators = [(r"\Delta" if axis in signature.discrete else "D", axis) for axis in signature.independent]
    *flux, density = [
        f"{operator}_{{{writer.symbol(axis)}}}{writer.bracketed(writer.expression(part))}"
        for (operator, axis), part in zip(operators, (*law.flux, law.density), strict=True)
    ]
    provisos = r",\; ".join(f"{writer.expression(f)} = 0" for f in (*law.conditions, *law.constraints))
    balance = " + ".join([density, *flux] if law.density or not flux else flux)
    return f"{balance} = 0" + (rf" \quad \text{{if }} {provisos}" if provisos else "")


def as_rules(law: Law) -> str:
    groups = {"flux": law.flux, "conditions": law.conditions, "multipliers": law.multipliers}
    families = {"functions": law.functions, "constraints": law.constraints} if law.functions else {}
    fields = {"density": as_text(law.density, "mathematica")}
    fields |= {key: f"{{{_listed(group, 'mathematica')}}}" for key, group in {**groups, **families}.items()}
    fields |= {} if law.rank is None else {"rank": str(law.rank)}
    return "{" + ", ".join(f'"{key}" -> {value}' for key, value in fields.items()) + "}"


def as_document(laws: Sequence[Law], style: str) -> str:
    if style == "latex":
        return "\n".join(map(as_latex, laws))
    if style == "mathematica":
        return "{" + ",\n ".join(map(as_rules, laws)) + "}"
    paragraphs = (as_paragraph(law, f"law {number}") for number, law in enumerate(laws, 1))
    return "\n\n".join(paragraphs) or "no conservation laws found"
