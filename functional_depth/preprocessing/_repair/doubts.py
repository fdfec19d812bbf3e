"""Say so where the cleaner may erase what is sound, or cannot repair at all."""

import numpy as np

from ..._numerics.channels import with_channels
from ..._numerics.robust import column_medians, divide
from ..._numerics.rows import canonical_rows
from ..._typing import Booleans, Floats
from ..._validation import name_rows, quote, warn
from .repairer import Repairer

_PROBES = 128  # training curves that are repaired on trial
_NOTABLE = 0.03  # of a channel's departures from the median curve
_COMMON = 1 / 8  # of the curves
_ONE_SIDED = 3.0  # times the change in the other direction
_FEWEST_CURVES = 4  # fewer have like faults by chance


def warn_if_events_are_erased(
    repairer: Repairer, X: Floats, sensitivity: float, channels: tuple[str, ...]
) -> None:
    """Warn if repairs are so common and one-sided that they may be the usual thing.

    In a channel that has nothing but events, a single one is doubtful.
    """
    probes = canonical_rows(X, _PROBES)
    repair = repairer.repair(probes, sensitivity)
    curves = np.where(repair.certain, np.nan, with_channels(probes))
    rewritten = repair.faulty & ~repair.certain
    changes = np.where(rewritten, repair.values - curves, 0)
    departures = np.nan_to_num(np.abs(curves - column_medians(curves)))
    erased = divide(np.abs(changes).mean(axis=(0, 2)), departures.mean(axis=(0, 2)))

    # A burst of noise goes both ways, and counts for neither.
    rises, falls = changes.clip(0).mean(axis=2), (-changes).clip(0).mean(axis=2)
    raised, lowered = rises > _ONE_SIDED * falls, falls > _ONE_SIDED * rises
    alike = np.maximum(raised.sum(axis=0), lowered.sum(axis=0))
    common = (alike > _COMMON * len(probes)) & (alike >= _FEWEST_CURVES)
    doubtful = (erased > _NOTABLE) & (common | repairer.events.only_events)
    if not doubtful.any():
        return
    c = int((erased * doubtful).argmax())
    name = quote(channels[c]) if channels else c
    where = f" in channel {name}" if len(erased) > 1 else ""
    warn(
        f"CurveCleaner cannot tell faults from these curves' own events{where}. It "
        f"would rewrite {100 * rewritten[:, c].mean():.2g}% of the readings, in "
        f"{rewritten[:, c].any(axis=1).mean():.0%} of the curves, which is "
        f"{min(1, erased[c]):.0%} of what tells them apart. Look at locate(X). If "
        "those are events, such as clouds or a kettle, set sensitivity=0.01, which "
        "repairs little but gross codes."
    )


def warn_if_all_codes(empty: Booleans) -> None:
    if empty.any():
        warn(
            f"Every reading in {name_rows(np.flatnonzero(empty), None)} is a code or a "
            "gap. There is nothing to repair from, so such curves come back as they "
            "are. Drop them."
        )
