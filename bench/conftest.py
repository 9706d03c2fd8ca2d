"""Prints, after a run, each peer's best time over ours."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import pytest

TIMES: dict[str, dict[str, float]] = defaultdict(dict)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--seed", type=int, default=0, help="of the workloads")


@pytest.fixture
def timed(benchmark: Any) -> Callable[..., Any]:
    """Times call(*prepare()) for a row of the table, and returns its answer."""

    def run(
        row: str, column: str, call: Callable[..., Any], prepare: Callable[[], Any] = tuple, rounds: int = 5
    ) -> Any:
        benchmark.group = row
        answer = benchmark.pedantic(call, setup=lambda: (prepare(), {}), rounds=rounds)
        TIMES[row][column] = benchmark.stats.stats.min
        return answer

    return run


def pytest_terminal_summary(terminalreporter: Any) -> None:
    write = terminalreporter.write_line
    write("| row | ours | one thread | peers: time, and that over ours |")
    write("| --- | --- | --- | --- |")
    for row, times in TIMES.items():
        if "ours" not in times:
            continue
        ours, single = times.pop("ours"), times.pop("one thread", None)
        if "FORM" in times:
            times["FORM"] -= times.pop("FORM, reading only", 0)
        ratios = "; ".join(f"{peer} {time:.3g} s, **{time / ours:.0f}x**" for peer, time in times.items())
        write(f"| {row} | {1e3 * ours:.3g} ms | {f'{1e3 * single:.3g} ms' if single else ''} | {ratios} |")
