"""Departures from the pointwise median, as detectors of formats 1 and 2 stored them."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import convolve1d

from .._faults.reasons import Explanation
from .._numerics.channels import with_channels
from .._numerics.robust import divide
from .._typing import Array, Booleans, Floats, Integers

_NOTABLE = 2.0  # robust standard deviations
_BRIEF = 3  # points
_HIGHER = "higher than usual"
_LOWER = "lower than usual"


def _centered(X: Floats) -> Floats:
    count = np.maximum(1, (~np.isnan(X)).sum(axis=1, keepdims=True))
    return np.asarray(X - np.nansum(X / count, axis=1, keepdims=True))


def _activity(X: Floats) -> Floats:
    """Return the mean size of the steps near each step."""
    sizes = np.abs(np.diff(X))
    if not sizes.size:
        return sizes
    window = np.ones(1 + 2 * (X.shape[1] // 32))
    total = convolve1d(np.nan_to_num(sizes), window)
    count = convolve1d(1.0 * (sizes >= 0), window)
    return np.asarray(total / np.where(sizes >= 0, count, np.nan))


_ASPECTS: dict[str, Callable[[Floats], Floats]] = {
    "values": lambda X: X,
    "slopes": np.diff,
    "shape": _centered,
    "calm": _activity,
}
Norms = dict[str, tuple[Floats, Floats]]


class Departures:
    """For each channel, the pointwise centre and spread of each aspect."""

    def __init__(self, norms: list[Norms]) -> None:
        self._norms = norms

    def explain(
        self, X: Floats, aspects: Array, given: Array, channels: Integers
    ) -> Explanation:
        """Explain curves, given what their deciding members look at, say and blame."""
        signed = self.measure(X, aspects)
        sizes = np.linalg.norm(np.nan_to_num(signed), axis=2)
        channel = np.where(channels < 0, sizes.argmax(axis=1), channels)
        blamed = np.arange(len(X)), channel
        departure = np.abs(signed)
        region = np.zeros(signed.shape, bool)
        region[blamed] = main_region(departure[blamed])
        words = in_words(signed[blamed], region[blamed], aspects, given)
        median = np.array([norms["values"][0] for norms in self._norms])
        expected = np.repeat(median[None], len(X), axis=0)
        return Explanation(words, channel, expected, departure, region)

    def measure(self, X: Floats, aspects: Array) -> Floats:
        """Return distances from the centre, in robust standard deviations.

        They have shape (n_curves, n_channels, n_points). Those of values are signed.
        """
        curves = with_channels(X)
        departures = np.empty(curves.shape)
        for aspect in set(aspects):
            rows = aspects == aspect
            for c, norms in enumerate(self._norms):
                known = aspect if curves.shape[2] > 1 else "values"
                departures[rows, c] = _measure(curves[rows, c], known, *norms[known])
        return departures


def _measure(X: Floats, aspect: str, center: Floats, spread: Floats) -> Floats:
    values = _ASPECTS[aspect](X)
    if values.shape == X.shape:
        return divide(values - center, spread)
    if aspect == "calm":
        # On a log scale, where no activity at all lies far below little activity.
        lack = np.log(divide(center, values + center / 20).clip(min=1))
        steps = lack / divide(spread, center).clip(0.1, 0.5)
    else:
        steps = np.abs(divide(values - center, spread))
    # A point takes the mean of the steps on its two sides.
    padded = np.pad(steps, [(0, 0), (1, 1)], mode="edge")
    return np.asarray((padded[:, :-1] + padded[:, 1:]) / 2)


def main_region(departures: Floats) -> Booleans:
    """Mark the notable points that depart well over half as far as the worst."""
    worst = np.fmax.reduce(departures, axis=1, keepdims=True)
    at_worst = (departures == worst) & (worst > 0)
    return np.asarray(at_worst | (departures > np.maximum(0.6 * worst, _NOTABLE)))


def in_words(signed: Floats, region: Booleans, aspects: Array, given: Array) -> Array:
    """Say how curves depart, unless their member has given more telling words."""
    high = np.where(region, signed, 0).sum(axis=1) > 0
    words = np.where(high, _HIGHER, _LOWER).astype(object)
    words[~region.any(axis=1)] = "as usual"
    squares = np.sort(np.nan_to_num(signed) ** 2)
    slopes = aspects == "slopes"
    words[slopes] = "rises or falls where others do not"
    words[slopes & (np.median(squares, axis=1) > _NOTABLE)] = "rougher than usual"
    words[aspects == "shape"] = "shaped unlike the others"
    words = np.where(given == "", words, given)
    if signed.shape[1] >= 4 * _BRIEF:
        brief = squares[:, -_BRIEF:].sum(axis=1) > squares[:, :-_BRIEF].sum(axis=1)
        vague = (slopes & (given == "")) | np.isin(words, [_HIGHER, _LOWER])
        words[vague & brief & (squares[:, -1] > _NOTABLE**2)] = "has a spike or a jump"
    return words
