"""What is printed of a law: its record, and its identity on one line of LaTeX."""

from .._kernels.terms.poly import Poly
from ..io.writers.records import Part, Record, Rule
from ..io.writers.to_text import LatexWriter
from ..laws.law import Law


def as_record(law: Law, source: Poly | None = None) -> Record:
    """With a source, that of a balance law."""
    space = law.density.space
    symbol, taken = LatexWriter(space).symbol, space.names()

    def free(*letters: str) -> str:
        """A letter that the equations do not use."""
        return next((symbol(letter) for letter in letters if letter not in taken), rf"\mathcal{{{letters[-1]}}}")

    parts = [Part("multiplier", free("Q", "Lambda", "M"), law.multipliers)] * (law.rank is None and source is None)
    parts.append(Part("density", free("rho", "T", "P"), [law.density]))
    for axis, flux in zip(space.signature.independent, law.flux, strict=False):
        parts.append(Part(f"flux {axis}", f"{free('J', 'X', 'F')}^{{{symbol(axis)}}}", [flux]))
    rules: dict[str, Rule] = {"density": law.density, "flux": law.flux}
    if source is not None:
        parts.append(Part("source", free("S", "sigma", "R"), [source]))
        return Record("balance law", parts, rules | {"source": source})
    rules |= {"conditions": law.conditions, "multipliers": law.multipliers}
    rules |= {"functions": law.functions, "constraints": law.constraints} if law.functions else {}
    rules |= {} if law.rank is None else {"rank": str(law.rank)}
    remark = "" if law.rank is None else f"rank {law.rank}"
    return Record("law", parts, rules, remark, law.conditions, law.functions, law.constraints)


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
