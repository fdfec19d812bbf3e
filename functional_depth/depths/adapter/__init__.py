"""A name, a pipeline or a foreign estimator becomes a depth, in one place."""

from ._centrality import centrality
from ._conversion import adapt, allows_nan, as_depth, make_depth
from ._foreign import tags_of
from ._held_out import HeldOutScorer
from ._meta_estimator import DepthMetaEstimator
from ._pipeline import active_steps
from ._short_names import SHORT_NAMES, name_of

__all__ = [
    "SHORT_NAMES",
    "DepthMetaEstimator",
    "HeldOutScorer",
    "active_steps",
    "adapt",
    "allows_nan",
    "as_depth",
    "centrality",
    "make_depth",
    "name_of",
    "tags_of",
]
