"""Null spaces against SymPy's, by every route."""

import random

import pytest
import sympy as sp

from fasthomotopy._kernels.linear.equations import Equations
from fasthomotopy.algebra.linear.lifting import integer_null_space, prime
from fasthomotopy.algebra.linear.system import LinearSystem
from fasthomotopy.jet.construct import call, constant
from fasthomotopy.jet.powers import inverse, product
from fasthomotopy.jet.space import Signature, Space

A, B = sp.symbols("a b")


def packed(space, e):
    if e.is_Rational:
        return space.number(e.p) * inverse(space.number(e.q))
    if e.is_Symbol or e is sp.I:
        return space.symbol(e.name) if e.is_Symbol else constant(space, "I")
    if e.is_Pow:
        base = packed(space, e.base)
        return call("sqrt", base) if e.exp == sp.S.Half else inverse(base) if e.exp == -1 else product(base, base)
    first, rest = (packed(space, part) for part in e.as_two_terms())
    return first + rest if e.is_Add else product(first, rest)


def tagged_matrix(matrix):
    space = Space(Signature(("x",), ("u",), ("x",)))
    terms = [
        packed(space, entry) * space.atom(space.jet(0, [i])) * space.atom(space.tag(), j)
        for (i, j), entry in matrix.todok().items()
    ]
    return space.sum(terms)


def null_space_of(matrix):
    tagged = tagged_matrix(matrix)
    system = LinearSystem(tagged, tagged.space.tag(), matrix.cols, algebraic=True)
    atoms = map(tagged.space.describe, system.ring.atoms)
    symbols = [sp.sympify(getattr(atom, "name", "sqrt(2)")) for atom in atoms]

    def value(f):
        return sum(sp.Rational(int(c.p), int(c.q)) * sp.prod(map(pow, symbols, map(int, e))) for e, c in f.terms())

    rows = [[value(v[j]) if j in v else 0 for j in range(matrix.cols)] for v in system.null_space()]
    return system, [[sp.S(entry) / next(filter(None, row)) for entry in row] for row in rows]


def assert_same_null_space(matrix, found):
    point = {A: sp.Rational(101, 7), B: sp.Rational(-53, 11)}
    expected = matrix.subs(point).expand().to_DM(extension=True).to_field().nullspace().rref()[0].to_Matrix()
    assert len(found) == expected.rows
    assert all(
        sp.expand_complex(sp.radsimp(e.subs(point) - f)) == 0 for e, f in zip(sum(found, []), expected, strict=True)
    )


def random_matrix(seed, entries, rows, columns, rank):
    rng = random.Random(seed)

    def sparse(height, width, choices):
        return sp.Matrix(height, width, lambda *_: rng.choice(choices) if rng.random() < 0.4 else 0)

    return (sparse(rows, rank, [1, -1, 2]) * sparse(rank, columns, entries)).expand()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    "entries",
    [
        [1, -1, 3],
        [sp.Rational(2, 3), sp.Rational(-5, 7), 4],
        [2**63, -(2**63), 3**90 + 1, sp.Rational(7**60, 2**70 + 1), 1],
        [1, sp.I, 2 - sp.I],
    ],
    ids=["small", "fractions", "long", "complex"],
)
def test_numbers(entries, seed):
    matrix = random_matrix(seed, entries, 12, 11, 7)
    assert_same_null_space(matrix, null_space_of(matrix)[1])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("entries", [[1, A, B, A - B], [1, sp.sqrt(2), 3], [2, 1 / (A + 1), B]], ids=str)
def test_parameters_and_roots(entries, seed):
    matrix = random_matrix(seed, entries, 5, 6, 4)
    assert_same_null_space(matrix, null_space_of(matrix)[1])


def test_parameters_that_scale_out():
    plain = random_matrix(0, [1, 2, sp.I], 6, 6, 4)
    matrix = (sp.diag(1, A, B, A * B, 1, A) * plain * sp.diag(A, 1, 1 / B, B, 1, A)).expand()
    system, found = null_space_of(matrix)
    assert system.is_uniform() and not null_space_of(sp.Matrix([[1, A], [1, 1]]))[0].is_uniform()
    assert_same_null_space(matrix, found)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (lambda p: [[p]], []),
        (lambda p: [[1, 1], [1, 1 + p]], []),
        (lambda p: [[1, -p]], lambda p: [{0: p, 1: 1}]),
        (lambda p: [[p, -1]], lambda p: [{0: 1, 1: p}]),
    ],
)
@pytest.mark.parametrize("index", [0, 1])
def test_an_unlucky_prime_changes_nothing(rows, expected, index):
    p = prime(index)
    tagged = tagged_matrix(matrix := sp.Matrix(rows(p)))
    assert integer_null_space(Equations(tagged, tagged.space.tag(), matrix.cols, [])) == (expected and expected(p))


def test_unknowns_that_plainly_vanish():
    matrix = sp.Matrix([[A, 0, 0, 0], [1, B, 0, 0], [1, 1, A - B, 0]])
    assert null_space_of(matrix)[0].open_columns() == [2, 3]


def test_a_column_out_of_range_is_refused():
    tagged = tagged_matrix(sp.Matrix([[1, 2, 3]]))
    with pytest.raises(IndexError):
        Equations(tagged, tagged.space.tag(), 2, [])
