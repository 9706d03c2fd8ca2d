"""A law planted in a random ODE system, map, lattice or scheme is found, however the equations are written."""

import random

import pytest
import sympy as sp

import fasthomotopy as fh

SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.stress) for seed in (0, *range(2, 12)))]
n = sp.Symbol("n")
x, y, u, v = sp.symbols("x y u v", cls=sp.Function)


def polynomial(chance, variables, degrees):
    """One term of each degree."""
    terms = (sp.Mul(*chance.choices(variables, k=degree)) for degree in degrees)
    return sum(chance.choice([-3, -2, -1, 1, 2, 3]) * term for term in terms)


def laws_however_written(chance, equations, factor, **options):
    """With the equations added to one another and multiplied, the list has the same length."""
    mixed = list(equations)
    for i in range(1, len(mixed)):
        mixed[i] += chance.choice([-2, 1, 3]) * mixed[i - 1]
    laws, others = (fh.find_laws(list(map(str, own)), **options) for own in (equations, [f * factor for f in mixed]))
    assert len(laws) == len(others) and all(law.verify() for law in (*laws, *others))
    return [sp.sympify(str(law.density)) for law in laws]


def is_function_of(planted, found, states):
    point = {state: sp.Rational(17 + 5 * k * k, 13) for k, state in enumerate(states)}
    rows = sp.Matrix([*found, planted]).jacobian(states).subs(point).subs({"t": 1, "n": 2}).n(50)
    ranks = [own.rank(iszerofunc=lambda e: abs(e) < 1e-30) for own in (rows[:-1, :], rows)]
    return bool(found) and ranks[0] == ranks[1]


@pytest.mark.parametrize("seed", SEEDS)
def test_ode(seed):
    chance, states = random.Random(seed), sp.symbols("p q r")
    planted = polynomial(chance, states, (2, 3)) + sum(state**2 for state in states) * 5
    turn = sp.Matrix([polynomial(chance, states, (0, 1)) for _ in states])
    rates = turn.cross(sp.Matrix([planted]).jacobian(states).T)
    equations = [sp.Symbol(f"{state}_t") - rate for state, rate in zip(states, rates, strict=True)]
    assert is_function_of(planted, laws_however_written(chance, equations, 1 + states[0] ** 2), states)


@pytest.mark.parametrize("seed", SEEDS)
def test_map(seed):
    """Each half of the step goes to the other root of a quotient of biquadratics."""
    chance, (p, q) = random.Random(seed), sp.symbols("p q")
    above = sum(chance.randint(1, 5) * p**i * q**j for i in range(3) for j in range(3))
    below = chance.choice([sp.S.One, p * q])

    def other_root(variable):
        a, b, c = sp.Poly(above, variable).all_coeffs()
        return -b / a - variable if below == 1 else c / (a * variable)

    equations = [
        x(n + 1) - other_root(p).subs({p: x(n), q: y(n)}),
        y(n + 1) - other_root(q).subs({p: x(n + 1), q: y(n)}),
    ]
    found = laws_however_written(chance, equations, 1 + x(n) ** 2)
    assert is_function_of((above / below).subs({p: x(n), q: y(n)}), found, [x(n), y(n)])


@pytest.mark.parametrize("seed", SEEDS)
def test_lattice(seed):
    chance = random.Random(seed)
    planted = chance.choice([sp.exp(u(n)), sp.log(u(n) + 3), u(n) ** 3 + u(n), sp.atan(u(n))])
    flux = polynomial(chance, [u(n), u(n - 1), v(n)], (1, 2)) + 5 * u(n) * v(n - 1)
    equations = [
        sp.Function("u_t")(n) - (flux.subs(n, n + 1) - flux) / planted.diff(u(n)),
        sp.Function("v_t")(n) - polynomial(chance, [u(n + 1), v(n)], (1, 2)) - u(n) ** 3,
    ]
    found = laws_however_written(chance, equations, 1 + v(n) ** 2)
    assert any(sp.cancel(density / planted).is_number for density in found)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("level", [0, 1])
def test_scheme(seed, level):
    chance, j = random.Random(seed), sp.Symbol("j")
    flux = polynomial(chance, [u(j, n), u(j - 1, n), u(j, n + level)], (1, 2)) + 5 * u(j, n + level) * u(j - 1, n)
    equation = u(j, n + 1) - u(j, n) + flux.subs(j, j + 1) - flux
    assert u(j, n) in laws_however_written(chance, [equation], 1 + u(j, n) ** 2, time="n")
