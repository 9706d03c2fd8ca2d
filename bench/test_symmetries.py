"""Point symmetries, beside delierium. It needs Python 3.12, so it runs in an environment of its own:

    python3.12 -m venv build/delierium && build/delierium/bin/pip install delierium

DELIERIUM_PYTHON names another interpreter that has it. Without one, its rows are skipped. Its time is that of the solve
alone, in a process that has already imported it and read the equation; ours includes reading, checking and writing.
"""

import os
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

import fasthomotopy as fh

HERE = Path(__file__).parent
NAVIER_STOKES = [
    "u_x + v_y + w_z",
    *(f"{u}_t + u*{u}_x + v*{u}_y + w*{u}_z + p_{x} - nu*({u}_xx + {u}_yy + {u}_zz)" for u, x in ("ux", "vy", "wz")),
]
# The equations, and the numbers of single symmetries and of families.
SHARED = {
    "KdV": ("u_t + u*u_x + u_xxx", 4, 0),
    "Burgers": ("u_t + u*u_x - u_xx", 5, 0),
    "heat": ("u_t - u_xx", 6, 1),
}
SYSTEMS = {**SHARED, "Navier-Stokes in 3D": (NAVIER_STOKES, 5, 4)}


@pytest.mark.parametrize("row", SYSTEMS)
def test_ours(timed: Callable[..., Any], row: str) -> None:
    equations, singles, families = SYSTEMS[row]
    found = timed(f"point symmetries, {row}", "ours", lambda: fh.find_symmetries(equations))
    assert found.complete
    assert (len(found) - families, sum(bool(symmetry.functions) for symmetry in found)) == (singles, families)


@pytest.fixture(scope="module")
def delierium() -> Iterator[Callable[[str], int]]:
    python = Path(os.environ.get("DELIERIUM_PYTHON", HERE.parent / "build/delierium/bin/python"))
    if not python.exists():
        pytest.skip("delierium is not installed; the head of this file says how to get it")
    command = [python, HERE / "delierium_peer.py", *(equation for equation, _, _ in SHARED.values())]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as peer:
        assert peer.stdout.readline() == "ready\n"

        def generators(row: str) -> int:
            print(list(SHARED).index(row), file=peer.stdin)
            return int(peer.stdout.readline())

        yield generators


@pytest.mark.parametrize("row", SHARED)
def test_delierium(timed: Callable[..., Any], delierium: Callable[[str], int], row: str) -> None:
    """In place of the heat equation's family it lists some members. Its second round finds SymPy's cache warm."""
    assert timed(f"point symmetries, {row}", "delierium", lambda: delierium(row), rounds=2) >= SHARED[row][1]
