import pytest

import fasthomotopy as fh
from fasthomotopy.errors import FastHomotopyWarning
from fasthomotopy.jet.space import Signature, Space
from fasthomotopy.work import SECOND, Budget, spend, spent


def powers_reached(budget):
    space = Space(Signature(("x",), ("u",), ("x",)))
    base = power = space.sum(space.symbol(name) for name in "abcd")
    count = 0
    with budget:
        while True:
            power, count = power * base, count + 1
    return count


def test_a_budget_stops_at_the_same_step_whatever_came_before():
    outcomes = set()
    for earlier in (0, 1, 9000, 16383, 50001):
        spend(earlier)
        budget = Budget(100_000)
        outcomes.add((powers_reached(budget), budget.spent, budget.ran_out, budget.timed_out))
    ((count, used, ran_out, timed_out),) = outcomes
    assert count > 10 and 100_000 < used < 100_100 and ran_out and not timed_out


def test_work_that_just_fits_is_finished():
    with Budget(100) as budget:
        spend(100)
    assert (budget.ran_out, budget.spent) == (False, 100)
    with budget:
        spend(1)
    assert (budget.ran_out, budget.spent) == (True, 101)


def test_nested_budgets():
    inner = []
    with Budget(250) as outer:
        while True:
            with Budget(100) as budget:
                inner.append(budget)
                while True:
                    spend(10)
    assert [(budget.ran_out, budget.spent) for budget in inner] == [(True, 110), (True, 110), (False, 40)]
    assert (outer.ran_out, outer.spent) == (True, 260)
    spend(10**9)


def test_other_errors_pass_through():
    with pytest.raises(ZeroDivisionError), Budget(10):
        divmod(1, 0)
    before = spent()
    spend(1000)
    assert spent() == before + 1000


def test_the_clock_is_the_last_guard_and_warns(monkeypatch):
    monkeypatch.setattr(fh.limits, "seconds", 0)
    with pytest.warns(FastHomotopyWarning, match="seconds = 0"), Budget(SECOND) as budget:
        while True:
            spend(1000)
    assert budget.ran_out and budget.timed_out and budget.spent < SECOND
