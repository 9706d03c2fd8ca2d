"""What is printed of a symmetry, and of a table of commutators."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..io.writers.records import Part, Record, Rule, Term, value_text
from ..io.writers.to_text import as_text, writer_for
from ..jet.space import conjugated_name
from ..symmetries.generator import Generator, coordinates
from ..symmetries.real_basis import is_real

_ALONG = {"text": "d_{}", "latex": r"\partial_{{{}}}", "mathematica": "d[{}]"}
_NUMBERED = {"text": "X{}", "latex": "X_{{{}}}", "mathematica": "X[{}]"}


def _variables(generator: Generator, style: str) -> list[str]:
    space = generator.space
    return [as_text(space.atom(atom), style) for atom in coordinates(space)]


def _field(generator: Generator, style: str) -> list[Term]:
    """As a vector field; a generalised symmetry in its evolutionary form."""
    rates = generator.infinitesimals or generator.characteristic
    names = _variables(generator, style)[-len(rates) :]
    return [Term(rate, _ALONG[style].format(name)) for rate, name in zip(rates, names, strict=True)]


def as_record(generator: Generator, style: str) -> Record:
    names = generator.space.signature.dependent
    implied = sum(map(bool, map(conjugated_name, names))) * is_real(generator)
    characteristic = generator.characteristic[: len(names) - implied]
    rules: dict[str, Rule] = {"characteristic": characteristic}
    if generator.infinitesimals:
        parts = [Part("generator", "X", [_field(generator, style)])]
        rates = zip(_variables(generator, style), generator.infinitesimals, strict=True)
        rules["infinitesimals"] = [f"{name} -> {as_text(rate, style)}" for name, rate in rates]
    else:
        parts = [Part("characteristic", "Q", characteristic)]
    rules["conditions"] = generator.conditions
    rules |= {"functions": generator.functions, "constraints": generator.constraints} if generator.functions else {}
    return Record("symmetry", parts, rules, "", *generator.provisos)


def table_text(cells: Sequence[Sequence[Generator | Sequence[Poly]]], numbers: Sequence[int], style: str) -> str:
    """A cell holds the coefficients of the numbered symmetries, or a symmetry outside their span."""
    writer_for(style)
    names = list(map(_NUMBERED[style].format, numbers))
    rows = [
        [value_text(_field(c, style) if isinstance(c, Generator) else list(map(Term, c, names)), style) for c in row]
        for row in cells
    ]
    if style == "mathematica":
        return "{" + ", ".join("{" + ", ".join(row) + "}" for row in rows) + "}"
    grid = [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
    if style == "latex":
        head, *body = [" & ".join(row) + r" \\" for row in grid]
        return "\n".join([rf"\begin{{array}}{{c|{'c' * len(names)}}}", head + r" \hline", *body, r"\end{array}"])
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in grid)
