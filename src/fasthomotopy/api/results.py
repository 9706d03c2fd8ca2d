"""The list that a search returns, with its account of what was searched."""

from collections.abc import Iterable
from typing import Any, TypeVar

from ..errors import with_reading
from ..io.writers.records import notebook_latex, records_text
from ..search.stages import Stage, in_words
from .guard import guarded, reading_so_far
from .printable import Printable

Item = TypeVar("Item", bound=Printable)


class Results(list[Item]):
    """The base of `Laws` and `Symmetries`."""

    searched: str = ""
    stages: tuple[Stage, ...] = ()
    complete: bool = False
    # What the entries are called, in the plural; and, if there are none, how the names of the input were read.
    _noun = "results"
    _reading = ""

    def __init__(
        self, items: Iterable[Item] = (), *, searched: str = "", complete: bool = False, stages: Iterable[Stage] = ()
    ) -> None:
        super().__init__(items)
        self.stages = tuple(stages) or _only_stage(searched)
        self.searched, self.complete = searched or in_words(self.stages), complete
        if not self:
            self._reading = reading_so_far()
            self.searched += f" (read as {self._reading})" * bool(self._reading and self.searched)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of earlier releases have the words alone."""
        self.__dict__ |= {"stages": _only_stage(state.get("searched", ""))} | state

    def __repr__(self) -> str:
        remark = f"  # read as {self._reading}" if self._reading and not self else ""
        return "[" + ",\n ".join(map(repr, self)) + "]" + remark

    @guarded
    def to_text(self, style: str = "text") -> str:
        r"""The whole list as text.

        Parameters
        ----------
        style : {"text", "latex", "mathematica"}
            LaTeX is ready for the body of a document that loads amsmath. It groups the entries by their conditions.

        Returns
        -------
        str
            With the entries numbered from 1.

        Raises
        ------
        InputError
            For another style.

        Examples
        --------
        >>> print(fh.conservation_laws("u_t + u*u_x + u_xxx", rank=2).to_text("latex"))
        \begin{align*}
        \rho_{1} &= u, \qquad J^{x}_{1} = \frac{1}{2} u^{2} + u_{xx}
        \end{align*}
        """
        return records_text([item._record(style) for item in self], style, self._if_empty())

    def __str__(self) -> str:
        return self.to_text()

    @guarded
    def _repr_latex_(self) -> str | None:
        return notebook_latex([item._record("latex") for item in self]) if self else None

    def _if_empty(self) -> str:
        """A search that gave up has not shown that there are none, nor has one that misread the input."""
        unfinished = [stage for stage in self.stages if not stage.finished]
        gave_up = f"the search gave up before it found any {self._noun}: {in_words(unfinished)}"
        return with_reading(gave_up if unfinished else f"no {self._noun} found", self._reading)


def _only_stage(searched: str) -> tuple[Stage, ...]:
    gave_up = any(words in searched for words in ("given up", "gave up"))
    return (Stage("search", searched, not gave_up),) if searched else ()
