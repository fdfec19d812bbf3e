"""The main local fault in one channel of each curve."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import label

from ..._expected import Diagnosis, ExpectedCurveModel, FaultKind
from ..._expected.stretches import MAX_FAULT_SHARE, best_stretches, bridged
from ..._typing import Array, Booleans, Floats, Integers
from . import nanstats

_MINOR = 0.25  # of the largest fault's L2 norm: a smaller one is not reported
_ALONG_ROWS = [[0, 0, 0], [1, 1, 1], [0, 0, 0]]  # so that `label` joins no two curves


class LocalFault(NamedTuple):
    """Arrays have a row for each curve, and are in the model's units."""

    kinds: Array  # the FaultKind of each reading: never faulty in a gap
    repaired: Floats  # the curve without the fault, and with its gaps filled
    is_tentative: Booleans  # whether no fault was found, so this is just the likeliest

    def take(self, rows: Integers) -> "LocalFault":
        return LocalFault(
            self.kinds[rows], self.repaired[rows], self.is_tentative[rows]
        )


def main_fault(
    model: ExpectedCurveModel, found: Diagnosis, channel: Integers, gaps: Booleans
) -> LocalFault:
    """Return the largest faults in the given channel, whose ``gaps`` these are."""
    blamed = np.arange(len(channel)), channel
    kinds = _major_faults(
        found.curves[blamed], found.repaired[blamed], found.kinds[blamed], gaps
    )
    is_tentative = ~np.asarray(kinds.any(axis=1))
    rows = np.flatnonzero(is_tentative)
    if len(rows):
        kinds[rows] = _likeliest_stretch(model, found, rows, channel[rows], gaps[rows])
    kinds[gaps] = FaultKind.SOUND

    faulty = found.kinds > 0
    faulty[blamed] = kinds > 0
    if np.array_equal(faulty, found.kinds > 0):
        repaired = found.repaired
    else:
        repaired = model.fill(found.curves, faulty, found.neighbors)
    return LocalFault(kinds, repaired[blamed], is_tentative)


def _major_faults(
    curves: Floats, repaired: Floats, kinds: Array, gaps: Booleans
) -> Array:
    """Return the kinds, with only flat runs and the larger local faults left marked."""
    kinds = np.where((kinds == FaultKind.CHANNEL) | gaps, 0, kinds)
    is_flat = kinds == FaultKind.FLAT

    # Give each point the sum of squares of its stretch, which a gap does not cut.
    squares = np.where(gaps, 0, curves - repaired) ** 2
    stretches, count = label((kinds > 0) | gaps, _ALONG_ROWS)
    sums = np.bincount(stretches.ravel(), squares.ravel(), count + 1)[stretches]
    largest = (sums * (kinds > 0)).max(axis=1, keepdims=True)
    kinds[(sums < _MINOR**2 * largest) & ~is_flat] = FaultKind.SOUND

    # Beside a filled part that fits well, all the rest can look like local faults.
    too_many = (kinds > 0).sum(axis=1) > MAX_FAULT_SHARE * (~gaps).sum(axis=1)
    kinds[(too_many & gaps.any(axis=1))[:, None] & ~is_flat] = FaultKind.SOUND

    flat_all_along = nanstats.is_flat(np.where(gaps, np.nan, curves))
    kinds[flat_all_along] = FaultKind.FLAT
    return kinds


def _likeliest_stretch(
    model: ExpectedCurveModel,
    found: Diagnosis,
    rows: Integers,
    channels: Integers,
    gaps: Booleans,
) -> Array:
    """Return kinds that mark the stretch with the highest gain, if that is positive."""
    alone = model.residual_models[0]
    neighbors = found.neighbors[rows]
    expected = alone.expect(neighbors)
    residuals, scale = alone.residuals(found.curves[rows], expected, neighbors)

    blamed = np.arange(len(rows)), channels
    scale = scale.take(*blamed)
    residuals = bridged(residuals[blamed], gaps, scale.autocorrelation)
    best = best_stretches(residuals, scale, min_gain=np.inf)  # so that bumps compete
    kind = np.where(best.gain > 0, best.kind, FaultKind.SOUND)
    return np.asarray(best.mask(gaps.shape[1]) * kind[:, None])
