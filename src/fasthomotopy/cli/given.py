"""A command's input and answers, in whichever form the library chooses for them."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from ..api.packed import Packed
from ..api.problem import Problem
from ..api.types import Variables
from ..io.read import Source
from ..io.writers.named_parts import with_named_parts
from .output import listed, note_variables


class Given:
    """`expressions` and `names` are arguments for a public function, which reads them as they were read here."""

    def __init__(self, items: Sequence[Any], options: Namespace, independent: Variables, **reading: Any) -> None:
        declared = options.dependent, options.complex, options.discrete
        self.problem = problem = Problem(items, independent, *declared, may_nest=True, **reading)
        self.space = problem.space
        note_variables(problem.space, timed="time" in reading)
        problem.packed = True
        self.expressions: Sequence[Any] = self._texts() if problem.is_nested else problem.answers(problem.polys)
        self.independent: Any = None
        self.names: dict[str, Any] = {}
        if problem.is_nested:
            axes, dependent, complex, discrete = problem.declarations()
            self.independent = axes[:-1] if "time" in reading else axes
            self.names = {"dependent": dependent, "complex": complex, "discrete": discrete}

    def _texts(self) -> list[str]:
        polys = with_named_parts(self.problem.values)
        return [listed([Packed(Source(f, self.problem.notation))], "text") for f in polys]

    def shown(self, answers: Sequence[Any], functions: Sequence[str] = ()) -> list[Packed]:
        """For printing. `functions` are further dependent variables that the answers hold."""
        if not self.problem.is_nested:
            return list(answers)
        axes, dependent, *kinds = self.problem.declarations()
        # An answer names no time in u(n + 1), so a lattice is told of it.
        time = [x for x in axes if x not in kinds[1]][-1:] if kinds[1] else []
        timed = {"time": time[0]} if time else {}
        others = [x for x in axes if x not in time]
        problem = Problem(answers, others, (*dependent, *functions), *kinds, may_nest=True, **timed)
        polys = with_named_parts(problem.values) if problem.is_nested else problem.polys
        return [Packed(Source(f, problem.notation)) for f in polys]
