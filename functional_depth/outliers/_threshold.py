"""The score below which curves are flagged: a fence, or that of a given share."""

import math
from collections import Counter
from typing import Any

import numpy as np

from .._numerics.rows import REGIME
from .._typing import Floats
from .._validation import quote, share_of, warn
from ..depths.base import Depth, DepthCalibration, Facts

# For a depth with no fence of its own, in robust standard deviations below the median.
_GENERAL_FENCE = 5.0
_CHANNELS_TO_NAME = 3
_FAR = 1e6  # times the largest reading


def fence(facts: Facts, calibration: DepthCalibration, sensitivity: float) -> float:
    """Return the depth below which a curve is far from the rest.

    On real curves, false alarms go about as the inverse square of the fence's distance
    from the typical score. So that distance is divided by the root of ``sensitivity``.
    """
    divisor = math.sqrt(sensitivity)
    if facts.fence is not None:
        return facts.fence / divisor
    return float(calibration.depth_at(-_GENERAL_FENCE / divisor))


def warn_if_out_of_reach(depth: Depth, X: Floats, offset: float) -> None:
    """Warn if a curve far above ``X`` would pass. Its last curve is the deepest."""
    with np.errstate(over="ignore"):
        lift = _FAR * (np.nanmax(np.abs(X)) or 1.0)
        far_curve = (X[-1:] + lift).clip(max=np.finfo(float).max)
    try:
        with np.errstate(all="ignore"):
            score = depth.score(far_curve)[0]
    except ValueError:
        return  # a depth that refuses such a curve does not let it pass
    if score > offset:
        warn(
            "contamination='auto' does not flag even a curve that is a million times "
            f"too high: under this depth it scores {score:.3g}, and the fence is at "
            f"{offset:.3g}. Unless the depth is meant to ignore the level, give "
            "contamination as a share, or use depth='auto'."
        )


def warn_of_many(share: float, blamed: list[Any]) -> None:
    """Warn of a fence that flags this share, given the channel behind each alarm."""
    channels = ""
    remedy = ""
    if blamed:
        worst = Counter(blamed).most_common(_CHANNELS_TO_NAME)
        named = (
            f"{quote(name)} ({k / len(blamed):.0%} of the alarms)" for name, k in worst
        )
        channels = f" The channels most to blame are {', '.join(named)}."
        remedy = "leave out those channels if they may vary so, "
    warn(
        f"contamination='auto' flags {share:.0%} of the training curves, which is too "
        f"many to be outliers.{channels} See explain(X) for the reasons. Then {remedy}"
        "fit each kind of curve separately, repair or align the curves with "
        "CurveCleaner or CurveAligner, lower sensitivity, or give contamination as a "
        "share."
    )


def threshold(scores: Floats, raw_depths: Floats, contamination: float) -> float:
    """Return the score below which a new curve falls with this probability.

    A new score is below the k-th lowest of n with probability k / (n + 1), which is
    Weibull's quantile. A sample too small to have one flags its lowest curve.
    ``raw_depths`` are the scores before their ties were broken.
    """
    if contamination == 0:
        return float(scores.min())
    if share_of(len(scores) + 1, contamination) <= 1:
        offset = float(np.quantile(scores, contamination))
    else:
        offset = float(np.quantile(scores, contamination, method="weibull"))
    if (scores == offset).sum() > 1:
        offset = _settle_tie(scores, offset, contamination * len(scores))
    flagged = scores < offset
    tied = raw_depths == raw_depths[~flagged].min()
    if (tied & flagged).any():
        depth = raw_depths[tied][0]
        warn(
            f"The threshold falls inside a tie of {tied.sum()} curves at depth "
            f"{depth:.3g}, so distance to the pointwise median decides among "
            "them. Depths such as 'auto' and 'gbd' have fewer ties."
        )
    return offset


def _settle_tie(scores: Floats, tie: float, wanted: float) -> float:
    """Flag all or none of the curves that share the threshold's score, as copies do."""
    n_below = int((scores < tie).sum())
    n_up_to = int((scores <= tie).sum())
    if n_up_to - n_below == len(scores):
        return tie  # no curve differs from another
    all_is_nearer = n_up_to - wanted < wanted - n_below
    # A small group of copies at the very bottom is flagged, or else nothing would be.
    is_lowest_group = n_below == 0 and n_up_to <= max(2, REGIME * len(scores))
    include = n_up_to < len(scores) and (all_is_nearer or is_lowest_group)
    count = n_up_to if include else n_below
    is_far_from_wanted = abs(count - wanted) > max(2, wanted / 2)
    if count == 0 or is_far_from_wanted:
        warn(
            f"The threshold falls inside a tie of {n_up_to - n_below} curves with "
            f"equal scores, such as copies. {'All' if include else 'None'} of them "
            f"are flagged, which makes {count} in place of about {wanted:.0f}. Change "
            "contamination, or use contamination='auto'."
        )
    return float(scores[scores > tie].min()) if include else tie
