"""Warn where the cleaner gives up, or may erase real events.

Arrays have shape (n_curves, n_points), and hold one channel of some training curves.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d

from .._numerics.robust import bridge_rows, column_medians, divide, steps_into
from .._sample import FAR, MIN_CURVES, SHORT_RUN, Channel, is_customary
from .._typing import Floats
from .._validation import warn

_NOTABLE = 0.03  # of a channel's departures from the median: erasing less is harmless
_COMMON = 0.1  # of the curves: what more of them have may be no fault


def warn_if_events_are_erased(
    curves: Floats, changes: Floats, channel: Channel, where: str
) -> None:
    """Warn if the repairs erase a notable part, and go the same way in many curves."""
    departures = np.nan_to_num(np.abs(curves - column_medians(curves)))
    erased = float(divide(np.abs(changes).mean(), departures.mean()))
    # Noise goes both ways, and an event one way.
    rises, falls = changes.clip(0).sum(axis=1), (-changes).clip(0).sum(axis=1)
    n_alike = max((rises > FAR * falls).sum(), (falls > FAR * rises).sum())
    is_common = n_alike > max(MIN_CURVES, _COMMON * len(curves))
    if erased > _NOTABLE and (is_common or channel.is_steady):
        warn(
            f"CurveCleaner cannot tell faults from these curves' own events{where}. It "
            f"would rewrite {100 * np.mean(changes != 0):.2g}% of the readings, in "
            f"{changes.any(axis=1).mean():.0%} of the curves, which is "
            f"{min(1, erased):.0%} of what tells them apart. Look at locate(X). If "
            "those are events, such as clouds or a kettle, set "
            "faults=['code', 'stuck']."
        )


def warn_if_spikes_stay(cleaned: Floats, channel: Channel, where: str) -> None:
    """Warn if many curves keep a spike, away from the peaks that most of them share."""
    curves = bridge_rows(cleaned)
    window = 2 * SHORT_RUN + 1
    heights = np.abs(curves - median_filter(curves, (1, window), mode="mirror"))
    usual = uniform_filter1d(heights.mean(axis=0), window)
    at_peaks = maximum_filter1d(usual, window) > 2 * np.median(usual)
    steps = np.median(np.abs(steps_into(curves)), axis=1, keepdims=True)
    is_spike = (heights > FAR * np.maximum(steps, channel.noise)) & ~at_peaks
    share = is_spike.any(axis=1).mean()
    if share > 0.5 and not channel.is_steady:
        warn(
            f"CurveCleaner leaves spikes in {share:.0%} of the curves{where}: what so "
            "many curves have counts as normal. If they are faults, fit it to curves "
            "that have none, or raise the sensitivity. If they are real, set "
            "faults=['code', 'stuck']."
        )


def warn_of_codes(curves: Floats, channel: Channel, where: str) -> None:
    """Warn of a channel that holds only codes, and of a code that may be a reading."""
    if np.isnan(channel.low) and len(channel.codes):
        warn(
            f"Every training reading{where} is a code or a gap, so CurveCleaner has "
            "nothing to repair it from. Drop it, or pass codes=[] if they are readings."
        )
    guessed = channel.codes if channel.guesses_codes else channel.codes[:0]
    for code in guessed[(guessed >= 0) & ~is_customary(guessed)]:
        share = (curves == code).any(axis=1).mean()
        if share > 0.5:
            warn(
                f"CurveCleaner takes {code:g}{where} for a code, which {share:.0%} of "
                "the curves have. If it is a reading, such as 'off', pass codes=[]. "
                f"If it is a code, pass codes=[{code:g}]."
            )
