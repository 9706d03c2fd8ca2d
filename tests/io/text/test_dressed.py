"""Random equations, in the furniture of each notation, are read as themselves or refused. Nothing else comes out."""

import copy
import random
import warnings

import dressings
import pytest
from notations import Plain, Problem

import fasthomotopy as fh
from fasthomotopy.io.read import Several, read
from fasthomotopy.io.writers.to_text import as_text

pytestmark = pytest.mark.filterwarnings("ignore::fasthomotopy.errors.FastHomotopyWarning")


def equations(problem, notation):
    """Two, each as the terms of its sides."""

    def written(term):
        part = copy.copy(problem)
        part.terms = [term]
        return notation(part).text

    terms = list(map(written, problem.terms))
    return [(terms, terms[:1] * 2), (terms[-1:] * 3, terms)]


def reading(text, problem):
    (polys,), _ = read([Several(text)], problem.axes, problem.functions)
    return list(map(as_text, polys))


@pytest.mark.parametrize(
    "seeds", [range(25), pytest.param(range(25, 250), marks=pytest.mark.stress)], ids=["few", "many"]
)
@pytest.mark.parametrize(("notation", "dressing"), dressings.DRESSED, ids=lambda each: each.__name__)
def test_never_other_equations(notation, dressing, seeds):
    refused = []
    for seed in seeds:
        problem = Problem(seed)
        plain = ", ".join(f"{' + '.join(left)} - ({' + '.join(right)})" for left, right in equations(problem, Plain))
        text = dressing(random.Random(seed), equations(problem, notation))
        try:
            found = reading(text, problem)
        except fh.InputError as error:
            refused.append((text, str(error)))
        else:
            assert found == reading(plain, problem), text
    assert len(refused) <= 0.15 * len(seeds), refused[:3]


PIECES = r"""
    u v x t q 0 1 2 ( ) [ ] { } + - * / ^ _ , . ; : ' = == := | & && \\ $ % # ~ ` " < > @ -> .. ∂ ∇ Δ ∫ ² α √
    ≔ ⟦ ⟧ ⦅ ⟪ ⟜
    u_x u(x) f(u) _{n+1} ^{(4)} ^T (1) (2.3) \begin{align} \end{align} \begin{pmatrix} \end{pmatrix} \begin{cases}
    \end{cases} \begin{array}{c} \end{array} \left( \right) \left. \right. \right|_{ \left\{ \quad \text{ \text{and}
    \text{for} \tag{1} \in \dots \int \int_0^1 \iint \sum_n dx dt d^4x \partial \partial_x \Delta \nabla \dot \frac
    \over
    \sin \pdv \underbrace{ \mathbf{u} \mathtt{a+b} \[Equal] \[Prime] \[Alpha] L= eq:= _1= dx( d_dx( grad( div( dot( .dx
    .dx(0) Dx( d( D( D_x log[2] Derivative[1][ Abs' Integrate[ and where in k_{-1} m__p $a$43$ $a$9999999$ 9^9 1/0
""".split()  # noqa: SIM905
PIECES += [" ", " ", " ", "\n", "\ue000", "\ue006", "\ud800", r"u{\left(x \right)}"]


def mutated(rng):
    notation, dressing = rng.choice(dressings.DRESSED)
    text = dressing(rng, equations(Problem(rng.randrange(200)), notation))
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(["", *rng.choices(PIECES, k=2)]) + text[at + rng.choice([0, 0, 1, 2, 9]) :]
    return text


@pytest.mark.parametrize(
    "seeds", [range(1200), pytest.param(range(1200, 30_000), marks=pytest.mark.stress)], ids=["few", "many"]
)
def test_only_our_errors_come_out(seeds):
    calls = [fh.pack, fh.euler_operator, lambda text, names: read([Several(text)], names, time="t")]
    with fh.using(terms=2000, digits=300, order=30), warnings.catch_warnings(action="ignore"):
        for seed in seeds:
            rng = random.Random(seed)
            text = "".join(rng.choices(PIECES, k=rng.randint(1, 9))) if seed % 8 else mutated(rng)
            try:
                rng.choice(calls)(text, rng.choice([None, "x y"]))
            except fh.FastHomotopyError as error:
                assert str(error)
            except Exception as error:
                raise AssertionError(f"seed {seed}: {text!r}") from error
