"""Lets the command line watch a search without an argument in the public functions."""

from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from typing import Any


class Watcher:
    """Sees nothing. A subclass shows progress."""

    def ranks(self, steps: Sequence[Any]) -> Iterable[Any]:
        return steps

    def stage(self, name: str) -> None:
        """Called as each stage of a search starts."""


watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def current_watcher() -> Watcher:
    return watcher.get() or Watcher()
