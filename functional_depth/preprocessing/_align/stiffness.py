"""Learn from a sample whether to warp, and how stiffly.

Any warp explains something, even of noise. So it must beat what it explains of decoys:
the template, plus the curves' departures moved to other times. Departures of timing sit
on the template's slopes, and those of noise and height do not.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.robust import divide
from ..._typing import Floats
from ..._validation import warn
from .search import Target, find_warps
from .standardised import StandardisedCurves, mean_squares

_STIFF = 16.0  # such a warp hardly follows noise
# On a long axis a peak is worth more, so stiffer warps are tried.
_CELLS_PER_STIFFNESS = 8
# Gains are logs of the factor by which warps shrink residuals, less the decoys'.
_PLAIN_GAIN = 0.7  # twice the decoys' factor
_NEARLY_ALL = 0.85
_GAIN_FROM_NOISE = 0.25  # of supple warps over stiff ones, with no jitter at all
# Under noise no gain is plain. A stiff warp must then beat the decoys by this many of
# their deviations, and add this much more to the log of the mean curve's energy.
_DEVIATIONS = 2.5
_SHARPENING = 0.2
_DOUBTFUL = 0.75  # of both


class _Effect(NamedTuple):
    """What warping does to a sample, in logs of factors."""

    shrinking: Floats  # of each curve's residual
    sharpening: float  # of the mean curve's energy


def choose_stiffness(
    outlines: StandardisedCurves, target: Target, max_shift: float
) -> float:
    """Return the stiffest warping that gains nearly as much as any, or infinity."""
    stiffest = max(_STIFF, target.template.shape[1] / _CELLS_PER_STIFFNESS)
    candidates = [4.0**power for power in range(-1, 6) if 4.0**power <= stiffest]
    decoys = _decoys(outlines, target.template)
    real = _effects(outlines, target, candidates, max_shift)
    fake = _effects(decoys, target, candidates, max_shift)
    gains = {s: np.mean(real[s].shrinking - fake[s].shrinking) for s in candidates}
    best = max(gains.values())
    if best < _PLAIN_GAIN and not _has_jitter_under_noise(real[_STIFF], fake[_STIFF]):
        return np.inf
    enough = min(_NEARLY_ALL * best, max(best - _GAIN_FROM_NOISE, best / 2))
    return max(s for s in candidates if gains[s] >= enough)


def _has_jitter_under_noise(real: _Effect, fake: _Effect) -> bool:
    gain = np.mean(real.shrinking - fake.shrinking)
    deviations = gain / (fake.shrinking.std() + 1e-2)
    sharpening = real.sharpening - fake.sharpening
    evidence = min(deviations / _DEVIATIONS, sharpening / _SHARPENING)
    if _DOUBTFUL <= evidence < 1:
        warn(
            "The curves may run early or late, but that cannot be told from their "
            "noise, so CurveAligner moves nothing. Smooth them first, raise "
            f"max_shift, or set stiffness={_STIFF:g} to align them anyway."
        )
    return bool(evidence >= 1)


def _decoys(outlines: StandardisedCurves, template: Floats) -> StandardisedCurves:
    shifts = np.linspace(0.2, 0.8, len(outlines.values)) * template.shape[1]
    departures = (outlines.values - template) * outlines.seen
    moved = [
        np.roll(departure, int(shift), axis=1)
        for departure, shift in zip(departures, shifts, strict=True)
    ]
    return StandardisedCurves(template + moved, np.ones_like(outlines.seen))


def _effects(
    outlines: StandardisedCurves,
    target: Target,
    candidates: list[float],
    max_shift: float,
) -> dict[float, _Effect]:
    residuals, energy = _log_sizes(outlines.with_gaps(), target)
    effects = {}
    for stiffness in candidates:
        warped = outlines.warped(find_warps(outlines, target, stiffness, max_shift))
        left, sharper = _log_sizes(warped, target)
        effects[stiffness] = _Effect(residuals - left, sharper - energy)
    return effects


def _log_sizes(values: Floats, target: Target) -> tuple[Floats, float]:
    """Return the logs of each curve's residual, and of the mean curve's energy."""
    residuals = mean_squares(values - target.template) @ target.weights
    mean = divide(np.nansum(values, axis=0), (~np.isnan(values)).sum(axis=0))
    return np.log(residuals + 1e-3), np.log(target.energy(mean) + 1e-3)
