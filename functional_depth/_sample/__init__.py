"""Prepare a sample: its copies, stray codes, gaps, range and late edges."""

from .copies import counted_once
from .edges import MovingEdges
from .gaps import GapFiller
from .ranges import SoundRange
from .strays import without_strays

__all__ = ["GapFiller", "MovingEdges", "SoundRange", "counted_once", "without_strays"]
