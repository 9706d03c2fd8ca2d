"""Parts of a search that can be done anywhere: here, in a helper process, or by the caller's executor.

The list must not depend on where. So a task always runs in a jet space of its own, clear of its caller's budgets, and
its work is charged to those when its result is taken.
"""

import io
import math
import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

from .._kernels.terms.poly import Poly
from ..jet import stored
from ..jet.space import Space
from ..settings import CarriedSettings
from ..threads import get_threads
from ..work import Budget, is_budgeted, spend, spent, uncounted
from .helpers import Helpers
from .stages import left_out, reporting

Result = TypeVar("Result")
_workers: ContextVar[Executor | Helpers | None] = ContextVar("workers", default=None)


@contextmanager
def _among(chosen: Executor | Helpers | None) -> Iterator[None]:
    token = _workers.set(chosen)
    try:
        yield
    finally:
        _workers.reset(token)


@contextmanager
def workers(executor: Executor | None) -> Iterator[None]:
    """The tasks made inside the block go to the executor, or else share out the threads that the call may use."""
    with Helpers(get_threads() - 1) as helpers, _among(executor or helpers):
        yield


def _dumped(value: object) -> tuple[Any, bytes]:
    """Its expressions must be of one space."""
    polys: dict[Poly, int] = {}

    class Pickler(pickle.Pickler):
        def persistent_id(self, item: object) -> int | None:
            return polys.setdefault(item, len(polys)) if isinstance(item, Poly) else None

    Pickler(file := io.BytesIO()).dump(value)
    return stored.dump(*polys) if polys else None, file.getvalue()


def _loaded(data: tuple[Any, bytes], space: Space | None) -> Any:
    polys = stored.load(data[0], space) if data[0] else []

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, number: int) -> Poly:
            return polys[number]

    return Unpickler(io.BytesIO(data[1])).load()


def _run(call: tuple[Any, bytes], is_metered: bool) -> tuple[Any, list[str], int]:
    # Inside a budget the kernels keep to one thread, and so count the same work on every run.
    with uncounted(), _among(None), reporting() as report, Budget(math.inf) if is_metered else nullcontext():
        function, arguments = _loaded(call, None)
        before = spent()
        result = function(*arguments)
        used = spent() - before
        return _dumped(result), report.words, used


class Task(Generic[Result]):
    """function(*arguments), for a function of a module that bounds its own work. `space` is for the result."""

    def __init__(self, space: Space, function: Callable[..., Result], *arguments: object) -> None:
        self.space, self._workers, self.work = space, _workers.get(), 0
        self._job = CarriedSettings.current().run, _run, (_dumped((function, arguments)), is_budgeted())
        self._future: Future[Any] = self._workers.submit(*self._job) if self._workers else Future()

    def cancel(self) -> None:
        self._future.cancel()

    def result(self) -> Result:
        if self._workers is None:
            data, words, self.work = _run(*self._job[2])
        elif isinstance(self._workers, Helpers):
            data, words, self.work = self._workers.result(self._future)
        else:
            data, words, self.work = self._future.result()
        spend(self.work)
        for own in words:
            left_out(own)
        with uncounted():
            loaded: Result = _loaded(data, self.space)
        return loaded


def in_order(space: Space, function: Callable[..., Result], jobs: Sequence[Sequence[object]]) -> Iterator[Result]:
    """function(*job) for each job. Those that the caller does not wait for are dropped."""
    tasks = [Task(space, function, *job) for job in jobs]
    try:
        yield from (task.result() for task in tasks)
    finally:
        for task in tasks:
            task.cancel()
