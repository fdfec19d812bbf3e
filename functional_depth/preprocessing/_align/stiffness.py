"""Learn from a sample whether to warp, and how stiffly, by a test on surrogate data.

Any warp shrinks residuals, even those of pure noise. So the sample is compared with
surrogate curves: the template, plus each curve's residual shifted circularly to other
times. Residuals that come from timing lie on the template's slopes, and warps cannot
remove them once they are shifted. Those of noise and height are as removable as before.

The *gain* of a stiffness is the mean log of the factor by which its warps shrink the
curves' squared residuals, minus the same for the surrogates. Each of three
signs of jitter gives *evidence*, which is 1 at its threshold: a clear gain, a gain that
shows under noise, and a smaller gain in curves that have no noise.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.robust import divide
from ..._typing import Floats
from ..._validation import warn
from .search import WeightedTemplate, find_warps
from .standardised import StandardisedCurves, mean_squares

_CANDIDATES = 0.25, 1.0, 4.0, 16.0, 64.0, 256.0, 1024.0
_STIFF = 16.0  # such a warp hardly follows noise
# On a long axis a peak is worth more, so candidates up to n_cells over this are tried.
_CELLS_PER_STIFFNESS = 8
_SURROGATE_SHIFTS = 0.2, 0.8  # range, as shares of the domain: all far from no shift

_CLEAR_GAIN = 0.7  # about log(2): twice the surrogates' factor needs no further test
_GAIN_FROM_NOISE = 0.25  # of supple warps over stiff ones, with no jitter at all

# Under much noise no gain is clear. Stiff warps must then pass both of these tests.
_MIN_Z_SCORE = 2.5  # the gain, in SDs of the surrogates' shrinkage
_MIN_SHARPENING = 0.2  # beyond that of the surrogates

# Smooth curves, such as fitted growth curves, have no noise for a warp to follow. There
# a smaller gain will do, if the mean curve's slopes are sharpened as much.
_MAX_NOISE = 0.05  # the share of white noise in the residuals
_SMOOTH_GAIN = 0.45
SUPPLE = 1.0  # such a warp brings peaks together

_BORDERLINE = 0.75, 1.1  # evidence between these gives a warning

_SD_FLOOR = 1e-2  # keeps the z-score finite if all surrogates shrink alike
_SQUARES_FLOOR = 1e-3  # keeps the log finite for a curve that equals the template


class _WarpingEffect(NamedTuple):
    """What the warps of one stiffness do to a sample."""

    shrinkage: Floats  # (n_curves,): the fall in the log of the squared residual
    sharpening: float  # the rise in the log of the mean curve's energy
    slope_sharpening: float  # the same for its slopes


def choose_stiffness(
    curves: StandardisedCurves, template: WeightedTemplate, max_shift: float
) -> float:
    """Return the highest stiffness that gains nearly as much as any.

    It is infinite if the curves show no more jitter than their surrogates.
    """
    n_cells = template.values.shape[1]
    stiffest = max(_STIFF, n_cells / _CELLS_PER_STIFFNESS)
    candidates = [stiffness for stiffness in _CANDIDATES if stiffness <= stiffest]
    surrogates = _surrogates(curves, template.values)
    actual = _warping_effects(curves, template, candidates, max_shift)
    null = _warping_effects(surrogates, template, candidates, max_shift)
    gains = {s: _gain(actual[s], null[s]) for s in candidates}
    best = max(gains.values())
    clear = max(best / _CLEAR_GAIN, _evidence_under_noise(actual[_STIFF], null[_STIFF]))
    smooth = 0.0
    if n_cells > 2 and _share_of_noise(curves, template) < _MAX_NOISE:
        sharpening = actual[SUPPLE].slope_sharpening - null[SUPPLE].slope_sharpening
        smooth = min(best / _SMOOTH_GAIN, sharpening / _MIN_SHARPENING)
    _warn_if_borderline(max(clear, smooth))
    if clear < 1:
        return _CANDIDATES[0] if smooth >= 1 else np.inf
    # What supple warps gain from noise is discounted, up to half of the best gain.
    enough = max(best - _GAIN_FROM_NOISE, best / 2)
    return max(s for s in candidates if gains[s] >= enough)


def _gain(actual: _WarpingEffect, null: _WarpingEffect) -> float:
    return float(np.mean(actual.shrinkage - null.shrinkage))


def _evidence_under_noise(actual: _WarpingEffect, null: _WarpingEffect) -> float:
    z_score = _gain(actual, null) / (null.shrinkage.std() + _SD_FLOOR)
    sharpening = actual.sharpening - null.sharpening
    return float(min(z_score / _MIN_Z_SCORE, sharpening / _MIN_SHARPENING))


def _share_of_noise(curves: StandardisedCurves, template: WeightedTemplate) -> float:
    """Estimate it by second differences, which have 6 times the noise's variance."""
    residuals = curves.with_gaps() - template.values
    noise = mean_squares(np.diff(residuals, 2)).mean(axis=0) / 6
    total = mean_squares(residuals).mean(axis=0)
    weights = template.channel_weights
    return float(divide(noise @ weights, total @ weights))


def _warn_if_borderline(evidence: float) -> None:
    if _BORDERLINE[0] <= evidence < 1:
        warn(
            "The curves may run early or late, but that cannot be told from their "
            "noise, so CurveAligner moves nothing. Smooth them first, raise "
            f"max_shift, or set stiffness={_STIFF:g} to align them anyway."
        )
    elif 1 <= evidence < _BORDERLINE[1]:
        warn(
            "CurveAligner aligns these curves, but its test only just shows that they "
            "run early or late, so a slightly different sample may not be aligned. To "
            "fix the choice, pass its stiffness_ as stiffness."
        )


def _surrogates(curves: StandardisedCurves, template: Floats) -> StandardisedCurves:
    """Return the template plus each curve's residual, shifted circularly."""
    n_curves, _, n_cells = curves.values.shape
    shifts = np.linspace(*_SURROGATE_SHIFTS, n_curves) * n_cells
    residuals = (curves.values - template) * curves.observed
    shifted = [
        np.roll(residual, int(shift), axis=1)
        for residual, shift in zip(residuals, shifts, strict=True)
    ]
    return StandardisedCurves(template + shifted, np.ones_like(curves.observed))


def _warping_effects(
    curves: StandardisedCurves,
    template: WeightedTemplate,
    candidates: list[float],
    max_shift: float,
) -> dict[float, _WarpingEffect]:
    """Return the effect of each candidate stiffness."""
    residuals_before = _log_squared_residuals(curves.with_gaps(), template)
    energy_before = _log_energy_of_mean(curves.with_gaps(), template)
    slopes_before = _log_energy_of_mean(np.diff(curves.with_gaps()), template)
    effects = {}
    for stiffness in candidates:
        warped = curves.warped(find_warps(curves, template, stiffness, max_shift))
        effects[stiffness] = _WarpingEffect(
            shrinkage=residuals_before - _log_squared_residuals(warped, template),
            sharpening=_log_energy_of_mean(warped, template) - energy_before,
            slope_sharpening=_log_energy_of_mean(np.diff(warped), template)
            - slopes_before,
        )
    return effects


def _log_squared_residuals(values: Floats, template: WeightedTemplate) -> Floats:
    """Return the log of each curve's weighted mean square about the template."""
    squares = mean_squares(values - template.values) @ template.channel_weights
    return np.asarray(np.log(squares + _SQUARES_FLOOR))


def _log_energy_of_mean(values: Floats, template: WeightedTemplate) -> float:
    """Return the log of the mean curve's energy, which rises as peaks are aligned."""
    counts = (~np.isnan(values)).sum(axis=0)
    mean_curve = divide(np.nansum(values, axis=0), counts)
    if not mean_curve.size:  # a single cell has no slope
        return 0.0
    return float(np.log(template.energy(mean_curve) + _SQUARES_FLOOR))
