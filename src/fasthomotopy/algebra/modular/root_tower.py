"""Arithmetic modulo a prime, with roots adjoined as symbols.

A root obeys only r**degree = base, so an element is 0 exactly when it vanishes on every branch of
every root. The tower need not be a field: u + abs(u) has no inverse.
"""

from ...work import spend
from .prime_field import PrimeField

# The work units of one product in the tower, which takes about two microseconds.
TOWER_STEP = 40

# A residue; or the number of the highest root, with the lower elements that multiply its powers.
Element = int | tuple[int, tuple[tuple[int, "Element"], ...]]


class NotInvertible(ArithmeticError):
    """The element is 0 on some branch, or its inverse needs roots of unity that the prime lacks."""


def _level(a: Element) -> int:
    return -1 if isinstance(a, int) else a[0]


def _by_power(a: Element, level: int) -> tuple[tuple[int, Element], ...]:
    return a[1] if not isinstance(a, int) and a[0] == level else ((0, a),)


def _element(level: int, by_power: dict[int, Element]) -> Element:
    terms = tuple((k, by_power[k]) for k in sorted(by_power) if by_power[k])
    return 0 if not terms else terms[0][1] if terms[-1][0] == 0 else (level, terms)


class RootTower:
    def __init__(self, field: PrimeField) -> None:
        self._field, self._prime = field, field.prime
        self._roots: list[tuple[int, Element]] = []

    def adjoin(self, degree: int, base: Element) -> Element:
        """A new root of `base`."""
        if degree == 1 or not base:
            return base
        self._roots.append((degree, base))
        return len(self._roots) - 1, ((1, 1),)

    def add(self, a: Element, b: Element) -> Element:
        if isinstance(a, int) and isinstance(b, int):
            return (a + b) % self._prime
        level = max(_level(a), _level(b))
        out = dict(_by_power(a, level))
        for k, part in _by_power(b, level):
            out[k] = self.add(out[k], part) if k in out else part
        return _element(level, out)

    def multiply(self, a: Element, b: Element) -> Element:
        if isinstance(a, int) and isinstance(b, int):
            return a * b % self._prime
        level = max(_level(a), _level(b))
        degree, base = self._roots[level]
        first, second = _by_power(a, level), _by_power(b, level)
        spend(TOWER_STEP * len(first) * len(second))
        out: dict[int, Element] = {}
        for i, left in first:
            for j, right in second:
                k, part = i + j, self.multiply(left, right)
                if k >= degree:
                    k, part = k - degree, self.multiply(part, base)
                out[k] = self.add(out[k], part) if k in out else part
        return _element(level, out)

    def power(self, a: Element, n: int) -> Element:
        if n < 0:
            a, n = self.inverse(a), -n
        if isinstance(a, int):
            return pow(a, n, self._prime)
        if n < 2:
            return a if n else 1
        even = self.power(self.multiply(a, a), n // 2)
        return self.multiply(even, a) if n % 2 else even

    def inverse(self, a: Element) -> Element:
        """The product of a's other branches, over its norm, which is free of the highest root."""
        if isinstance(a, int):
            if not a:
                raise NotInvertible
            return pow(a, -1, self._prime)
        level, terms = a
        degree, order = self._roots[level][0], self._field.unity_order
        others: Element = 1
        if len(terms) == 1:
            others = level, ((degree - terms[0][0], 1),)
        elif order % degree:
            raise NotInvertible
        else:
            for turn in range(order // degree, order, order // degree):
                unity = pow(self._field.unity, turn, self._prime)
                branch = tuple((k, self.multiply(part, pow(unity, k, self._prime))) for k, part in terms)
                others = self.multiply(others, (level, branch))
        return self.multiply(others, self.inverse(self.multiply(a, others)))
