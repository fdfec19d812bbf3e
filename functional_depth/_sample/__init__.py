"""Say what each channel of a sample is like, and prepare its curves to learn from.

Start with `channel`, the one description of a channel: its range, resolution, noise,
resting values and codes. It rests on `values`, `ranges` and `codes`. Then:

- `copies`: count duplicate curves once.
- `gaps`: the rough filler, which makes a gap look like the rest of its curve.
- `edges`: find the switches whose timing varies in a sample. `edge` fits one of them to
  a curve, and moves it to its usual time.

Two words have one meaning each. A *code* is a value that means "no reading". A *gross*
reading, be it a code or not, is so far outside the range that it may set no scale.
"""

from .channel import REFERENCE_CURVES, Channel, describe_channels, snap_channels
from .codes import is_customary
from .copies import counted_once
from .edges import MovingEdges
from .gaps import GapFiller, sparse_points
from .ranges import FAR, NormalRange, extremes, without_gross
from .values import BEYOND_NOISE, MIN_CURVES, SHORT_RUN, nearest_level

__all__ = [
    "BEYOND_NOISE",
    "FAR",
    "MIN_CURVES",
    "REFERENCE_CURVES",
    "SHORT_RUN",
    "Channel",
    "GapFiller",
    "MovingEdges",
    "NormalRange",
    "counted_once",
    "describe_channels",
    "extremes",
    "is_customary",
    "nearest_level",
    "snap_channels",
    "sparse_points",
    "without_gross",
]
