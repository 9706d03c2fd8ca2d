"""Time and memory on a nested energy, and on ones ten and a hundred times as large: python bench/nested_growth.py"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor

import models

import fasthomotopy as fh

CALLS = {
    "`total_derivative`": lambda L: fh.total_derivative(L, "x"),
    "`euler_operator`": lambda L: fh.euler_operator(L, "x y"),
    "`is_exact`": lambda L: fh.is_exact(L, "x y"),
}
WIDTHS = (280, 2800, 28_000)


def measured(call: str, width: int) -> tuple[int, float, float]:
    """Operands of the input, seconds, and the MiB that the call adds to the peak of a fresh process."""
    _, L = models.network(width)
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    answer = CALLS[call](L)
    seconds, added = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    assert answer is not True
    return models.operands([L]), seconds, added / 1024


if __name__ == "__main__":
    for call in CALLS:
        with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
            rows = list(pool.map(measured, [call] * len(WIDTHS), WIDTHS))
        print(f"| {call} |", *(f"{size:,}: {seconds:.2g} s, {added:.0f} MiB |" for size, seconds, added in rows))
