"""Warn where the cleaner may erase real events, or has nothing to repair from."""

import numpy as np

from ..._numerics.channels import with_channels
from ..._numerics.robust import column_medians, divide
from ..._numerics.rows import canonical_rows
from ..._typing import Booleans, Floats
from ..._validation import name_rows, quote, warn
from .repairer import Repairer

_TRIAL_CURVES = 128  # training curves that `fit` repairs on trial: it bounds the time
_NOTABLE = 0.03  # of a channel's departures from the median: erasing less is harmless
_ONE_SIDED = 3.0  # times the change in the other direction: noise goes both ways
_COMMON = 1 / 8  # of the curves: what more of them have may be no fault
_FEWEST_CURVES = 4  # fewer have like faults by chance


def warn_if_events_are_erased(
    repairer: Repairer, X: Floats, sensitivity: float, channel_names: tuple[str, ...]
) -> None:
    """Repair some of ``X`` on trial, and warn if the faults may be real events.

    The repairs must erase a notable part of a channel's variation, and go the same way
    in many curves. In a channel that has nothing but events, one curve is enough.
    Codes and stuck readings do not count.
    """
    trial = canonical_rows(X, _TRIAL_CURVES)
    repair = repairer.repair(trial, sensitivity)
    curves = np.where(repair.certain, np.nan, with_channels(trial))
    rewritten = repair.faulty & ~repair.certain
    changes = np.where(rewritten, repair.values - curves, 0)

    erased = _share_erased(curves, changes)
    may_be_events = _often_one_sided(changes) | repairer.events.only_events
    at_risk = (erased > _NOTABLE) & may_be_events
    if not at_risk.any():
        return
    worst = int((erased * at_risk).argmax())
    name = quote(channel_names[worst]) if channel_names else worst
    where = f" in channel {name}" if len(erased) > 1 else ""
    share_of_readings = rewritten[:, worst].mean()
    share_of_curves = rewritten[:, worst].any(axis=1).mean()
    warn(
        f"CurveCleaner cannot tell faults from these curves' own events{where}. It "
        f"would rewrite {100 * share_of_readings:.2g}% of the readings, in "
        f"{share_of_curves:.0%} of the curves, which is "
        f"{min(1, erased[worst]):.0%} of what tells them apart. Look at locate(X). If "
        "those are events, such as clouds or a kettle, set sensitivity=0.01, which "
        "repairs little but gross codes."
    )


def warn_if_all_codes(is_empty: Booleans) -> None:
    """Warn of the curves that have no sound reading."""
    if is_empty.any():
        rows = name_rows(np.flatnonzero(is_empty), None)
        warn(
            f"Every reading in {rows} is a code or a gap. There is nothing to repair "
            "from, so such curves come back as they are. Drop them."
        )


def _share_erased(curves: Floats, changes: Floats) -> Floats:
    """Return each channel's mean change, over its mean departure from the median."""
    departures = np.nan_to_num(np.abs(curves - column_medians(curves)))
    return divide(np.abs(changes).mean(axis=(0, 2)), departures.mean(axis=(0, 2)))


def _often_one_sided(changes: Floats) -> Booleans:
    """Tell in which channels many curves are mainly raised, or many mainly lowered."""
    rises = changes.clip(0).mean(axis=2)
    falls = (-changes).clip(0).mean(axis=2)
    n_raised = (rises > _ONE_SIDED * falls).sum(axis=0)
    n_lowered = (falls > _ONE_SIDED * rises).sum(axis=0)
    n_alike = np.maximum(n_raised, n_lowered)
    return np.asarray((n_alike > _COMMON * len(changes)) & (n_alike >= _FEWEST_CURVES))
