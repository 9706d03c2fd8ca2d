"""How many threads one call may use."""

import os

from .errors import InputError

_threads: int | None = None


def set_threads(count: int | None) -> None:
    """Sets how many threads one call may use. None: FASTHOMOTOPY_THREADS, or else every core."""
    global _threads
    if count is not None and (not isinstance(count, int) or count < 1):
        raise InputError(f"the number of threads must be a positive integer, not {count!r}")
    _threads = count


def get_threads() -> int:
    """How many threads one call may use."""
    if _threads:
        return _threads
    setting = os.environ.get("FASTHOMOTOPY_THREADS", "")
    if setting.isdecimal() and int(setting):
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
