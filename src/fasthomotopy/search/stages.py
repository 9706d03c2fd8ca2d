"""The stage runner of every search. Each stage has a budget of work, and leaves a record of what it searched.

Giving up is a result of its own: a stage that runs out of work, or meets what the library cannot do, keeps what it has
found and is recorded as unfinished. Any other error is the call's.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from ..errors import LimitError, UnsupportedError, warn
from ..work import SECOND, Budget
from .progress import current_watcher

# The cost from which the budgets and sizes of a search follow: what a user will wait for one stage, and for all.
STAGE_WORK = 3 * SECOND
SEARCH_WORK = 4 * STAGE_WORK


@dataclass(frozen=True)
class Stage:
    """What one stage of a search did.

    Attributes
    ----------
    name : str
        The same for every input.
    searched : str
        In words, the classes that it searched, and what it gave up or left out.
    finished : bool
        False if it gave up, or left out something that it knew of.

    Examples
    --------
    >>> stage = fh.find_laws("u_t + u*u_x + u_xxx").stages[0]
    >>> stage.name, stage.finished
    ('determining equations', True)
    """

    name: str
    searched: str
    finished: bool


def in_words(stages: Iterable[Stage]) -> str:
    return "; ".join(stage.searched for stage in stages if stage.searched)


@dataclass
class Report:
    """What a running stage has to say. `finished` is settled when the stage ends."""

    words: list[str] = field(default_factory=list)
    finished: bool = True

    def searched(self, words: str) -> None:
        self.words.append(words)

    def left_out(self, words: str) -> None:
        """For a bound that cut the stage short, or for something that was found and could not be listed."""
        self.words += [words] * (words not in self.words)
        self.finished = False


_report: ContextVar[Report | None] = ContextVar("report", default=None)


@contextmanager
def reporting() -> Iterator[Report]:
    """Collects what is `left_out` inside the block."""
    token = _report.set(report := Report())
    try:
        yield report
    finally:
        _report.reset(token)


def left_out(words: str) -> None:
    """Tells the running stage, from any depth. Outside one it warns."""
    (report.left_out if (report := _report.get()) else warn)(words)


class Runner:
    def __init__(self, work: float = math.inf) -> None:
        """`work` is for all stages together. Each has a budget of its own too, so that a hard one leaves room."""
        self.total = Budget(work)
        self.stages: list[Stage] = []

    @property
    def finished(self) -> bool:
        return all(stage.finished for stage in self.stages)

    @contextmanager
    def stage(self, name: str, work: float = math.inf) -> Iterator[Report]:
        """One that finishes with nothing to report did not apply, and leaves no record."""
        current_watcher().stage(name)
        cause = ""
        try:
            with reporting() as report, self.total, Budget(work):
                yield report
                self._record(name, report)
                return
        except (UnsupportedError, LimitError) as error:
            cause = f" ({error})"
        report.left_out(f"given up: {name}{cause}")
        self._record(name, report)

    def _record(self, name: str, report: Report) -> None:
        if report.words:
            self.stages.append(Stage(name, "; ".join(report.words), report.finished))

    def run(self, name: str, step: Callable[[Report], object], work: float = math.inf) -> bool:
        """Whether the step finished."""
        with self.stage(name, work) as report:
            step(report)
        return report.finished
