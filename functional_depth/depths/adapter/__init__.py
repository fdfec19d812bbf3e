"""A name, a pipeline or a foreign estimator becomes a depth, once, at the door."""

from ._door import adapt, allows_nan, as_depth, make_depth
from ._held_out import HeldOutScorer
from ._names import SHORT_NAMES, name_of
from ._user import DepthUser

__all__ = [
    "SHORT_NAMES",
    "DepthUser",
    "HeldOutScorer",
    "adapt",
    "allows_nan",
    "as_depth",
    "make_depth",
    "name_of",
]
