"""Seeded exact expressions of every kind that the library claims to invert.

`python tests/generator.py 2000` runs that many, and `python tests/generator.py 100 200` a range of seeds.
It prints each case that fails, the tally, the times, and a digest of the answers for comparing two runs.
"""

import hashlib
import random
import signal
import statistics
import sys
import time
from collections import Counter
from contextlib import contextmanager

import sympy as sp
from reference import Jets, count_terms, vanishes_at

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


class Sign(sp.Function):
    """Differentiated as the library does it: for a real argument, and away from zero."""

    def fdiff(self, argindex=1):
        return sp.S.Zero


class Modulus(sp.Function):
    def fdiff(self, argindex=1):
        return Sign(*self.args)


# Each takes two different jets or variables, a threshold, and the width of a window.
THRESHOLDS = [
    lambda p, q, c, d: Modulus(p - c),
    lambda p, q, c, d: Sign(p - c),
    lambda p, q, c, d: q * (Sign(p - c) - Sign(p - c - d)),
    lambda p, q, c, d: Modulus(p - c) + p - c,
    lambda p, q, c, d: Modulus(sp.expand((p - c) * (p - c - d))),
    lambda p, q, c, d: Modulus(p - q - c),
    lambda p, q, c, d: sp.log(Modulus(p - c)),
    lambda p, q, c, d: Modulus(p - c) ** (3 * HALF),
    lambda p, q, c, d: sp.sqrt((p - c) ** 2),
    lambda p, q, c, d: q * (1 + Sign(p - c)),
]
# Each takes a jet of u, its conjugate (a jet of w), any other jet, and an independent variable.
COMPLEX = [
    lambda p, pbar, q, x: pbar * q,
    lambda p, pbar, q, x: sp.I * (p * q - pbar),
    lambda p, pbar, q, x: (p * pbar) ** 2,
    lambda p, pbar, q, x: sp.sqrt(p * pbar),
    lambda p, pbar, q, x: (p * pbar) ** (3 * HALF),
    lambda p, pbar, q, x: sp.log(p * pbar),
    lambda p, pbar, q, x: q / (1 + p * pbar),
    lambda p, pbar, q, x: p / pbar,
    lambda p, pbar, q, x: sp.exp(sp.I * x) * pbar,
    lambda p, pbar, q, x: sp.exp(sp.I * p * pbar),
    lambda p, pbar, q, x: g(p * pbar),
    lambda p, pbar, q, x: sp.sin(p + pbar),
]
FAMILIES = ["smooth", "thresholds", "smooth", "complex", "smooth", "thresholds", "smooth", "simplified"]
MOST_OPERATIONS_SIMPLIFIED = 40
# A case that takes this long counts as unsolved.
SECONDS_FOR_A_CASE = 60


def _with_identity(f, source):
    first = source.choice(sorted(sp.Add.make_args(f), key=sp.default_sort_key))
    x = sp.Symbol("x")
    return f - first + sp.expand(first * (sp.sin(x) ** 2 + sp.cos(x) ** 2))


def _simplified(f):
    """As a whole if it is small, else term by term: SymPy's time grows steeply with the size."""
    if sp.count_ops(f) <= MOST_OPERATIONS_SIMPLIFIED:
        return sp.simplify(f)
    return f.func(*map(_simplified, f.args)) if f.is_Add or f.is_Mul else f


ARRANGEMENTS = [
    lambda f, source: f,
    lambda f, source: sp.expand(f),
    lambda f, source: sp.together(f),
    lambda f, source: sp.expand_trig(f),
    _with_identity,
]


class Case:
    """`given` is the divergence of `flux`, and `given + stray` is no divergence."""

    def __init__(self, seed, family="smooth"):
        self.source = source = random.Random(seed)
        self.family = family
        # SymPy simplifies only small expressions in good time.
        self.axes = "xyz"[: source.choice((1, 1, 1, 2) if family == "simplified" else (1, 1, 2, 2, 3))]
        self.jets = Jets(self.axes, "u v w" if family == "complex" else "u v", sp)
        self.names = [u + d for u in "uv" for d in ("", "", "", *(f"_{x}" for x in self.axes), f"_x{self.axes[-1]}")]
        if source.random() < 0.4:
            # With few jets, factors of different kinds share their variables.
            self.names = ["u", "u", "v", source.choice(self.names)]
        self.windows = []
        most = 3 - len(self.axes) if family == "simplified" else 4 - len(self.axes) + (len(self.axes) == 3)
        self.flux = [sp.Add(*[self._term() for _ in range(source.randint(1, most))]) for _ in self.axes]
        self.exact = self.given = self.jets.divergence(self.flux)
        self.as_functions = source.random() < 0.25 and family in ("smooth", "thresholds")
        if self.as_functions:
            parts = zip(map(self.jets.as_functions, self.flux), sp.symbols(list(self.axes)), strict=True)
            self.given = sp.Add(*[part.diff(x) for part, x in parts])
        self.given = self._as_written(source.choice(ARRANGEMENTS)(self.given, source))
        self.stray = sp.sympify(source.choice(["u_x**2", "u*v_x", "u**3", "x*sin(v)", "u_x/v", "v/10**30"]))
        if family == "thresholds":
            p, (c, d) = sp.Symbol(source.choice(["u", "u_x", "x"])), self._window()
            self.stray = source.choice([sp.sign(p - c) - sp.sign(p - c - d), abs(p - c) - sp.sign(c) * (c - p)])
            self.stray *= sp.Symbol("v")
        if family == "simplified":
            simpler = _simplified(self.given)
            self.given = simpler if self._agrees(simpler) else self.given

    def _window(self):
        c = self.source.choice((-1, 1)) * self.source.randint(1, 30)
        c *= sp.Integer(10) ** self.source.choice((0, 0, 0, 1, 3, 9, 25, -1, -3, -9, -25))
        return c, abs(c) / sp.Integer(10) ** self.source.choice((0, 1, 2, 12))

    def _factor(self):
        source = self.source
        p = source.choice(self.names)
        q = source.choice([name for name in self.names if name != p])
        if self.family == "thresholds" and (not self.windows or source.random() < 0.3):
            p, q = sp.symbols([source.choice([p, p, p, self.axes[0]]), q])
            self.windows.append((p, q, *self._window()))
            return source.choice(THRESHOLDS)(*self.windows[-1])
        if self.family == "complex" and source.random() < 0.7:
            return source.choice(COMPLEX)(*sp.symbols(["u" + p[1:], "w" + p[1:], q, source.choice(self.axes)]))
        return source.choice(KINDS[source.choice(list(KINDS))])(*sp.symbols([p, q, source.choice(self.axes)]))

    def _term(self):
        coefficient = self.source.choice((1, 1, -1, 2, 3, HALF))
        return coefficient * sp.Mul(*[self._factor() for _ in range(self.source.choice((1, 2, 2, 2, 3)))])

    def _as_written(self, e):
        """With SymPy's own abs, sign and conjugate."""
        bars = {s: sp.conjugate(sp.Symbol("u" + s.name[1:])) for s in e.free_symbols if s.name[0] == "w"}
        return e.replace(Modulus, sp.Abs).replace(Sign, sp.sign).xreplace(bars)

    def _as_judged(self, e):
        e = self.jets.as_symbols(e)
        if self.family != "complex":
            return e.replace(sp.Abs, Modulus).replace(sp.sign, Sign)

        def bar(z):
            swapped = {
                s: sp.Symbol({"u": "w", "w": "u"}.get(s.name[0], s.name[0]) + s.name[1:]) for s in z.free_symbols
            }
            return z.xreplace(swapped | {sp.I: -sp.I})

        return e.replace(sp.conjugate, bar).replace(sp.Abs, lambda z: sp.sqrt(z * bar(z)))

    def _points(self, symbols):
        """Of mixed signs; then on either side of each threshold, and inside its window."""
        source = random.Random(5)

        def point():
            values = {s: sp.Rational(source.choice((-1, 1)) * source.randint(150, 950), 1009) for s in symbols}
            for s in symbols if self.family == "complex" else ():
                if s.name[0] == "w":
                    mate = sp.Symbol("u" + s.name[1:])
                    real, imaginary = values[s], values.get(mate, HALF)
                    values[s], values[mate] = real - sp.I * imaginary, real + sp.I * imaginary
            return values

        yield from (point() for _ in range(4))
        for p, q, c, d in self.windows:
            for share in (-0.9, 0.4, 1.7):
                yield point() | {p: c + d * sp.Rational(str(share)) / sp.Rational(1013, 1009), q: d / 101}

    def _vanishes(self, e):
        return vanishes_at(e, self._points(sorted(e.free_symbols, key=str)))

    def _agrees(self, f):
        return self._vanishes(self._as_judged(f) - self.jets.as_symbols(self.exact))

    def call(self, function, f):
        if self.as_functions:
            xs = sp.symbols(list(self.axes))
            return function(f, xs, dependent=[sp.Function(u)(*xs) for u in "uv"])
        return function(f, list(self.axes), dependent="u v", complex="u" if self.family == "complex" else None)

    def outcome(self):
        """One of: short, long (more terms than the planted flux), unsupported, wrong."""
        start, self.answer = time.perf_counter(), None
        try:
            self.answer = self.call(fh.invert_divergence, self.given)
        except (fh.UnsupportedError, fh.LimitError):
            return "unsupported"
        except fh.NotExactError:
            return "wrong"
        finally:
            self.seconds = time.perf_counter() - start
        if not self._vanishes(
            self.jets.divergence(map(self._as_judged, self.answer)) - self.jets.as_symbols(self.exact)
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


@contextmanager
def _within(seconds):
    def stop(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGALRM, stop)
    signal.alarm(seconds)
    try:
        yield
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, before)


def _attempt(call):
    try:
        with _within(SECONDS_FOR_A_CASE):
            return call()
    except Exception as error:
        return type(error).__name__


def tally(seeds):
    counts, times, digest = Counter(), {}, hashlib.sha256()
    for seed in seeds:
        case = Case(seed, FAMILIES[seed % len(FAMILIES)])
        outcome, refused = _attempt(case.outcome), _attempt(case.stray_is_refused)
        counts[outcome] += 1
        counts["stray " + {True: "refused", False: "accepted"}.get(refused, refused)] += 1
        times[seed] = case.seconds
        digest.update(str(case.answer).encode())
        if outcome not in ("short", "long") or refused is not True or case.seconds > 5:
            print(f"{seed} {case.family}: {outcome} in {case.seconds:.1f} s, stray refused: {refused}", flush=True)
            print(f"  flux {case.flux}\n  given {case.given}\n  stray {case.stray}", flush=True)
    slowest = max(times, key=times.get)
    print(dict(counts), f"solved {(counts['short'] + counts['long']) / len(times):.2%}")
    print(f"median {1e3 * statistics.median(times.values()):.1f} ms, slowest {times[slowest]:.2f} s (seed {slowest})")
    print("digest of the answers", digest.hexdigest()[:16])
    return counts


if __name__ == "__main__":
    tally(range(*map(int, sys.argv[1:])))
