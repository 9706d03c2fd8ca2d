"""Runs a kernel over the graded blocks of an expression: here, on threads, or on an executor."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from .._kernels import flux, reduction, sweep
from .._kernels.grading import shards
from .._kernels.poly import Collector, Poly
from .._limits import limits
from ..jet import stored
from ..jet.atoms import Jet
from ..jet.powers import tidy
from ..jet.space import Space
from ..parallel import for_each

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Each kernel, with the number of input terms that keeps its working set in a core's cache.
_KERNELS: dict[str, tuple[Callable[..., list[Poly]], int]] = {
    "by_parts": (reduction.by_parts, 2048),
    "euler": (sweep.euler, 256),
    "homotopy": (sweep.homotopy, 128),
    "integrands": (sweep.integrands, 128),
    "short_flux": (flux.short_flux, 512),
}
MOST_SHARDS = 1024
EXECUTOR_SHARDS = 16


def run_kernel(name: str, f: Poly, executor: "Executor | None" = None, *settings: int) -> list[Poly]:
    """The kernel's results for the shards, added up. They do not depend on how the work is spread."""
    kernel, shard_size = _KERNELS[name]
    space = f.space
    count = EXECUTOR_SHARDS if executor else min(len(f) // shard_size, MOST_SHARDS)
    if not f or (count < 2 and not space.opaque_in(f)):
        return kernel(f, *settings)
    *plain, opaque = shards(f, max(count, 1))
    # Largest first, so that no thread is left with a long job at the end.
    jobs = dict(enumerate([opaque] * bool(opaque) + sorted(filter(None, plain), key=len, reverse=True)))
    # The derivatives of non-polynomial terms can reach every other block.
    overlapping_job = 0 if opaque else None
    del plain, opaque
    overlapping = kernel(space.number(0), *settings)
    collectors = [Collector(space) for _ in overlapping]

    def keep(index: int, results: list[Poly]) -> None:
        if index == overlapping_job:
            overlapping[:] = map(tidy, results)
        else:
            for collector, part in zip(collectors, results, strict=True):
                collector.append(part)

    if executor:
        arguments = [(name, stored.dump(job), space.families, settings) for job in jobs.values()]
        for index, results in enumerate(spread(executor, _run_stored, arguments)):
            keep(index, stored.load(results, space))
    else:
        for_each(lambda index: keep(index, kernel(jobs.pop(index), *settings)), len(jobs), threaded=count > 1)
    return [collector.finish(part) for collector, part in zip(collectors, overlapping, strict=True)]


def spread(executor: "Executor", function: Callable[..., Any], jobs: Sequence[tuple[Any, ...]]) -> list[Any]:
    """function(*job) for each job, under the caller's limits."""
    futures = [executor.submit(_with_limits, asdict(limits), function, job) for job in jobs]
    try:
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()


def _with_limits(settings: dict[str, int], function: Callable[..., Any], job: tuple[Any, ...]) -> Any:
    for name, value in settings.items():
        setattr(limits, name, value)
    return function(*job)


def _run_stored(name: str, job: tuple[Any, ...], families: list[Jet], settings: tuple[int, ...]) -> tuple[Any, ...]:
    space = Space(stored.signature_of(job))
    for root in families:
        space.family(root)
    return stored.dump(*_KERNELS[name][0](*stored.load(job, space), *settings))
