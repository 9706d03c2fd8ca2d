"""The paper's formulas written plainly on SymEngine or SymPy, to judge the library without its help."""

import itertools
import math
import pickle
import random
import re

import mpmath
import symengine as se
import sympy as sp
from sympy.core.function import AppliedUndef

_ELEMENTARY = "exp log sin cos tan sinh cosh tanh asin acos atan asinh atanh erf"
_IN_MPMATH = {name: getattr(mpmath, name) for name in _ELEMENTARY.split()} | {"Modulus": abs, "Sign": mpmath.sign}


def multinomial(counts):
    return math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))


class Jets:
    def __init__(self, axes, dependent="u v w", lib=se):
        self.axes, self.dependent, self.lib = list(axes), dependent.split(), lib

    def symbol(self, name, counts):
        subscript = "".join(axis * n for axis, n in zip(self.axes, counts, strict=True))
        return self.lib.Symbol(f"{name}_{subscript}" if subscript else name)

    def jets(self, e):
        """Each jet symbol of e, with its variable and derivative counts."""
        found = {}
        for symbol in e.free_symbols:
            name, _, subscript = str(symbol).partition("_")
            if name in self.dependent and re.fullmatch(f"[{''.join(self.axes)}]*", subscript):
                found[symbol] = name, tuple(map(subscript.count, self.axes))
        return found

    def D(self, e, axis, times=1):
        e = self.lib.sympify(e)
        for _ in range(times):
            terms = [e.diff(self.lib.Symbol(self.axes[axis]))]
            for symbol, (name, counts) in self.jets(e).items():
                terms.append(self.symbol(name, [n + (a == axis) for a, n in enumerate(counts)]) * e.diff(symbol))
            e = self.lib.Add(*terms)
        return e

    def divergence(self, vector):
        return self.lib.Add(*[self.D(part, axis) for axis, part in enumerate(vector)])

    def minus_D(self, e, counts):
        for axis, n in enumerate(counts):
            for _ in range(n):
                e = self.lib.expand(-self.D(e, axis))
        return e

    def euler(self, e):
        jets = self.jets(e).items()
        return [
            self.lib.expand(self.lib.Add(*[self.minus_D(e.diff(s), k) for s, (own, k) in jets if own == name]))
            for name in self.dependent
        ]

    def integrand(self, e, name, axis):
        """The literal nested sums."""
        terms = []
        for symbol, (own, k) in self.jets(e).items():
            top = [n - (a == axis) for a, n in enumerate(k)]
            for i in itertools.product(*(range(n + 1) for n in top)) if own == name else ():
                rest = [n - m for n, m in zip(top, i, strict=True)]
                b = self.lib.Rational(multinomial(i) * multinomial(rest), multinomial(k))
                terms.append(b * self.symbol(name, i) * self.minus_D(e.diff(symbol), rest))
        return self.lib.expand(self.lib.Add(*terms))

    def on_solutions(self, e, rates):
        """For equations u_t = rates[u], with time as the last axis."""
        while True:
            rules = {}
            for symbol, (name, counts) in self.jets(e).items():
                if counts[-1]:
                    rules[symbol] = self.lib.sympify(rates[name])
                    for axis, n in enumerate((*counts[:-1], counts[-1] - 1)):
                        rules[symbol] = self.D(rules[symbol], axis, n)
            if not rules:
                return e
            e = self.lib.expand(e.xreplace(rules))

    def as_functions(self, e):
        xs = sp.symbols(self.axes)
        rules = {s: sp.Function(name)(*xs).diff(*zip(xs, k, strict=True)) for s, (name, k) in self.jets(e).items()}
        return e.xreplace(rules)

    def as_symbols(self, e):
        """From applied functions, with each arbitrary function replaced by a fixed one."""

        def fixed(call):
            inner = sum(argument / (len(call.name) + ord(call.name[0]) % 5 + i) for i, argument in enumerate(call.args))
            return sp.exp(inner) + inner**3

        xs = sp.symbols(self.axes)
        e = sp.sympify(e).replace(lambda a: isinstance(a, AppliedUndef) and a.name not in self.dependent, fixed)
        e = e.replace(lambda a: isinstance(a, sp.Derivative | sp.Subs), lambda a: a.doit(integrals=False))
        rules = {sp.Function(name)(*xs): sp.Symbol(name) for name in self.dependent}
        for d in e.atoms(sp.Derivative):
            rules[d] = sp.Symbol(str(self.symbol(d.expr.name, list(map(d.variables.count, xs)))))
        return e.xreplace(rules)


def vanishes(e, points=4):
    """Zero when expanded, or to 50 digits at points of mixed sign."""
    e = se.sympify(e) if not isinstance(e, sp.Basic) else e
    if isinstance(e, se.Basic) and se.expand(e) == 0:
        return True
    e = sp.sympify(e)
    source = random.Random(5)
    symbols = sorted(e.free_symbols, key=str)
    for _ in range(points):
        point = {s: sp.Float(source.choice((-1, 1)) * source.randint(150, 950), 90) / 1009 for s in symbols}
        if not abs(e.xreplace(point).evalf(80)) < 1e-50:
            return False
    return True


def value_at(e, known):
    """By mpmath, with each repeated part evaluated once. `known` starts with the symbols' values."""
    if e not in known:
        if e.is_Rational:
            known[e] = mpmath.mpf(e.p) / e.q
        elif e.is_Add or e.is_Mul:
            known[e] = (mpmath.fsum if e.is_Add else mpmath.fprod)([value_at(part, known) for part in e.args])
        elif e.is_Pow:
            known[e] = value_at(e.base, known) ** (int(e.exp) if e.exp.is_Integer else value_at(e.exp, known))
        elif (name := type(e).__name__) in _IN_MPMATH:
            known[e] = _IN_MPMATH[name](*[value_at(part, known) for part in e.args])
        else:
            number = e.xreplace({s: sp.sympify(known[s]) for s in e.free_symbols}).evalf(mpmath.mp.dps // 2)
            known[e] = mpmath.mpmathify(number)
    return known[e]


def vanishes_at(e, points):
    """At each point the value is tiny, or is rounding error: it changes with the precision. Overflow is skipped."""

    def value(point, digits):
        with mpmath.workdps(digits):
            known = {sp.I: mpmath.j}
            known |= {s: value_at(number, known) for s, number in point.items()}
            total = value_at(e, known)
            # Beside a part such as exp(10**7), no precision keeps the other terms.
            return 0 if any(mpmath.mpf(10) ** digits < abs(part) < mpmath.inf for part in known.values()) else total

    digits = 120 if e.has(sp.Integral) else 400
    for point in points:
        rough = value(point, digits)
        if abs(rough) < mpmath.mpf(10) ** (10 - digits // 2):
            continue
        if not abs(value(point, digits + 40)) < abs(rough) / 1000:
            return False
    return True


def count_terms(vector):
    return sum(len(sp.Add.make_args(sp.expand(sp.sympify(part)))) for part in vector if part != 0)


def through_pickle(value):
    """SymEngine before 0.15 may mix up the fractions of an expression that it pickles."""
    return value if se.__version__.startswith("0.14.") else pickle.loads(pickle.dumps(value))
