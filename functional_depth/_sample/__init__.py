"""Prepare a sample before anything is learnt from it.

- `copies`: count duplicate curves once.
- `strays`: blank out readings far outside the range of the sound curves (`ranges`).
- `codes`: find the values that a logger writes for "no reading", such as -999. `levels`
  has its tests on a channel's distinct values.
- `gaps`: fill gaps from similar curves.
- `edges`: find the switches whose timing varies in a sample. `edge` fits one of them to
  a curve, and moves it to its usual time.

Three functions pick out gross values in a sample, each for another purpose:

- `levels.own_codes` lists the values that this logger uses as codes. `CodeFinder` keeps
  the list and marks those values in every curve, so the test is strict.
- `levels.recurring_codes` lists frequent values that are probably codes. They are only
  left out while `CodeFinder` learns the range of sound readings. The list is not kept,
  and marks nothing by itself.
- `strays.without_strays` compares curves with each other, and asks neither that a value
  recur nor that it look like a code. It only protects the scales that a model learns
  from its reference curves: a curve that is scored or repaired keeps such readings.
"""

from .codes import CodeFinder
from .copies import counted_once
from .edges import MovingEdges
from .gaps import GapFiller
from .ranges import SoundRange
from .strays import without_strays

__all__ = [
    "CodeFinder",
    "GapFiller",
    "MovingEdges",
    "SoundRange",
    "counted_once",
    "without_strays",
]
