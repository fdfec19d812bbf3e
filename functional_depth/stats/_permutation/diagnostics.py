"""Warnings of the envelope test: too little power, a wrong level, or wrong pairs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._typing import Floats
from ..._validation import quote, warn
from .contrasts import Contrast, IndependentContrast
from .extreme_ranks import Ranking

# The test rejects too often where a group is small, is outnumbered, and varies more.
_SMALL_GROUP = 20  # a group with fewer curves is small
_SIZE_RATIO = 1.5  # it is outnumbered if another has this many times its curves
_SPREAD_RATIO = 1.5  # it varies more beyond this many times the others' deviation
_WARNING_LEVEL = 0.01  # of the permutation test of equal spreads behind that warning


def warn_if_powerless(
    contrasts: Sequence[Contrast], ranking: Ranking, n_extreme: int, n_resamples: int
) -> None:
    """Warn if nothing is significant, and too few relabellings may be the reason."""
    n_as_extreme = ranking.n_as_extreme
    peaks = ranking.peaks
    always_equal = not (peaks.any() or np.nan_to_num(ranking.statistic).any())
    if ranking.significant.any() or always_equal:
        return
    count = len(n_as_extreme)
    remedy = "Raise n_resamples" if count > n_resamples else "Add subjects"
    if n_as_extreme.min() > n_extreme:
        warn(
            f"No point can be significant at this confidence_level: with {count:,} "
            "relabellings of these curves, the least possible p-value is "
            f"{n_as_extreme.min() / count:.2g}. {remedy}."
        )
    elif sum(contrast.repeats for contrast in contrasts) > n_extreme:
        warn(
            f"So many of the {count:,} relabellings leave some group as it is that "
            f"even a huge difference in one group can go unmarked. {remedy}."
        )
    elif peaks[0] == peaks.max() and (peaks == peaks[0]).sum() <= n_extreme:
        warn(
            "At some point the groups differ as much as any labels could make them, "
            f"but {count:,} relabellings are too few to mark it. The result does not "
            f"show that the groups are alike. {remedy}."
        )


def warn_if_spreads_differ(
    contrasts: Sequence[IndependentContrast], sizes: Sequence[int]
) -> None:
    """Warn if a small group varies so much more that the test rejects too often."""
    for group, size in enumerate(sizes):
        if size >= _SMALL_GROUP or max(sizes) < _SIZE_RATIO * size:
            continue
        shares = _variance_shares(contrasts, group)
        observed = shares[:, 0]
        n_channels, n_relabellings = shares.shape
        n_beyond = (shares > observed[:, None]).sum(axis=1)
        n_tests = len(contrasts) * n_channels  # for Bonferroni's correction
        is_wider = n_beyond < _WARNING_LEVEL * n_relabellings / n_tests
        is_wider &= observed > _SPREAD_RATIO**2 / (1 + _SPREAD_RATIO**2)
        if is_wider.any():
            channel = np.where(is_wider, observed, 0).argmax()
            where = f" in channel {channel}" if n_channels > 1 else ""
            warn(
                f"Group {group + 1} has only {size} curves, and they vary more than "
                f"the others{where}. Equal means may then be marked up to four times "
                "as often as confidence_level says. Add curves to that group, or raise "
                "confidence_level."
            )
            return


def _variance_shares(contrasts: Sequence[IndependentContrast], group: int) -> Floats:
    """Return ``v_group / (v_group + v_rest)``, as (n_channels, n_relabellings)."""
    if group == len(contrasts):  # the second of two groups is the rest of the first
        return 1 - _variance_shares(contrasts, 0)
    contrast = contrasts[group]
    return contrast.variance_shares[:, contrast.split_of]


def warn_if_mismatched(first: Any, other: Any, group: int) -> None:
    """Warn if the row labels of two frames put one subject in different rows."""
    if first is None or other is None:
        return
    places = {label: place for place, label in enumerate(first)}
    moved = [
        label for place, label in enumerate(other) if places.get(label, place) != place
    ]
    are_unique = len(places) == len(set(other)) == len(first)
    if moved and are_unique:
        warn(
            f"Groups 1 and {group + 1} have row labels in another order, such as "
            f"{quote(moved[0])}, but are paired by position. To pair them by label, "
            "select the same subjects from each group with .loc."
        )
