"""Runs a kernel over the graded blocks of an expression: here, on threads, or on an executor."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from .._kernels.calculus import flux, peeling, reduction, sweep
from .._kernels.calculus.shards import Kernel, Shards
from .._kernels.terms.poly import Poly
from ..jet import stored
from ..jet.atoms import Jet
from ..jet.powers import tidy
from ..jet.space import Space
from ..parallel import for_each, usable_threads
from ..settings import CarriedSettings

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Each kernel, with the number of input terms that keeps its working set in a core's cache.
_KERNELS: dict[str, tuple[Callable[..., Kernel], int]] = {
    "by_parts": (reduction.ByParts, 2048),
    "euler": (sweep.Euler, 256),
    "homotopy": (sweep.Homotopy, 128),
    "integrands": (sweep.Integrands, 128),
    "peeling": (peeling.Peeling, 1024),
    "short_flux": (flux.ShortFlux, 512),
}
# Each shard has buffers of its own; more would cost memory and balance the threads no better.
MOST_SHARDS = 1024
# Every job is pickled, so few; but enough that a handful of workers finish together.
EXECUTOR_SHARDS = 16


def run_kernel(name: str, f: Poly, executor: "Executor | None" = None, *settings: int) -> list[Poly]:
    """The kernel's results for the shards, added up. They do not depend on how the work is spread."""
    make_kernel, shard_size = _KERNELS[name]
    kernel, space = make_kernel(f, *settings), f.space
    count = EXECUTOR_SHARDS if executor else min(len(f) // shard_size, MOST_SHARDS)
    if name == "homotopy" and not executor and usable_threads() == 1:
        # It takes one block at a time by itself, and joining shards would copy an answer far longer than f.
        count = 1
    if not f or (count < 2 and not space.opaque_in(f)):
        return kernel(f)
    shards = Shards(f, max(count, 1), len(kernel))
    # The derivatives of non-polynomial terms can reach every other block.
    opaque, overlapping = shards.opaque(), [space.number(0)] * len(kernel)

    def work(index: int) -> None:
        if index == 0 and opaque:
            overlapping[:] = map(tidy, kernel(opaque))
        shards.feed(make_kernel(f, *settings) if index else kernel)

    if executor:
        jobs = [(name, stored.dump(job), space.families, settings) for job in (*shards.plain(), opaque) if job]
        results = [stored.load(result, space) for result in spread(executor, _run_stored, jobs)]
        overlapping = list(map(tidy, results.pop())) if opaque else overlapping
        for result in results:
            shards.keep(result)
    else:
        for_each(work, min(usable_threads(), max(count, 1)))
    return shards.finish(overlapping)


def spread(executor: "Executor", function: Callable[..., Any], jobs: Sequence[tuple[Any, ...]]) -> list[Any]:
    """function(*job) for each job, under the caller's settings."""
    settings = CarriedSettings.current()
    futures = []
    try:
        for job in jobs:
            futures.append(executor.submit(settings.run, function, job))
        return [future.result() for future in futures]
    finally:
        settings.job.cancelled = True
        for future in futures:
            future.cancel()


def _run_stored(name: str, job: tuple[Any, ...], families: list[Jet], settings: tuple[int, ...]) -> tuple[Any, ...]:
    space = Space(stored.signature_of(job))
    for root in families:
        space.family(root)
    (f,) = stored.load(job, space)
    return stored.dump(*_KERNELS[name][0](f, *settings)(f))
