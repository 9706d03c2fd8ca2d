"""Answers with several parts, such as laws, symmetries and operators, and lists of them, in every style of text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ..._kernels.terms.poly import Poly
from .named_parts import definition_lines
from .page import LINE_WIDTH, PageWriter, broken, enclosed, summed, width
from .to_text import as_text, writer_for

# A display of more lines than this may go on over the end of a page.
MOST_LINES_TOGETHER = 8


class Term(NamedTuple):
    """A coefficient and what follows it, such as D_x: finished text in the style that is asked for."""

    coefficient: Poly
    basis: str


# An expression, or a sum of terms.
Value: TypeAlias = Poly | Sequence[Term]
Rule: TypeAlias = "Poly | str | Sequence[Rule]"


class Part(NamedTuple):
    """Its name in text, such as "flux x"; its symbol in LaTeX, such as J^{x}; and its value or values."""

    label: str
    symbol: str
    values: Sequence[Value]


@dataclass(frozen=True)
class Record:
    title: str
    parts: Sequence[Part]
    # What Mathematica gets: nested lists of expressions, or of finished text, by key.
    rules: Mapping[str, Rule] = field(default_factory=dict)
    # Follows the title, as "rank 2" does.
    remark: str = ""
    conditions: Sequence[Poly] = ()
    functions: Sequence[Poly] = ()
    constraints: Sequence[Poly] = ()


def record_text(record: Record, style: str) -> str:
    writer_for(style)
    named = definition_lines(
        [value for part in record.parts for value in part.values if isinstance(value, Poly)], style
    )
    if style == "latex":
        lines = "\n".join(line.replace(" = ", " &= ", 1) for line in named.removesuffix(r" \\" + "\n").splitlines())
        return f"\\begin{{align*}}\n{lines}\n\\end{{align*}}\n" * bool(named) + _latex([(record, "")])
    return named + (_rules(record) if style == "mathematica" else _paragraph(record, ""))


def records_text(records: Sequence[Record], style: str, if_empty: str) -> str:
    """`if_empty` says in words that there are none."""
    writer_for(style)
    if style == "mathematica":
        return "{" + ",\n ".join(map(_rules, records)) + "}"
    if style == "latex":
        comment = "\n".join(f"% {line}" for line in if_empty.splitlines())
        return _latex([(record, str(number)) for number, record in enumerate(records, 1)]) or comment
    return "\n\n".join(_paragraph(record, f" {number}") for number, record in enumerate(records, 1)) or if_empty


def notebook_latex(records: Sequence[Record]) -> str:
    """One formula, since a notebook breaks no pages."""
    rows = []
    for number, record in enumerate(records, 1):
        if proviso := _proviso(record, with_conditions=True):
            rows.append(rf"& \text{{{proviso}}}")
        rows += _rows(record, str(number) * (len(records) > 1))
    return r"$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$"


def value_text(value: Value, style: str) -> str:
    """On one line."""
    if isinstance(value, Poly):
        return as_text(value, style)
    terms = []
    for coefficient, basis in value:
        writer = writer_for(style)(coefficient.space)
        written = writer.expression(coefficient)
        written = writer.bracketed(written) if len(coefficient) > 1 and basis else written
        terms += [[_before(written, basis, writer.times)]] * bool(coefficient)
    return " ".join(summed(terms))


def _before(coefficient: str, basis: str, times: str) -> str:
    return {"1": "", "-1": "-"}.get(coefficient, coefficient + times) + basis if basis else coefficient


def _listed(values: Iterable[Value]) -> str:
    return ", ".join(value_text(value, "text") for value in values)


def _paragraph(record: Record, number: str) -> str:
    lines = [record.title + number + f", {record.remark}" * bool(record.remark)]
    lines += [f"  if {as_text(condition)} = 0" for condition in record.conditions]
    lines += [f"  for any {_listed(record.functions)}"] * bool(record.functions)
    lines += [f"  with {as_text(constraint)} = 0" for constraint in record.constraints]
    return "\n".join([*lines, *(f"  {part.label}: {_listed(part.values)}" for part in record.parts)])


def _rule(value: Rule) -> str:
    if isinstance(value, Poly):
        return as_text(value, "mathematica")
    return value if isinstance(value, str) else f"{{{', '.join(map(_rule, value))}}}"


def _rules(record: Record) -> str:
    return "{" + ", ".join(f'"{key}" -> {_rule(value)}' for key, value in record.rules.items()) + "}"


def _latex(numbered: Sequence[tuple[Record, str]]) -> str:
    """Those that always hold come first, and the others under their conditions. Each keeps its number."""
    groups: dict[str, list[tuple[Record, str]]] = {"": []}
    for record, number in numbered:
        groups.setdefault(_equations(record.conditions), []).append((record, number))
    lines = []
    for conditions, group in groups.items():
        lines += [f"If {conditions}:"] * bool(conditions)
        for proviso, rows in _displays(group):
            end = r" \displaybreak[0] \\" if len(rows) > MOST_LINES_TOGETHER else r" \\"
            lines += filter(None, [proviso])
            lines += [r"\begin{align*}", f"{end}\n".join(rows), r"\end{align*}"]
    return "\n".join(lines)


def _displays(numbered: Iterable[tuple[Record, str]]) -> list[tuple[str, list[str]]]:
    """The words before each display, and its rows. Records of one row each share a display."""
    displays: list[tuple[str, list[str]]] = []
    is_open = False
    for record, number in numbered:
        proviso, rows = _proviso(record, with_conditions=False), _rows(record, number)
        is_short = len(rows) == 1 and not proviso
        if is_open and is_short:
            displays[-1][1].extend(rows)
        else:
            displays.append((proviso, rows))
        is_open = is_short
    return displays


def _inline(f: Poly) -> str:
    """As in a display, unless that would need names."""
    writer = PageWriter(f.space)
    written = writer.expression(f)
    return as_text(f, "latex") if any(writer.definitions()) else written


def _equations(polys: Iterable[Poly]) -> str:
    """For running text. The negative terms go to the right."""
    written = []
    for f in polys:
        right = Poly(f.space, [(monomial, -number) for monomial, number in f.items() if number < 0])
        sides = (f + right, right) if len(right) < len(f) else (right, f + right)
        written.append(f"${' = '.join(_inline(side) for side in sides)}$")
    return " and ".join(sorted(written))


def _proviso(record: Record, *, with_conditions: bool) -> str:
    functions = ", ".join(f"${_inline(function)}$" for function in record.functions)
    clauses = {
        "if": _equations(record.conditions) if with_conditions else "",
        "for any": functions,
        "with": _equations(record.constraints),
    }
    words = " ".join(f"{opening} {clause}" for opening, clause in clauses.items() if clause)
    return words and f"{words[0].upper()}{words[1:]}:"


def _rows(record: Record, number: str) -> list[str]:
    polys = [v if isinstance(v, Poly) else v[0].coefficient for part in record.parts for v in part.values if v]
    writer = PageWriter(polys[0].space) if polys else None
    sides = []
    for _, symbol, values in record.parts:
        for index, value in enumerate(values, 1):
            subscript = ",".join(filter(None, [number, str(index) * (len(values) > 1)]))
            stem = f"{{{symbol}}}" if "_" in symbol and subscript else symbol
            sides.append((stem + f"_{{{subscript}}}" * bool(subscript), _pieces(value, writer) if writer else ["0"]))
    sides += writer.definitions() if writer else ()
    together = r", \qquad ".join(f"{left} = {' '.join(pieces)}" for left, pieces in sides)
    if width(together) <= LINE_WIDTH:
        return [together.replace(" = ", " &= ", 1)]
    rows = []
    for left, pieces in sides:
        first, *further = broken(pieces)
        rows += [f"{left} &= {first}", *(rf"&\quad {line}" for line in further)]
    return rows


def _pieces(value: Value, writer: PageWriter) -> list[str]:
    if isinstance(value, Poly):
        return writer.pieces(value)
    terms = []
    for coefficient, basis in value:
        if len(coefficient) > 1:
            sign = -1 if basis and all(number < 0 for _, number in coefficient.items()) else 1
            terms.append(enclosed(str(sign), writer.pieces(coefficient.scaled(sign)), basis or "1"))
        elif coefficient:
            terms.append([_before(writer.pieces(coefficient)[0], basis, r"\, ")])
    return summed(terms)
