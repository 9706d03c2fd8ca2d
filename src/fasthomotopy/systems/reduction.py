"""An expression on the solutions of a system, as a caller is given it."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import rewrite
from ..errors import UnsupportedError, warn
from ..io.writers.to_text import excerpt
from ..jet.powers import tidy
from .solved_form import SolvedForm


def reduced_on_solutions(f: Poly, equations: Sequence[Poly]) -> Poly:
    """The solved form is checked against the equations, and what vanishes becomes 0 in any disguise."""
    solved = SolvedForm(equations)
    for equation in equations if not solved.unsolved else ():
        if not solved.vanishes(equation):
            raise UnsupportedError(f"the solved form of {excerpt(equation)} = 0 failed its check")
    if not solved.is_complete:
        warn("not all consequences of the equations were found, so the answer may reduce further")
    f = solved.reduced(f)
    if (solved.powers or solved.unsolved or f.space.discrete_axes) and solved.vanishes(f):
        return f.space.number(0)
    for power in solved.powers:
        f = tidy(rewrite(f, [power]))
    return f
