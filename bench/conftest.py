"""Prints, after a run, each peer's best time over ours. We get one thread, unless the peer has two."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import pytest

import fasthomotopy as fh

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
        fh.set_threads(2 if column == "two threads" else 1)
        try:
            answer = benchmark.pedantic(call, setup=lambda: (prepare(), {}), rounds=rounds)
        finally:
            fh.set_threads(None)
        TIMES[row][column] = benchmark.stats.stats.min
        return answer

    return run


def pytest_terminal_summary(terminalreporter: Any) -> None:
    write = terminalreporter.write_line
    write("| row | one thread | two threads | peers: time, and that over ours |")
    write("| --- | --- | --- | --- |")
    for row, times in TIMES.items():
        if "ours" not in times:
            continue
        single, double = times.pop("ours"), times.pop("two threads", None)
        if "FORM" in times:
            times["FORM"] -= times.pop("FORM, reading only", 0)
        ours = {peer: double if peer == "FORM" and double else single for peer in times}
        ratios = "; ".join(f"{peer} {time:.3g} s, **{time / ours[peer]:.3g}x**" for peer, time in times.items())
        write(f"| {row} | {1e3 * single:.3g} ms | {f'{1e3 * double:.3g} ms' if double else ''} | {ratios} |")
