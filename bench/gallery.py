"""Times each command of docs/gallery.md, start-up included, and writes the times into that page."""

import re
import shlex
import subprocess
import sys
import time
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "gallery.md"
ROW = re.compile(r"^(\|[^|]*\| `fasthomotopy ([^`]*)` \|.*\| )[\d.]+ \|$", re.MULTILINE)
ROUNDS = 3


def seconds(arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "fasthomotopy", *shlex.split(arguments)], check=True, capture_output=True)
    return time.perf_counter() - start


def timed(row: re.Match[str]) -> str:
    line = f"{row[1]}{min(seconds(row[2]) for _ in range(ROUNDS)):.1f} |"
    print(line, flush=True)
    return line


if __name__ == "__main__":
    PAGE.write_text(ROW.sub(timed, PAGE.read_text(encoding="utf-8")), encoding="utf-8")
