"""The runner's records, effort, and work that is shared out."""

import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import fasthomotopy as fh
from fasthomotopy.search import helpers
from fasthomotopy.search.stages import Runner, Stage, left_out
from fasthomotopy.work import spend, with_effort

KDV = "u_t + u*u_x + u_xxx"


def refuse(_):
    raise fh.UnsupportedError("too hard")


def test_each_way_to_give_up_is_recorded():
    runner = Runner(1000)
    assert runner.run("easy", lambda report: report.searched("all"))
    assert runner.run("idle", lambda report: None)
    assert not runner.run("cut", lambda report: left_out("the rest"))
    assert not runner.run("hard", refuse)
    assert not runner.run("long", lambda report: spend(200), 100)
    assert not runner.run("late", lambda report: spend(900))
    assert runner.stages == [
        Stage("easy", "all", True),
        Stage("cut", "the rest", False),
        Stage("hard", "given up: hard (too hard)", False),
        Stage("long", "given up: long", False),
        Stage("late", "given up: late", False),
    ]
    with pytest.raises(fh.InputError), runner.stage("wrong"):
        raise fh.InputError("the caller's fault")


def test_effort_multiplies_the_budgets():
    with with_effort(3):
        assert Runner(100).run("long", lambda report: spend(200), 100)
    starved, usual = fh.find_laws(KDV, effort=1e-5), fh.find_laws(KDV)
    assert not starved and "gave up" in str(starved) and not all(stage.finished for stage in starved.stages)
    assert all(stage.finished for stage in usual.stages)
    assert usual.searched == "; ".join(stage.searched for stage in usual.stages)


@pytest.mark.parametrize("effort", [0, -1, float("nan"), float("inf"), "much", True])
def test_effort_must_be_a_positive_number(effort):
    with pytest.raises(fh.InputError, match="positive number"):
        fh.find_laws(KDV, effort=effort)


def test_a_list_stored_without_stages_gets_one():
    laws = fh.conservation_laws(KDV, rank=2)
    assert pickle.loads(pickle.dumps(laws)).stages == laws.stages
    del laws.stages
    assert pickle.loads(pickle.dumps(laws)).stages == (Stage("search", laws.searched, True),)


@pytest.mark.parametrize("effort", [1, 0.04])
def test_the_list_does_not_depend_on_who_does_the_work(monkeypatch, effort):
    def listed(threads, **options):
        with fh.using(threads=threads):
            laws = fh.find_laws("u_t + u^p*u_x + u_xxx", effort=effort, **options)
        return str(laws), laws.stages

    monkeypatch.setattr(helpers, "START_SECONDS", 0)
    with ThreadPoolExecutor(2) as executor:
        assert listed(1) == listed(3) == listed(1, executor=executor)


def test_a_helper_is_another_process_and_ends_with_the_search(monkeypatch):
    monkeypatch.setattr(helpers, "START_SECONDS", 0)
    with helpers.Helpers(1) as pool:
        assert pool.submit(os.getpid).result(timeout=60) not in (None, os.getpid())
        failing = pool.submit(int, "no number")
        assert failing.result(timeout=60) is None
        with pytest.raises(ValueError, match="no number"):
            pool.result(failing)
    assert all(process.poll() is not None for process in pool._processes)


def test_a_search_goes_on_if_no_helper_starts(monkeypatch):
    monkeypatch.setattr(helpers, "START_SECONDS", 0)
    monkeypatch.setattr(sys, "executable", "/nowhere/python")
    with fh.using(threads=2):
        assert len(fh.find_laws(KDV)) == 6
