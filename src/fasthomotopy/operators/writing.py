"""An operator as text that reads back, as LaTeX, and as a Mathematica function."""

from collections.abc import Iterable
from typing import Any

from .._kernels.terms.poly import Poly
from ..errors import InputError
from ..io.writers.plain_text import TextWriter
from ..io.writers.to_text import WRITERS, as_text
from ..jet.powers import leading_sign
from .matrix import Matrix


def _joined(terms: Iterable[str]) -> str:
    first, *others = list(terms) or ["0"]
    return " ".join([first, *(f"- {term[1:]}" if term[0] == "-" else f"+ {term}" for term in others)])


class _Writer:
    def __init__(self, operator: Matrix, style: str) -> None:
        self.operator, self.style = operator, style
        self.writer: TextWriter = WRITERS[style](operator.space)
        self.axis = self.writer.symbol(operator.space.signature.independent[0])
        columns = range(operator.shape[1])
        self.arguments = [self.writer.unused_name("q", j + (len(columns) > 1)) for j in columns]

    def factor(self, f: Poly) -> str:
        text = self.writer.expression(f)
        return self.writer.bracketed(text) if len(f) > 1 or text[0] == "-" else text

    def after(self, f: Poly, rest: str) -> str:
        """f times something."""
        sign, f = ("-", -f) if leading_sign(f) < 0 else ("", f)
        return sign + (rest if f == f.space.number(1) else self.factor(f) + self.writer.times + rest)

    def power(self, k: int) -> str:
        if self.style == "latex":
            return f"D_{{{self.axis}}}" + f"^{{{k}}}" * (k != 1)
        return f"D_{self.axis}" + f"^{k}" * (k != 1)

    def term(self, f: Poly, k: int, j: int) -> str:
        if self.style == "mathematica":
            q = self.arguments[j]
            return self.after(f, f"D[{q}, {self.axis if k == 1 else f'{{{self.axis}, {k}}}'}]" if k else q)
        return self.after(f, self.power(k)) if k else self.writer.expression(f)

    def tail(self, left: Poly, right: Poly) -> str:
        if leading_sign(right) < 0:
            left, right = -left, -right
        factor = self.factor(right)
        factor = self.writer.bracketed(factor) if factor.startswith("1/") else factor
        inner = "" if factor == "1" else self.writer.times + factor
        return self.after(left, self.power(-1) + inner)

    def local_terms(self, i: int, j: int) -> list[str]:
        return [self.term(f, k, j) for k, f in enumerate(self.operator.local[i][j]) if f][::-1]

    def entry(self, i: int, j: int) -> str:
        tails = [self.tail(left[i], right[j]) for left, right in self.operator.tails if left[i] and right[j]]
        return _joined([*self.local_terms(i, j), *tails])

    def rows(self) -> list[list[str]]:
        return [[self.entry(i, j) for j in range(len(row))] for i, row in enumerate(self.operator.local)]

    def component(self, i: int) -> str:
        """Of the image of the arguments. A tail keeps its one integral, which only as a whole may be local."""
        terms = [term for j in range(len(self.arguments)) for term in self.local_terms(i, j)]
        for left, right in self.operator.tails:
            integrand = _joined(self.after(f, q) for f, q in zip(right, self.arguments, strict=True) if f)
            terms += [self.after(left[i], f"Integrate[{integrand}, {self.axis}]")] if left[i] else []
        return _joined(terms)


def require_style(style: str) -> None:
    if style not in WRITERS:
        raise InputError(f"the format must be one of {', '.join(WRITERS)}, not {style!r}")


def operator_text(operator: Matrix, style: str = "text") -> str:
    require_style(style)
    writer = _Writer(operator, style)
    if style == "mathematica":
        components = list(map(writer.component, range(operator.shape[0])))
        body = components[0] if len(components) == 1 else f"{{{', '.join(components)}}}"
        return f"Function[{{{', '.join(writer.arguments)}}}, {body}]"
    rows = writer.rows()
    if operator.shape == (1, 1):
        return rows[0][0]
    if style == "latex":
        return r"\begin{pmatrix} " + r" \\ ".join(map(" & ".join, rows)) + r" \end{pmatrix}"
    return "[" + ",\n ".join(f"[{', '.join(row)}]" for row in rows) + "]"


def operator_record(operator: Matrix) -> dict[str, Any]:
    """For JSON."""
    return {
        "text": operator_text(operator).replace("\n", ""),
        "local": [[list(map(as_text, entry)) for entry in row] for row in operator.local],
        "tails": [[list(map(as_text, vector)) for vector in tail] for tail in operator.tails],
    }
