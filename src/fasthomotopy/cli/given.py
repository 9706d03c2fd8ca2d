"""A command's input and answers, in whichever form the library chooses for them."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from ..api.packed import Packed
from ..api.problem import Problem
from ..api.types import Variables
from ..io.read import Source
from ..io.writers.named_parts import with_named_parts
from .output import note_variables


class Given:
    """`expressions` and `names` are arguments for a public function, which reads them as they were read here."""

    def __init__(self, items: Sequence[Any], options: Namespace, independent: Variables, **reading: Any) -> None:
        declared = options.dependent, options.complex, options.discrete
        self.problem = problem = Problem(items, independent, *declared, may_nest=True, **reading)
        self.space = problem.space
        note_variables(problem.space, timed="time" in reading)
        problem.packed = not problem.is_nested
        self.expressions = problem.answers(problem.values)
        self.independent: Any = None
        self.names: dict[str, Any] = {}
        if problem.is_nested:
            axes, dependent, complex, discrete = problem.declarations()
            self.independent = axes[:-1] if "time" in reading else axes
            self.names = {"dependent": dependent, "complex": complex, "discrete": discrete}

    def shown(self, answers: Sequence[Any], functions: Sequence[str] = ()) -> list[Packed]:
        """For printing. `functions` are further dependent variables that the answers hold."""
        if not self.problem.is_nested:
            return list(answers)
        axes, dependent, *kinds = self.problem.declarations()
        problem = Problem(answers, axes, (*dependent, *functions), *kinds, may_nest=True)
        polys = with_named_parts(problem.values) if problem.is_nested else problem.polys
        return [Packed(Source(f, problem.notation)) for f in polys]
