"""The list that a search returns, with its account of what was searched."""

from collections.abc import Iterable
from typing import Any, TypeVar

from ..search.stages import Stage, in_words

Item = TypeVar("Item")


class Results(list[Item]):
    """The base of `Laws` and `Symmetries`."""

    searched: str = ""
    stages: tuple[Stage, ...] = ()
    complete: bool = False

    def __init__(
        self, items: Iterable[Item] = (), *, searched: str = "", complete: bool = False, stages: Iterable[Stage] = ()
    ) -> None:
        super().__init__(items)
        self.stages = tuple(stages) or _only_stage(searched)
        self.searched, self.complete = searched or in_words(self.stages), complete

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of earlier releases have the words alone."""
        self.__dict__ |= {"stages": _only_stage(state.get("searched", ""))} | state

    def __repr__(self) -> str:
        return "[" + ",\n ".join(map(repr, self)) + "]"

    def _if_empty(self, noun: str) -> str:
        """What an empty list prints: a search that gave up has not shown that there are none."""
        unfinished = [stage for stage in self.stages if not stage.finished]
        return (
            f"the search gave up before it found any {noun}: {in_words(unfinished)}"
            if unfinished
            else f"no {noun} found"
        )


def _only_stage(searched: str) -> tuple[Stage, ...]:
    gave_up = any(words in searched for words in ("given up", "gave up"))
    return (Stage("search", searched, not gave_up),) if searched else ()
