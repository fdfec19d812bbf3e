"""Prepare a sample to learn from: its copies, stray codes and gaps."""

from .copies import counted_once
from .gaps import GapFiller
from .strays import without_strays

__all__ = ["GapFiller", "counted_once", "without_strays"]
