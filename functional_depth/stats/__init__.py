"""Tests of groups and confidence bands by depth."""

from ._confidence_band import trimmed_mean_band
from ._envelope import envelope_test
from ._two_sample import depth_location_test, depth_rank_test

__all__ = [
    "depth_location_test",
    "depth_rank_test",
    "envelope_test",
    "trimmed_mean_band",
]
