"""Settings that hold within a block, for one thread or task, and the way they reach an executor's workers."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import asdict, dataclass, fields
from numbers import Integral
from typing import Any, TypedDict, Unpack

from ._limits import Limits, limits, local_settings
from .errors import InputError
from .threads import chosen_threads
from .work import Job, current_effort, with_effort

# A pool forks its workers at the first job, and they outlive the block that sent it.
os.register_at_fork(after_in_child=lambda: local_settings.set({}))


class Settings(TypedDict, total=False):
    threads: int | None
    nesting: int
    exponent: int
    order: int
    digits: int
    terms: int
    candidates: int
    seconds: int


def using(**settings: Unpack[Settings]) -> AbstractContextManager[None]:
    """Set the threads and any limits within a ``with`` block, for this thread or task alone.

    Blocks nest. They reach the library's worker threads, and the jobs that it sends to an executor.

    Parameters
    ----------
    **settings : int
        `threads`, how many threads one call may use, where None leaves that as it is. And any of `nesting`,
        `exponent`, `order`, `digits`, `terms`, `candidates` and `seconds`, in place of those of `fasthomotopy.limits`.

    Returns
    -------
    context manager

    Raises
    ------
    InputError
        If a name is unknown, or a value is not a positive integer.

    Examples
    --------
    >>> with using(threads=1, order=20_000):
    ...     len(fh.integrate(fh.pack("u_20000x"))), fh.get_threads()
    (1, 1)
    >>> fh.limits.order
    10000
    """
    names = ["threads", *(entry.name for entry in fields(Limits))]
    chosen = {}
    for name, value in settings.items():
        if name not in names:
            raise InputError(f"there is no setting {name!r}; the settings are {', '.join(names)}")
        if name == "threads" and value is None:
            continue
        whole = int(value) if isinstance(value, float) and value.is_integer() else value
        if isinstance(whole, bool) or not isinstance(whole, Integral) or int(whole) < 1:
            raise InputError(f"the setting {name} must be a positive integer, not {value!r}")
        chosen[name] = int(whole)
    return _holding(chosen)


@contextmanager
def _holding(chosen: Mapping[str, int]) -> Iterator[None]:
    token = local_settings.set({**local_settings.get(), **chosen})
    try:
        yield
    finally:
        local_settings.reset(token)


@dataclass(frozen=True)
class CarriedSettings:
    """All that is in force, in a form that can be pickled. A worker has it for the length of one job."""

    chosen: dict[str, int]
    effort: float
    # Cancelling it stops the workers that are threads of this process.
    job: Job

    @classmethod
    def current(cls) -> "CarriedSettings":
        threads = chosen_threads()
        return cls(asdict(limits) | ({"threads": threads} if threads else {}), current_effort(), Job())

    def run(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
        with _holding(self.chosen), with_effort(self.effort), self.job.joined():
            return function(*arguments)
