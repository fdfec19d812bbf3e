"""Prepare a sample: its copies, codes, stray readings, gaps, range and late edges."""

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
