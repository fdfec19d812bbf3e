"""The base of the depths that are made of depths."""

from ..base import BaseDepth


class CompositeDepth(BaseDepth):
    """A depth that leaves channels, and the limit on long work, to its members."""

    _joins_channels = True
    max_core_hours = None
