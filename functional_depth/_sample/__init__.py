"""Prepare a sample to learn from: its copies, stray codes, gaps and late edges."""

from .copies import counted_once
from .edges import MovingEdges
from .gaps import GapFiller
from .strays import without_strays

__all__ = ["GapFiller", "MovingEdges", "counted_once", "without_strays"]
