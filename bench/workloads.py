"""Seeded exact inputs f = Div F, built without the library.

A polynomial maps monomials to integers. A monomial is a sorted tuple of jets, one for each factor,
and a jet is (index of the dependent variable, derivative counts).
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

Counts = tuple[int, ...]
Jet = tuple[int, Counts]
Polynomial = dict[tuple[Jet, ...], int]
VARIABLES, AXES = "uvw", "xyz"


class Shape(NamedTuple):
    dimensions: int
    variables: int
    order: int
    degree: int


SHAPES = {"sparse1d": Shape(1, 3, 10, 7), "sparse2d": Shape(2, 2, 4, 5), "sparse3d": Shape(3, 3, 3, 4)}


def shifted(counts: Counts, axis: int, by: int = 1) -> Counts:
    return tuple(n + by * (a == axis) for a, n in enumerate(counts))


def divergence(flux: Sequence[Polynomial]) -> Polynomial:
    total: Counter[tuple[Jet, ...]] = Counter()
    for axis, component in enumerate(flux):
        for monomial, coefficient in component.items():
            for i, (variable, counts) in enumerate(monomial):
                others = monomial[:i] + monomial[i + 1 :]
                total[tuple(sorted((*others, (variable, shifted(counts, axis)))))] += coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def kdv_monomials(rank: int, least: int = 0) -> Iterator[tuple[Jet, ...]]:
    """u has weight 2, and each derivative adds 1."""
    if rank == 0:
        yield ()
    for order in range(least, rank - 1):
        yield from (((0, (order,)), *rest) for rest in kdv_monomials(rank - order - 2, order))


def planted_flux(name: str, size: int, seed: int = 0) -> list[Polynomial]:
    """For "kdv", every monomial of rank `size` with a 90-bit coefficient; else `size` random terms a component."""
    source = random.Random(seed)
    if name == "kdv":
        return [{monomial: source.choice((-1, 1)) * (1 + source.getrandbits(90)) for monomial in kdv_monomials(size)}]
    shape = SHAPES[name]
    derivatives = [k for k in product(range(shape.order + 1), repeat=shape.dimensions) if sum(k) <= shape.order]
    jets = list(product(range(shape.variables), derivatives))
    flux: list[Polynomial] = [{} for _ in range(shape.dimensions)]
    for component in flux:
        while len(component) < size:
            factors = source.choices(jets, k=source.randint(2, shape.degree))
            component[tuple(sorted(factors))] = source.choice((-1, 1)) * source.randint(1, 99)
    return flux


def jet_name(jet: Jet) -> str:
    subscript = "".join(map(str.__mul__, AXES, jet[1]))
    return f"{VARIABLES[jet[0]]}_{subscript}".rstrip("_")


def as_text(polynomial: Polynomial, extra_factors: Sequence[str] = (), share: float = 0.0) -> str:
    """About `share` of the terms get one of the extra factors, such as "*sin(u)"."""
    source = random.Random(1)
    names = {jet: jet_name(jet) for jet in {jet for monomial in polynomial for jet in monomial}}
    terms = (
        f"{coefficient:+}*{'*'.join(map(names.__getitem__, monomial))}"
        + (source.choice(extra_factors) if share and source.random() < share else "")
        for monomial, coefficient in polynomial.items()
    )
    return " ".join(terms) or "0"


def as_expression(polynomial: Polynomial, lib: Any) -> Any:
    """In jet symbols of SymEngine or SymPy."""
    symbols = {jet: lib.Symbol(jet_name(jet)) for monomial in polynomial for jet in monomial}
    return lib.Add(*(lib.Mul(c, *map(symbols.get, monomial)) for monomial, c in polynomial.items()))


def as_functions(polynomial: Polynomial) -> Any:
    """In SymPy's u(x).diff(x); one dimension only."""
    import sympy

    x = sympy.Symbol("x")
    jets = {jet for monomial in polynomial for jet in monomial}
    derivative = {jet: sympy.Function(VARIABLES[jet[0]])(x).diff(x, jet[1][0]) for jet in jets}
    return sympy.Add(*(sympy.Mul(c, *map(derivative.get, monomial)) for monomial, c in polynomial.items()))


def long_text(terms: int) -> tuple[str, int]:
    """An exact 1D input of about this many terms, and the length of its integral, in little memory.

    It is a random derivative repeated with different parameter factors.
    """
    (flux,) = planted_flux("sparse1d", 22_300)
    pieces = as_text(divergence([flux])).split()
    copies = -(-terms // len(pieces))
    return " ".join(f"*c{i} ".join([*pieces, ""]) for i in range(copies)), copies * len(flux)
