"""Random problems, printed in each notation, read back as the same expression or not at all."""

import warnings
from collections import Counter
from functools import cache

import pytest
from notations import NOTATIONS, Problem, RunTogether

import fasthomotopy as fh


@cache
def problem_and_text(seed):
    problem = Problem(seed)
    return problem, fh.pack(problem.expression(), problem.axes).to_text()


def outcomes(notation, seeds, declare):
    """How often the text was read, and how often it was refused or warned of."""
    counts = Counter()
    for problem, expected in map(problem_and_text, seeds):
        text = notation(problem).text
        names = {"independent": problem.axes, "dependent": problem.functions}
        with warnings.catch_warnings():
            warnings.simplefilter("error", fh.FastHomotopyWarning)
            try:
                found = fh.pack(text, **{kind: names[kind] for kind in declare})
            except (fh.InputError, fh.FastHomotopyWarning):
                counts["refused"] += 1
                continue
        assert {*found.independent} == {*problem.axes}, text
        assert {*found.dependent} == {*problem.functions}, text
        assert fh.pack(found, problem.axes).to_text() == expected, text
        counts["read"] += 1
    return counts


@pytest.mark.parametrize(
    "seeds", [range(50), pytest.param(range(50, 1500), marks=pytest.mark.stress)], ids=["few", "many"]
)
@pytest.mark.parametrize("notation", NOTATIONS, ids=lambda notation: notation.__name__)
def test_never_another_expression(notation, seeds):
    declared = outcomes(notation, seeds, ["independent", "dependent"])
    assert declared["read"] >= len(seeds) * (0.5 if notation is RunTogether else 0.9)
    # With nothing between the letters, only a declaration tells mp_x from m*p_x.
    if notation is not RunTogether:
        assert outcomes(notation, seeds, ["independent"])["read"] >= len(seeds) * 0.6
        assert outcomes(notation, seeds, [])["read"] >= len(seeds) * 0.1
