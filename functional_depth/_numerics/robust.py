"""Robust summaries that cope with gaps, ties and extreme magnitudes."""

import numpy as np

from .._typing import Array, Booleans, Floats, Integers

MAD_TO_SD = 1.482602218505602  # 1 / norm.ppf(0.75)
_MEAN_DEVIATION_TO_SD = 1.2533141373155001  # sqrt(pi / 2)
RESOLUTION = 1e-12  # differences below this share of the values are rounding noise
_LARGE = 1e150  # its square is still finite
# These three change no result.
_SLAB = 2**18  # values handled at a time, so that no copy of a large sample is made
_STRIP_ROWS = 4096  # transposed at a time, so that they stay in the cache
_MIN_TO_PARTITION = 1000  # fewer values are as quickly sorted


def column_medians(X: Floats) -> Floats:
    """Return the median of each column's observed values, or NaN if it has none."""
    table = X.reshape(len(X), -1)
    medians = np.empty(table.shape[1])
    step = max(8, _SLAB // len(X))
    for start in range(0, len(medians), step):
        medians[start : start + step] = _slab_medians(table[:, start : start + step])
    return medians.reshape(X.shape[1:])


def _slab_medians(slab: Floats) -> Floats:
    n = len(slab)
    ordered = np.empty(slab.shape[::-1])
    for start in range(0, n, _STRIP_ROWS):
        strip = slice(start, start + _STRIP_ROWS)
        ordered[:, strip] = slab[strip].T
    counts = n - np.isnan(ordered).sum(axis=1)
    if n > _MIN_TO_PARTITION and (counts == n).all():
        ordered.partition(n // 2)
        low = ordered[:, : (n + 1) // 2].max(axis=1)
        high = ordered[:, n // 2]
    else:
        ordered.sort()  # gaps come last
        columns = np.arange(len(ordered))
        low = ordered[columns, (counts - 1) // 2]
        high = ordered[columns, counts // 2]
    return np.asarray(low / 2 + high / 2)


def center_and_spread(X: Floats) -> tuple[Floats, Floats]:
    """Return each column's median, and a spread that is the SD for normal data.

    The spread comes from the median deviation. Where most values agree it comes from
    the mean deviation, and where all agree from the other columns.
    """
    center = column_medians(X)
    deviations = np.abs(X - center)
    spread = MAD_TO_SD * column_medians(deviations)
    if (spread > 0).all():
        return center, spread
    mean = weighted_mean(deviations, np.ones(len(X)))
    spread = np.where(spread > 0, spread, _MEAN_DEVIATION_TO_SD * mean)
    varying = spread > 0
    typical = np.median(spread[varying]) if varying.any() else 1.0
    return center, np.where(varying, spread, typical)


def divide(numerator: Floats, denominator: Floats | float) -> Floats:
    """Divide, with 0 / 0 as zero and a finite stand-in for infinity."""
    with np.errstate(all="ignore"):
        ratio = np.asarray(numerator / denominator)
    if not (np.abs(ratio) < _LARGE).all():
        ratio = np.clip(np.where(numerator == 0, 0.0, ratio), -_LARGE, _LARGE)
    return ratio


def weighted_mean(X: Floats, weights: Floats) -> Floats:
    """Average the rows, dividing at each point by the weight observed there."""
    observed = np.where(np.isnan(X), 0.0, weights.reshape(-1, *[1] * (X.ndim - 1)))
    total = observed.sum(axis=0)
    # Dividing by a power of two is exact, and keeps the sum from overflowing.
    shrink = 2.0 ** np.ceil(np.log2(len(X)))
    observed /= shrink
    sums = np.nansum(observed * X, axis=0)
    means = sums / np.where(total > 0, total, np.nan) * shrink
    # Rounding must not take a mean outside its values, as when all of them are equal.
    low = X.min(axis=0, where=observed > 0, initial=np.inf)
    high = X.max(axis=0, where=observed > 0, initial=-np.inf)
    return np.asarray(means.clip(low, high))


def rms_distance(X: Floats, curve: Floats) -> Floats:
    """Return each row's root-mean-square distance to a curve, where both are seen.

    It is NaN for a row that shares no point with the curve.
    """
    step = max(1, _SLAB // X.shape[1])
    if len(X) > step:
        starts = range(0, len(X), step)
        return np.concatenate([rms_distance(X[i : i + step], curve) for i in starts])
    differences = np.abs(X - curve)
    missing = np.isnan(differences)
    differences[missing] = 0.0
    largest = differences.max(axis=1)
    differences /= np.where(largest > 0, largest, 1.0)[:, None]  # no square overflows
    counts = X.shape[1] - missing.sum(axis=1)
    counts = np.where(counts > 0, counts, np.nan)
    mean_squares = np.square(differences, out=differences).sum(axis=1) / counts
    return np.asarray(largest * np.sqrt(mean_squares))


def zero_gaps(values: Array) -> Array:
    """Put zeros in place of NaN, several times as fast as ``np.nan_to_num``."""
    return np.where(np.isnan(values), 0, values)


def median_of_positive(sizes: Floats) -> Floats:
    """Return the median along the first axis of those that are not zero, or zero."""
    return zero_gaps(column_medians(np.where(sizes > 0, sizes, np.nan)))


def typical_size(X: Floats) -> float:
    """Return the size of a typical curve's values, which is never zero."""
    sizes = np.fmax.reduce(np.abs(X).reshape(len(X), -1), axis=1, initial=0)
    return float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0


def exact_unit(X: Floats) -> float:
    """Return a power of two near the typical size: dividing by it rounds nothing."""
    return float(np.ldexp(0.5, np.frexp(typical_size(X))[1]))


def sorted_quantile(ordered: Floats, share: float) -> Floats:
    """Return ``np.quantile`` along a first axis that is sorted, at far less cost."""
    rank, fraction = divmod(share * (len(ordered) - 1), 1)
    low = ordered[int(rank)]
    high = ordered[int(rank) + (fraction > 0)]
    return np.asarray(low + fraction * (high - low))


def steps_into(curves: Floats) -> Floats:
    """Return each reading less the one before it, and 0 for the first."""
    return np.asarray(np.diff(curves, prepend=curves[..., :1]))


def seen_before(seen: Booleans) -> Integers:
    """Return the last column at or before each point that is seen, or -1."""
    columns = np.where(seen, np.arange(seen.shape[-1]), -1)
    return np.asarray(np.maximum.accumulate(columns, axis=-1))


def seen_after(seen: Booleans) -> Integers:
    """Return the first column at or after each point that is seen, or their number."""
    return np.asarray(seen.shape[-1] - 1 - seen_before(seen[..., ::-1])[..., ::-1])


def bridge(values: Floats) -> Floats:
    """Fill the gaps of one curve by straight lines, or with zeros if all is missing."""
    seen = np.flatnonzero(~np.isnan(values))
    if not len(seen):
        return np.zeros(len(values))
    return np.asarray(np.interp(np.arange(len(values)), seen, values[seen]))


def bridge_rows(X: Floats) -> Floats:
    """Do as `bridge` does along the last axis. If there is no gap, return ``X``."""
    has_gaps = np.isnan(X).any(axis=-1)
    if not has_gaps.any():
        return X
    filled = X.copy()
    filled[has_gaps] = [bridge(curve) for curve in X[has_gaps]]
    return filled
