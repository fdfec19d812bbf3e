"""The default depth: how far a curve is from its neighbours, under several views.

Read it in this order:

1. `_constants` has every tuned number, with its reason.
2. `_views` and `_correlation` turn curves into features, and `_extractor` applies them.
3. `_neighbors` measures distances between features, and `_reference` those within
   the sample.
4. `_calibration` puts those in standard deviations, and `_zero_inflation` scores those
   that are mostly zero.
5. `_verdict` joins them into one depth.

The package's `_sample` prepares the curves first. `classification` uses the same views.

Whatever a step learns, it learns without the training curve that it judges. So training
curves and new curves are on one scale, and p-values hold.
"""

from ._correlation import robust_precision
from ._ensemble import DefaultEnsemble, ViewDepth, fence, soft_minimum
from ._features import FeatureExtractor

__all__ = [
    "DefaultEnsemble",
    "FeatureExtractor",
    "ViewDepth",
    "fence",
    "robust_precision",
    "soft_minimum",
]
