"""How many threads one call may use."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

from ._limits import local_settings
from .errors import InputError

_threads: int | None = None


def set_threads(count: int | None) -> None:
    """Set how many threads one call may use, in the whole process and in an executor's workers.

    Parameters
    ----------
    count : int or None
        None restores the default: the environment variable ``FASTHOMOTOPY_THREADS``, or else the
        cores that the process may use, within the CPU quota of its container.

    Raises
    ------
    InputError
        If `count` is not a positive integer.

    Examples
    --------
    >>> set_threads(1)
    >>> get_threads()
    1
    >>> set_threads(None)
    """
    global _threads
    if count is not None and (not isinstance(count, int) or count < 1):
        raise InputError(f"the number of threads must be a positive integer, not {count!r}")
    _threads = count


def get_threads() -> int:
    """How many threads one call may use. `using` sets it for a block, and `set_threads` for the process.

    Returns
    -------
    int

    Examples
    --------
    >>> get_threads() >= 1
    True
    """
    return chosen_threads() or available_cores()


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, cpu_quota() or cores)


def chosen_threads() -> int | None:
    """The count that the caller asked for, in any way."""
    if count := local_settings.get().get("threads", _threads):
        return count
    setting = os.environ.get("FASTHOMOTOPY_THREADS", "")
    return (int(setting) if setting.isdecimal() else 0) or None


@cache
def cpu_quota(root: str = "/") -> int | None:
    """The cores' worth of time that Linux control groups allow, rounded up: the least of any enclosing group."""
    mount, quotas = Path(root, "sys/fs/cgroup"), []
    # A container may see its own group at the top of the mount, under whatever name.
    groups = {PurePosixPath()}
    with suppress(OSError, ValueError):
        for line in Path(root, "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = PurePosixPath(path.lstrip("/"))
                groups |= {own, *own.parents}
    for group in groups:
        version_1 = [mount / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
        for files in ([mount / group / "cpu.max"], version_1):
            # No quota reads "max" in version 2, and -1 in version 1.
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                quotas += [-(-quota // period)] if quota > 0 and period > 0 else []
    return min(quotas, default=None)
