"""An operator as text that reads back, as LaTeX, and as a Mathematica function."""

from typing import Any

from .._kernels.terms.poly import Poly
from ..io.writers.records import Part, Term, value_text
from ..io.writers.to_text import as_text, writer_for
from ..jet.powers import leading_sign
from .matrix import Matrix


class _Writer:
    def __init__(self, operator: Matrix, style: str) -> None:
        self.operator, self.style = operator, style
        self.writer = writer_for(style)(operator.space)
        self.axis = self.writer.symbol(operator.space.signature.independent[0])

    def power(self, k: int) -> str:
        if self.style == "latex":
            return f"D_{{{self.axis}}}" + f"^{{{k}}}" * (k != 1) if k else ""
        return f"D_{self.axis}" + f"^{k}" * (k != 1) if k else ""

    def tail(self, left: Poly, right: Poly) -> Term:
        sign = leading_sign(right)
        text = self.writer.expression(right.scaled(sign))
        text = self.writer.bracketed(text) if len(right) > 1 or text[:2] == "1/" else text
        return Term(left.scaled(sign), self.power(-1) + (self.writer.times + text) * (text != "1"))

    def terms(self, i: int, j: int) -> list[Term]:
        local = [Term(f, self.power(k)) for k, f in enumerate(self.operator.local[i][j]) if f]
        return local[::-1] + [
            self.tail(left[i], right[j]) for left, right in self.operator.tails if left[i] and right[j]
        ]

    def matrix(self) -> str:
        height, width = self.operator.shape
        rows = [[value_text(self.terms(i, j), self.style) for j in range(width)] for i in range(height)]
        if height == width == 1:
            return rows[0][0]
        if self.style == "latex":
            return r"\begin{pmatrix} " + r" \\ ".join(map(" & ".join, rows)) + r" \end{pmatrix}"
        return "[" + ",\n ".join(f"[{', '.join(row)}]" for row in rows) + "]"

    def function(self) -> str:
        """A tail keeps its one integral, which only as a whole may be local."""
        operator, x, width = self.operator, self.axis, self.operator.shape[1]
        names = [self.writer.unused_name("q", j + (width > 1)) for j in range(width)]
        integrands = [value_text(list(map(Term, right, names)), self.style) for _, right in operator.tails]
        components = []
        for i, row in enumerate(operator.local):
            terms = [
                Term(entry[k], q if not k else f"D[{q}, {x}]" if k == 1 else f"D[{q}, {{{x}, {k}}}]")
                for q, entry in zip(names, row, strict=True)
                for k in reversed(range(len(entry)))
            ]
            terms += [Term(t[0][i], f"Integrate[{f}, {x}]") for t, f in zip(operator.tails, integrands, strict=True)]
            components.append(value_text(terms, self.style))
        body = components[0] if len(components) == 1 else f"{{{', '.join(components)}}}"
        return f"Function[{{{', '.join(names)}}}, {body}]"


def operator_text(operator: Matrix, style: str = "text") -> str:
    writer = _Writer(operator, style)
    return writer.function() if style == "mathematica" else writer.matrix()


def operator_parts(operator: Matrix, symbol: str, style: str) -> list[Part]:
    """For a record. In LaTeX a matrix is given entry by entry, so that its lines can be broken."""
    writer, (height, width) = _Writer(operator, style), operator.shape
    if height == width == 1:
        return [Part("operator", symbol, [writer.terms(0, 0)])]
    if style == "latex":
        return [
            Part("", f"{symbol}^{{{i + 1}{j + 1}}}", [writer.terms(i, j)]) for i in range(height) for j in range(width)
        ]
    text = writer.matrix().replace("\n", "\n" + " " * len("  operator: "))
    return [Part("operator", symbol, [[Term(operator.space.number(1), text)]])]


def operator_fields(operator: Matrix) -> dict[str, Any]:
    """For JSON."""
    return {
        "text": operator_text(operator).replace("\n", ""),
        "local": [[list(map(as_text, entry)) for entry in row] for row in operator.local],
        "tails": [[list(map(as_text, vector)) for vector in tail] for tail in operator.tails],
    }
