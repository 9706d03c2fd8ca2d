"""The search that needs no hints."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from .._kernels.poly import Poly
from .law import Findings
from .multipliers import candidate_count, find_multipliers

if TYPE_CHECKING:
    from concurrent.futures import Executor


def find_laws(
    equations: list[Poly], executor: "Executor | None" = None, progress: Callable[[str], None] | None = None
) -> Findings:
    if progress:
        progress("polynomial multipliers")
    choices = (2, 2, 1), (1, 2, 1), (1, 1, 1), (0, 2, 1), (0, 1, 0)
    bounds = next((c for c in choices if candidate_count(equations, *c) <= 2000), choices[-1])
    return find_multipliers(equations, *bounds, executor=executor)
