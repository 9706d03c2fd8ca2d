"""Time and peak memory as the input grows: python bench/growth.py [PLOT.png]

Each figure comes from a process of its own, on Linux.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import workloads

import fasthomotopy as fh

# Planted terms for about 10^4, 10^5 and 10^6 input terms.
SIZES = {"sparse1d": (2230, 22_300, 223_000), "sparse2d": (1550, 13_800, 290_000), "sparse3d": (1170, 11_700, 133_000)}
SERIES = [("pack", "sparse1d"), ("integrate", "sparse1d"), ("invert_divergence", "sparse2d")]
SERIES += [("invert_divergence", "sparse3d")]
FACTORS = ["*sin(u)", "*exp(v)", "/(u + v)"]
SEARCHES = {
    **{f"KdV, rank {rank}": ("u_t + u*u_x + u_xxx", [rank]) for rank in (50, 60, 70)},
    "3D Zakharov-Kuznetsov, ranks 1 to 14": ("u_t + a*u*u_x + b*(u_xxx + u_xyy + u_xzz)", range(1, 15)),
}


def resident(field: str) -> int:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024


def measure(call: Callable[[], Any], rounds: int) -> dict[str, float]:
    """The best time, the first call's peak memory above its start, and the process's peak."""
    Path("/proc/self/clear_refs").write_text("5")
    before, times, peaks = resident("VmRSS"), [], []
    for _ in range(rounds):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
        peaks.append(resident("VmHWM"))
    return {"seconds": min(times), "added": peaks[0] - before, "peak": peaks[0]}


def child(job: str, subject: str) -> dict[str, float]:
    if job == "search":
        equation, ranks = SEARCHES[subject]
        return measure(lambda: fh.conservation_laws(equation, rank=ranks), 1)
    if job == "long":
        text = workloads.long_text(int(subject))[0]
        return measure(lambda: fh.integrate(fh.pack(text)), 1)
    text = Path(subject).read_text()
    given = text if job == "pack" else fh.pack(text)
    return measure(lambda: getattr(fh, job)(given), 5) | {"terms": len(fh.pack(given))}


def in_child(job: str, subject: object) -> dict[str, float]:
    return json.loads(subprocess.check_output([sys.executable, __file__, "--child", job, str(subject)]))


def written(folder: Path, name: str, size: int, share: float = 0) -> Path:
    path = folder / f"{name}-{size}-{share}.txt"
    if not path.exists():
        flux = [fh.pack(workloads.as_text(part, FACTORS, share)) for part in workloads.planted_flux(name, size)]
        path.write_text(fh.divergence(flux).to_text())
    return path


def plot(results: dict[tuple[str, str], list[dict[str, float]]], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4.2), layout="tight")
    axes = figure.subplots()
    for (job, name), points in results.items():
        axes.loglog(
            [p["terms"] for p in points], [p["seconds"] for p in points], "o-", label=f"{job}, {name[-2:].upper()}"
        )
    axes.loglog([1e4, 1e6], [5e-4, 5e-2], ":", color="grey", label="linear growth")
    axes.set(xlabel="input terms", ylabel="seconds")
    axes.legend()
    figure.savefig(path, dpi=110)


def main(folder: Path) -> None:
    results = {(job, name): [in_child(job, written(folder, name, n)) for n in SIZES[name]] for job, name in SERIES}
    print("| call | terms | time | growth | added memory | growth | with functions |\n" + "| --- " * 7 + "|")
    for (job, name), (_, low, high) in results.items():
        mixed = in_child(job, written(folder, name, SIZES[name][1], 0.1))
        cells = [f"`{job}`, {name[-2:].upper()}", f"{low['terms']:,} to {high['terms']:,}"]
        cells += [f"{low['seconds']:.3f} to {high['seconds']:.3f} s", f"{high['seconds'] / low['seconds']:.1f}x"]
        cells += [
            f"{low['added'] / 2**20:.0f} to {high['added'] / 2**20:.0f} MiB",
            f"{high['added'] / low['added']:.1f}x",
        ]
        print(f"| {' | '.join(cells)} | {mixed['seconds'] / low['seconds']:.1f}x |")
    print("\n| job | time | peak memory of the process |\n| --- | --- | --- |")
    jobs = {"`pack` and `integrate`, 10,000,000 terms of text": ("long", 10**7)} | {s: ("search", s) for s in SEARCHES}
    for title, job in jobs.items():
        result = in_child(*job)
        print(f"| {title} | {result['seconds']:.1f} s | {result['peak'] / 2**20:.0f} MiB |")
    if sys.argv[1:]:
        plot(results, sys.argv[1])


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        print(json.dumps(child(*sys.argv[2:])))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch))
