"""Redraw the manual's pictures from the examples, to show in the repository too."""

import contextlib
import runpy
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt

DOCS = Path(__file__).resolve().parent
NAMES = [path.stem for path in (DOCS / "images").glob("*.png")]

if __name__ == "__main__":
    plt.switch_backend("agg")
    plt.show = lambda: None
    for name in NAMES:
        with TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            runpy.run_path(str(DOCS.parent / "examples" / f"plot_{name}.py"))
        plt.figure(plt.get_fignums()[0]).savefig(DOCS / "images" / f"{name}.png")
        plt.close("all")
