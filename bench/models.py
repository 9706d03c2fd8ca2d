"""Nested expressions of mechanics and numerics on plain SymEngine, with the textbook operators for them."""

import random
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import mpmath
import symengine as se


class Fields:
    """Jets are symbols such as u_xy."""

    def __init__(self, independent: str, dependent: Iterable[str]) -> None:
        self.independent, self.dependent = list(independent), list(dependent)
        self.names = {"dependent": self.dependent}

    def jet(self, name: str, steps: Iterable[str] = "") -> Any:
        subscript = "".join(sorted(steps, key=self.independent.index))
        return se.Symbol(f"{name}_{subscript}" if subscript else name)

    def jets_in(self, f: Any) -> list[tuple[Any, str, str]]:
        found = [(symbol, *symbol.name.partition("_")[::2]) for symbol in sorted(f.free_symbols, key=str)]
        return [jet for jet in found if jet[1] in self.dependent]

    def derivative(self, f: Any, steps: Iterable[str]) -> Any:
        for x in steps:
            terms = [f.diff(symbol) * self.jet(name, own + x) for symbol, name, own in self.jets_in(f)]
            f = se.Add(f.diff(se.Symbol(x)), *terms)
        return f

    def divergence(self, flux: Sequence[Any]) -> Any:
        return se.Add(*map(self.derivative, flux, self.independent))

    def euler(self, L: Any) -> list[Any]:
        terms = [(name, (-1) ** len(by) * self.derivative(L.diff(s), by)) for s, name, by in self.jets_in(L)]
        return [se.Add(*[term for owner, term in terms if owner == name]) for name in self.dependent]

    def flux_from(self, L: Any) -> list[Any]:
        """A vector of about twice the size of L, which is no gradient."""
        first, last = self.dependent[0], self.jet(self.dependent[-1])
        return [last * L.diff(self.jet(first, x)) + k * L for k, x in enumerate(self.independent, 1)]


def solid(energy: Callable[[Any, Any, Any], Any]) -> tuple[Fields, Any]:
    """A function of the invariants I1, I2 and J of the deformation gradient."""
    fields = Fields("xyz", "uvw")
    F = [[fields.jet(u, x) + int(i == j) for j, x in enumerate("xyz")] for i, u in enumerate("uvw")]
    minors = [
        [F[i - 2][j - 2] * F[i - 1][j - 1] - F[i - 2][j - 1] * F[i - 1][j - 2] for j in range(3)] for i in range(3)
    ]
    first, second = (se.Add(*[entry**2 for row in matrix for entry in row]) for matrix in (F, minors))
    return fields, energy(first, second, se.Add(*[a * b for a, b in zip(F[0], minors[0], strict=True)]))


a, b, k = se.symbols("a b k")
third = se.Rational(1, 3)
SOLIDS = {
    "neo-Hookean": lambda I1, I2, J: a * (I1 - 3) / 2 - a * se.log(J) + k * se.log(J) ** 2 / 2,
    "Mooney-Rivlin": lambda I1, I2, J: a * I1 / J ** (2 * third) + b * I2 / J ** (4 * third) + k * (J - 1) ** 2,
    "Fung": lambda I1, I2, J: a / b * se.exp(b * (I1 / J ** (2 * third) - 3)) + k * (J - 1) ** 2,
}


def arm(links: int) -> tuple[Fields, Any]:
    """Point masses on a chain whose joints turn about z and y in turn."""
    fields = Fields("t", [f"q{i}" for i in range(links)])
    axes, place, L = [se.Matrix(row) for row in se.eye(3).tolist()], se.zeros(3, 1), 0
    for i, name in enumerate(fields.dependent):
        c, s, other = se.cos(fields.jet(name)), se.sin(fields.jet(name)), 1 + i % 2
        axes[0], axes[other] = axes[0] * c + axes[other] * s, axes[other] * c - axes[0] * s
        place += axes[0] * se.Symbol(f"l{i}")
        speed = se.Add(*[fields.derivative(coordinate, "t") ** 2 for coordinate in place])
        L += se.Symbol(f"m{i}") * (speed / 2 - se.Symbol("g") * place[2])
    return fields, L


def program(steps: int, seed: int) -> tuple[Fields, Any]:
    """A random straight-line program in two fields and their first derivatives."""
    source, fields = random.Random(seed), Fields("xy", "uv")
    values = [fields.jet(name, steps) for name in "uv" for steps in ("", "x", "y")]
    forms = [
        lambda p, q, r: p * q + r,
        lambda p, q, r: (p + q) / (3 + r**2),
        lambda p, q, r: q * se.sin(p - r),
        lambda p, q, r: se.sqrt(2 + p**2) * q - r,
        lambda p, q, r: (p - r) * (q + r) / 2,
    ]
    for _ in range(steps):
        values.append(source.choice(forms)(values[-1], *source.sample(values[-8:-1], 2)))
    return fields, values[-1] + values[-2]


def network(width: int, seed: int = 0) -> tuple[Fields, Any]:
    """A neural energy with three hidden layers and four inputs to each unit: about 40 operands for each of `width`."""
    source, fields = random.Random(seed), Fields("xy", "uv")
    layer = [fields.jet(name, steps) for name in "uv" for steps in ("", "x", "y")]
    for _ in range(3):
        sums = [[source.randint(-99, 99) * unit / 101 for unit in source.sample(layer, 4)] for _ in range(width)]
        layer = [se.tanh(se.Add(se.Rational(index, width), *terms)) for index, terms in enumerate(sums)]
    return fields, se.Add(*layer)


def weno(site: int) -> Any:
    """The fifth-order reconstruction of Jiang and Shu at the right edge of the cell n + site."""
    p, q, r, s, t = (se.Function("u")(se.Symbol("n") + site + step) for step in range(-2, 3))
    stencils = [
        (1, 2 * p - 7 * q + 11 * r, p - 2 * q + r, p - 4 * q + 3 * r),
        (6, 5 * r + 2 * s - q, q - 2 * r + s, q - s),
        (3, 2 * r + 5 * s - t, r - 2 * s + t, 3 * r - 4 * s + t),
    ]
    weights = [share / (k + 13 * bend**2 / 12 + slope**2 / 4) ** 2 for share, _, bend, slope in stencils]
    return se.Add(*[w * stencil[1] for w, stencil in zip(weights, stencils, strict=True)]) / (6 * se.Add(*weights))


def parts(expressions: Iterable[Any]) -> dict[Any, tuple[Any, ...]]:
    """Each distinct part with its operands, after those."""
    found: dict[Any, tuple[Any, ...]] = {}
    pending = [(e, False) for e in expressions]
    while pending:
        e, is_ready = pending.pop()
        if is_ready:
            found[e] = e.args
        elif e not in found:
            pending += [(e, True), *((inner, False) for inner in e.args)]
    return found


def operands(expressions: Iterable[Any]) -> int:
    return sum(map(len, parts(expressions).values()))


@cache
def _sample(name: str) -> Any:
    return mpmath.mpf(random.Random(name).randint(30, 250)) / 1024


def values(expressions: Sequence[Any]) -> list[Any]:
    """To 50 digits, at a point near the undeformed state. Every symbol and lattice site goes by its name."""
    known = {}
    with mpmath.workdps(50):
        for e, inner in parts(expressions).items():
            given = [known[part] for part in inner]
            if e.is_Symbol or isinstance(e, se.FunctionSymbol):
                known[e] = _sample(str(e))
            elif not inner:
                known[e] = mpmath.mpmathify(se.sympify(e)._sympy_().n(50))
            elif e.is_Add or e.is_Mul:
                known[e] = mpmath.fsum(given) if e.is_Add else mpmath.fprod(given)
            else:
                name = type(e).__name__
                known[e] = getattr(mpmath, {"Pow": "power", "Abs": "fabs"}.get(name, name))(*given)
    return [known[e] for e in expressions]


def agree(first: Sequence[Any], second: Sequence[Any]) -> bool:
    pairs = zip(values(first), values(second), strict=True)
    return all(abs(ours - theirs) < 1e-35 * (1 + abs(theirs)) for ours, theirs in pairs)
