"""The generalized band depths that measure the longest run, and so see order."""

import numpy as np

from ..._kernels import numpy_bands, runs
from ..._kernels.twins import Job, with_twin
from ..._scheduling import parts
from ..._typing import Array, Floats
from ..base import Cost
from ._pairs import PairDepth

# An estimate of the time for one query, by which work is split and long work foreseen.
_SECONDS_PER_PAIR_BYTE = 2e-12  # at one point, for each byte of a run length
_SECONDS_PER_VALUE = 1e-9
_OVERHEAD_CURVES = 100  # the fixed costs equal those of so many more curves


class RunDepth(PairDepth):
    """A depth built from the longest run inside or outside each band."""

    _needs_point_order = True

    def _sum_in_numpy(self, X: Floats, *, inside: bool, held_out: bool) -> Floats:
        ordinals, queries = self._unpadded_ordinals(X)
        return numpy_bands.sum_longest_runs(ordinals, queries, inside, held_out)

    def _job(self, X: Floats) -> Job:
        return self._job_if_even(numpy_bands.seconds_for_runs(self._ordinals.rows, X))

    @with_twin(_sum_in_numpy, _job)
    def _sum_runs(self, X: Floats, *, inside: bool, held_out: bool) -> Floats:
        """Sum, for each curve, its longest run inside (or outside) each band."""
        weights, unit = self._integer_weights()
        rows = self._ordinals.rows
        queries = self._ordinals.encode(X)
        total = sum(
            runs.sum_longest_runs(rows, queries, weights, inside, held_out, part)
            for part in parts(self._seconds_per_curve())
        )
        return np.asarray(unit * total)

    def _integer_weights(self) -> tuple[Array, float]:
        """Return the weights as multiples of a unit, in a type that just fits them."""
        weights = self.point_weights_
        if (weights == 1).all():
            return weights.astype(np.min_scalar_type(len(weights))), 1.0
        # Whole multiples of a tiny power of two add up without rounding, so that a run
        # over the whole domain is exactly as long as the domain.
        unit = float(np.spacing(2.0 * len(weights)))
        weights = np.round(weights / unit)
        weights[weights.argmax()] += len(weights) / unit - weights.sum()
        return weights.astype(np.uint64), unit

    def _scoring_cost(self) -> Cost:
        return Cost(self._seconds_per_curve())

    def _seconds_per_curve(self) -> float:
        n = self.n_curves_
        weights, _ = self._integer_weights()
        per_value = _SECONDS_PER_PAIR_BYTE * weights.itemsize * n + _SECONDS_PER_VALUE
        return float(self.n_features_in_ * (n + _OVERHEAD_CURVES) * per_value)


class ConsecutiveInsideDepth(RunDepth):
    """GBD_I: the mean length of a curve's longest stay inside a band.

    Equation (3.3) of López-Pintado and Jörnsten (2007). A curve that weaves in and out
    of the bands scores low, so it finds rough curves among smooth ones. Scoring n
    curves against themselves costs n³.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import ConsecutiveInsideDepth
    >>> depth = ConsecutiveInsideDepth().fit([[0, 0, 0, 0], [2, 2, 2, 2]])
    >>> depth.score_samples([[1, 1, 9, 9], [1, 9, 1, 9]])
    array([0.5 , 0.25])
    """

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        inside = self._sum_runs(X, inside=True, held_out=held_out)
        return inside / self._whole_length(held_out)


class ConsecutiveOutsideDepth(RunDepth):
    """GBD_O: one minus the mean length of a curve's longest stay outside a band.

    Equation (3.4) of López-Pintado and Jörnsten (2007). It tolerates isolated spikes
    and is the paper's best depth for shifted curves. Scoring n curves against
    themselves costs n³.

    Parameters
    ----------
    grid_points, n_jobs, verbose, max_core_hours
        See :class:`BaseDepth`.

    Examples
    --------
    >>> from functional_depth import ConsecutiveOutsideDepth
    >>> depth = ConsecutiveOutsideDepth().fit([[0, 0, 0, 0], [2, 2, 2, 2]])
    >>> depth.score_samples([[1, 1, 9, 9], [1, 9, 1, 9]])
    array([0.5 , 0.75])
    """

    def _score(self, X: Floats, held_out: bool = False) -> Floats:
        whole = self._whole_length(held_out)
        return (whole - self._sum_runs(X, inside=False, held_out=held_out)) / whole
