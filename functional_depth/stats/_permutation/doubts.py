"""Warn where the envelope test may mark too little or too much, or mix up subjects."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._validation import quote, warn
from .contrasts import Contrast, IndependentContrast
from .ranks import Ranking

# The level is off where a group is small, is outnumbered, and varies more.
_FEW_CURVES = 20
_OUTNUMBERED = 1.5  # times as many curves in the largest group
_WIDER = 1.5  # times the others' standard deviation
_BY_CHANCE = 0.01  # the share of alike samples that may get the warning


def warn_if_powerless(
    contrasts: Sequence[Contrast], ranking: Ranking, n_extreme: int, n_resamples: int
) -> None:
    """Say so if it is for want of relabellings that nothing is significant."""
    n_as_extreme, peaks = ranking.n_as_extreme, ranking.peaks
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
            f"even a gross difference in one group can go unmarked. {remedy}."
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
    """Say so if a small group varies so much more that chance marks are too common."""
    for group, size in enumerate(sizes):
        if size >= _FEW_CURVES or max(sizes) < _OUTNUMBERED * size:
            continue
        if group < len(contrasts):
            shares = contrasts[group].shares[:, contrasts[group].split_of]
        else:  # the second of two groups is the rest
            shares = 1 - contrasts[0].shares[:, contrasts[0].split_of]
        observed = shares[:, 0]
        n_beyond = (shares > observed[:, None]).sum(axis=1)
        n_tries = len(contrasts) * len(observed)
        doubtful = n_beyond < _BY_CHANCE * shares.shape[1] / n_tries
        doubtful &= observed > _WIDER**2 / (1 + _WIDER**2)
        if doubtful.any():
            channel = np.where(doubtful, observed, 0).argmax()
            where = f" in channel {channel}" if len(observed) > 1 else ""
            warn(
                f"Group {group + 1} has only {size} curves, and they vary more than "
                f"the others{where}. Equal means may then be marked up to four times "
                "as often as confidence_level says. Add curves to that group, or raise "
                "confidence_level."
            )
            return


def warn_if_mismatched(first: Any, other: Any, k: int) -> None:
    """Warn if two frames have a subject's label in different rows."""
    if first is None or other is None:
        return
    places = {label: place for place, label in enumerate(first)}
    moved = [
        label for place, label in enumerate(other) if places.get(label, place) != place
    ]
    if moved and len(places) == len(set(other)) == len(first):
        warn(
            f"Groups 1 and {k + 1} have row labels in another order, such as "
            f"{quote(moved[0])}, but are paired by position. To pair them by label, "
            "select the same subjects from each group with .loc."
        )
