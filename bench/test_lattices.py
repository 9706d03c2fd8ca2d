"""A large difference summed, beside the same normal form on Python dictionaries."""

import random
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

import pytest

import fasthomotopy as fh

# A monomial is a sorted tuple of (site, variable) pairs, one for each factor.
Monomial = tuple[tuple[int, int], ...]
Polynomial = dict[Monomial, int]
SIZES = {"sum, 100,000 terms": 100_000, "sum, 1,000,000 terms": 1_000_000}


def shifted(monomial: Monomial, steps: int) -> Monomial:
    return tuple([(site + steps, variable) for site, variable in monomial])


def sum_on_dictionaries(f: Polynomial) -> tuple[Polynomial, Polynomial]:
    """F and the remainder: the translates of each monomial are collected, and their running sums are F."""
    classes: dict[Monomial, list[tuple[int, int, Monomial]]] = defaultdict(list)
    for monomial, coefficient in f.items():
        lowest = monomial[0][0]
        classes[shifted(monomial, -lowest) if lowest else monomial].append((lowest, coefficient, monomial))
    flux, remainder = {}, {}
    for standard, members in classes.items():
        if total := sum([member[1] for member in members]):
            remainder[standard] = total
            members.append((0, -total, standard))
        members.sort()
        running = 0
        for (site, coefficient, monomial), (end, _, _) in zip(members, members[1:], strict=False):
            running -= coefficient
            for steps in range(end - site) if running else ():
                flux[shifted(monomial, steps) if steps else monomial] = running
    return flux, remainder


def as_text(f: Polynomial) -> str:
    name = cache(lambda site, variable: f"{'uvw'[variable]}(n{site:+})")
    return " ".join(f"{c:+}*{'*'.join([name(*factor) for factor in monomial])}" for monomial, c in f.items())


@cache
def difference(size: int, seed: int) -> tuple[Polynomial, Polynomial]:
    """F and ΔF, whose terms are in random order."""
    source = random.Random(seed)
    factors = [(site, variable) for site in range(-6, 7) for variable in range(3)]
    flux: Polynomial = {}
    while len(flux) < 0.53 * size:
        flux[tuple(sorted(source.choices(factors, k=source.randint(4, 7))))] = source.randint(1, 99)
    f: Polynomial = defaultdict(int)
    for monomial, coefficient in flux.items():
        f[shifted(monomial, 1)] += coefficient
        f[monomial] -= coefficient
    terms = [term for term in f.items() if term[1]]
    source.shuffle(terms)
    return flux, dict(terms)


@pytest.mark.parametrize("row", SIZES)
def test_sum(timed: Callable[..., Any], request: pytest.FixtureRequest, row: str) -> None:
    flux, f = difference(SIZES[row], request.config.getoption("seed"))
    packed = fh.pack(as_text(f), discrete="n")
    assert timed(row, "ours", fh.integrate, lambda: [packed]) == as_text(flux)


@pytest.mark.parametrize("row", SIZES)
def test_sum_on_dictionaries(timed: Callable[..., Any], request: pytest.FixtureRequest, row: str) -> None:
    flux, f = difference(SIZES[row], request.config.getoption("seed"))
    assert timed(row, "dictionaries", sum_on_dictionaries, lambda: [f], rounds=2) == (flux, {})
