"""Runs the notebook's code cells in this process, which is quicker than a kernel."""

import json
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt

NOTEBOOK = Path(__file__).parents[1] / "examples" / "kdv_drift.ipynb"


def test_kdv_drift(monkeypatch):
    matplotlib.use("agg")
    monkeypatch.setattr(plt, "show", lambda: plt.gcf().canvas.draw())
    names = {}
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    plt.close(names["figure"])
    assert names["laws"]._repr_latex_().count("D_{t}") == 4
    (mass, *coarse), (_, *fine) = (names["drifts"][steps][:, -1] for steps in (1000, 2000))
    assert mass < 1e-13
    assert coarse == sorted(coarse)
    assert all(0 < 10 * after < before < 1e-2 for before, after in zip(coarse, fine, strict=True))
