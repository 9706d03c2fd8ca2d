import asyncio
import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import fasthomotopy as fh
from fasthomotopy.calculus.blocks import spread
from fasthomotopy.parallel import for_each
from fasthomotopy.work import Budget, is_budgeted


def in_force():
    return fh.limits.terms, fh.get_threads()


def test_blocks_nest_and_end():
    before = in_force()
    with fh.using(threads=7, terms=1e7):
        with pytest.raises(fh.LimitError, match="order = 3"), fh.using(order=3, threads=None):
            assert in_force() == (10**7, 7)
            fh.pack("u_4x")
        assert fh.pack("u_4x")
    assert in_force() == before


@pytest.mark.parametrize("settings", [{"term": 5}, {"threads": 0}, {"terms": 2.5}, {"terms": "9"}, {"order": True}])
def test_a_bad_setting_is_named(settings):
    with pytest.raises(fh.InputError, match=next(iter(settings))):
        fh.using(**settings)


def test_threads_that_share_an_expression_keep_their_own_limits():
    f, barrier = fh.pack("(u + v + w + u_x)^6", "x"), threading.Barrier(2)

    def attempt(terms):
        with fh.using(terms=terms):
            barrier.wait()
            try:
                return len(f * f)
            except fh.LimitError as error:
                return f"terms = {terms}" in str(error) and "refused"
            finally:
                barrier.wait()

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(attempt, [10, 10**6])) == ["refused", 455]


def test_tasks_keep_their_own():
    async def task(terms):
        with fh.using(terms=terms):
            await asyncio.sleep(0)
            return fh.limits.terms

    async def both():
        return await asyncio.gather(task(5), task(6))

    assert asyncio.run(both()) == [5, 6]


def test_worker_threads_take_the_block():
    seen, barrier = set(), threading.Barrier(3)
    with fh.using(threads=3, terms=99):
        for_each(lambda _: (barrier.wait(30), seen.add(in_force())), 3)
    assert seen == {(99, 3)}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_worker_keeps_neither_settings_nor_budget():
    before = in_force()
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        with fh.using(threads=3, terms=99), Budget(10**6):
            assert spread(pool, in_force, [()]) == [(99, 3)]
        assert pool.submit(in_force).result() == before and not pool.submit(is_budgeted).result()
