"""Shows on a terminal how far a search has come."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..search.progress import Watcher, watcher

# A search that ends sooner shows no bar.
QUIET_SECONDS = 0.3


class _Terminal(Watcher):
    def ranks(self, steps: Sequence[Any]) -> Iterable[Any]:
        from tqdm import tqdm

        return tqdm(steps, desc="ranks", unit="rank", leave=False, delay=QUIET_SECONDS, mininterval=0, miniters=1)

    def stage(self, name: str) -> None:
        _overwrite_line(f"searching {name} ...")


def _overwrite_line(text: str) -> None:
    # Line wrapping is off meanwhile, so that a long name can be erased too.
    print(f"\r\033[K\033[?7l{text}\033[?7h", end="", file=sys.stderr, flush=True)


@contextmanager
def showing_progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    token = watcher.set(_Terminal())
    try:
        yield
    finally:
        watcher.reset(token)
        _overwrite_line("")
