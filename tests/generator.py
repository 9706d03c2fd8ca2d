"""Seeded exact expressions of every kind that the library claims to invert.

`python tests/generator.py 1000` runs that many and prints the tally.
"""

import random
import sys
import time
from collections import Counter

import sympy as sp
from reference import Jets, count_terms, vanishes

import fasthomotopy as fh

a, n = sp.symbols("a n")
g, h = sp.Function("g"), sp.Function("h")
HALF = sp.Rational(1, 2)

# Each takes two different jets and an independent variable.
KINDS = {
    "polynomial": [lambda p, q, x: p, lambda p, q, x: p**2 * q, lambda p, q, x: a * p * q, lambda p, q, x: x * p],
    "degree": [lambda p, q, x: 1 / p, lambda p, q, x: p / q, lambda p, q, x: p**2 / q**3],
    "fraction": [
        lambda p, q, x: 1 / (p + q),
        lambda p, q, x: p / (p - q),
        lambda p, q, x: 1 / (1 + p**2),
        lambda p, q, x: q / (p + x),
        lambda p, q, x: p * q / (p**2 + q**2),
        lambda p, q, x: 1 / (p + a) ** 2,
    ],
    "logarithm": [
        lambda p, q, x: sp.log(p),
        lambda p, q, x: sp.log(p) ** 2,
        lambda p, q, x: sp.log(1 + p**2),
        lambda p, q, x: sp.log(p + q),
        lambda p, q, x: sp.log(p / q),
    ],
    "arctangent": [lambda p, q, x: sp.atan(p), lambda p, q, x: sp.atan(p / q), lambda p, q, x: sp.atan(p * q)],
    "radical": [
        lambda p, q, x: sp.sqrt(p),
        lambda p, q, x: p ** sp.Rational(-1, 3),
        lambda p, q, x: sp.sqrt(1 + p**2),
        lambda p, q, x: (p**2 + q**2) ** -HALF,
        lambda p, q, x: (p + q) ** (3 * HALF),
        lambda p, q, x: sp.asin(p),
    ],
    "power": [lambda p, q, x: p**n, lambda p, q, x: p ** (n + 1) / (n + 1), lambda p, q, x: (1 + p) ** n],
    "elementary": [
        lambda p, q, x: sp.sin(p),
        lambda p, q, x: sp.cos(2 * p),
        lambda p, q, x: sp.sin(p + q),
        lambda p, q, x: sp.cos(p) ** 2,
        lambda p, q, x: sp.exp(a * p),
        lambda p, q, x: sp.exp(p * q),
        lambda p, q, x: sp.tan(p),
        lambda p, q, x: sp.tanh(p),
        lambda p, q, x: sp.exp(sp.sin(p)),
    ],
    "arbitrary": [lambda p, q, x: g(p), lambda p, q, x: h(x, p), lambda p, q, x: h(p, q), lambda p, q, x: g(p).diff(p)],
    "explicit": [lambda p, q, x: x**2, lambda p, q, x: sp.sin(x), lambda p, q, x: sp.exp(-x), lambda p, q, x: 1 / x],
}


def _with_identity(f, source):
    first = source.choice(sorted(sp.Add.make_args(f), key=sp.default_sort_key))
    x = sp.Symbol("x")
    return f - first + sp.expand(first * (sp.sin(x) ** 2 + sp.cos(x) ** 2))


ARRANGEMENTS = [
    lambda f, source: f,
    lambda f, source: sp.expand(f),
    lambda f, source: sp.together(f),
    lambda f, source: sp.expand_trig(f),
    _with_identity,
]


class Case:
    def __init__(self, seed):
        source = random.Random(seed)
        self.axes = "xyz"[: source.choice((1, 1, 2, 2, 3))]
        self.jets = Jets(self.axes, "u v", sp)
        names = [u + d for u in "uv" for d in ("", "", "", *(f"_{x}" for x in self.axes), f"_x{self.axes[-1]}")]
        if source.random() < 0.4:
            # With few jets, factors of different kinds share their variables.
            names = ["u", "u", "v", source.choice(names)]

        def factor():
            p = source.choice(names)
            q = source.choice([name for name in names if name != p])
            return source.choice(KINDS[source.choice(list(KINDS))])(*sp.symbols([p, q, source.choice(self.axes)]))

        def term():
            return source.choice((1, 1, -1, 2, 3, HALF)) * sp.Mul(
                *[factor() for _ in range(source.choice((1, 2, 2, 2, 3)))]
            )

        most = 4 - len(self.axes) + (len(self.axes) == 3)
        self.flux = [sp.Add(*[term() for _ in range(source.randint(1, most))]) for _ in self.axes]
        self.exact = self.jets.divergence(self.flux)
        self.as_functions = source.random() < 0.25
        self.given = self.exact
        if self.as_functions:
            parts = zip(map(self.jets.as_functions, self.flux), sp.symbols(list(self.axes)), strict=True)
            self.given = sp.Add(*[part.diff(x) for part, x in parts])
        self.given = source.choice(ARRANGEMENTS)(self.given, source)
        self.stray = sp.sympify(source.choice(["u_x**2", "u*v_x", "u**3", "x*sin(v)", "u_x/v", "v/10**30"]))

    def call(self, function, f):
        if self.as_functions:
            xs = sp.symbols(list(self.axes))
            return function(f, xs, dependent=[sp.Function(u)(*xs) for u in "uv"])
        return function(f, list(self.axes), dependent="u v")

    def outcome(self):
        """One of: short, long (more terms than the planted flux), unsupported, wrong."""
        try:
            self.answer = self.call(fh.invert_divergence, self.given)
        except (fh.UnsupportedError, fh.LimitError):
            return "unsupported"
        if not vanishes(
            self.jets.divergence(map(self.jets.as_symbols, self.answer)) - self.jets.as_symbols(self.exact)
        ):
            return "wrong"
        return "short" if count_terms(self.answer) <= count_terms(self.flux) else "long"

    def stray_is_refused(self):
        try:
            stray = self.jets.as_functions(self.stray) if self.as_functions else self.stray
            self.call(fh.invert_divergence, self.given + stray)
        except fh.NotExactError:
            return True
        return False


def tally(seeds):
    counts = Counter()
    for seed in seeds:
        case = Case(seed)
        start = time.perf_counter()
        outcome = case.outcome()
        counts[outcome] += 1
        counts["stray refused"] += case.stray_is_refused()
        if outcome != "short" or time.perf_counter() - start > 5:
            print(seed, outcome, f"{time.perf_counter() - start:.1f} s", case.flux, flush=True)
    return counts


if __name__ == "__main__":
    print(dict(tally(range(*map(int, sys.argv[1:])))))
