"""The public estimator that repairs local faults. `_repair` does the work."""

from collections.abc import Callable
from functools import partial
from typing import Any, Self

import numpy as np

from .._base import CurveTransformer, all_or_nothing
from .._numerics.empty import are_empty, skip_empty
from .._scheduling import map_rows
from .._typing import Array, Booleans, CurvesLike, Floats
from .._validation import check_choice, check_n_jobs, check_number
from ._repair import Repairer, warn_if_all_codes, warn_if_events_are_erased

# Rough costs, by which the curves are split into blocks. They change no result.
_SECONDS_PER_VALUE = 2e-7
_WORKING_COPIES = 8  # arrays as large as a block, which a repair holds at once


class CurveCleaner(CurveTransformer):
    """Repair spikes, error codes, stuck stretches and bad channels, and keep the rest.

    A code, such as -999, is found by its value: far from the rest of its curve, or from
    the training readings. Any other fault must be abrupt, and unlike what the curve's
    other points, its other channels and the sound training curves do nearby in time. So
    rain, a late switch and a curve that goes its own smooth way are left as they are,
    for :class:`~functional_depth.DepthOutlierDetector` to judge.

    The training curves need no labels, and up to 60% of them may have a fault. ``fit``
    warns if what it would rewrite is so common that it may be the curves' own events.

    Parameters
    ----------
    sensitivity : float, default=1.0
        A higher one marks more: 2 asks for half the evidence. Codes are repaired at any
        sensitivity.
    fill : {"expected", "nan"}, default="expected"
        What replaces a faulty reading. Every other reading comes back bit for bit, and
        gaps stay gaps.
    n_jobs, verbose
        See :class:`~functional_depth.BaseDepth`.

    Notes
    -----
    A curve may have any number of faults. These limits apply:

    - Codes and events are learnt from at most 2,048 training curves, and the expected
      curve and the usual steps from at most 256 of those. They are chosen without
      regard to the order of rows. The warning of ``fit`` rests on at most 128.
    - A spike, burst, bump or shift may last for up to 40% of the curve, and a stuck
      stretch for half of it. If such faults cover over half of a channel, it is odd as
      a whole, and they stay.
    - It must have a step of 1.25 to 3 times what nine in ten curves take within a
      sixteenth of the curve. It stays if it takes about 7 steps or more to rise, or is
      a shift of over 3 readings that lasts to an end of the curve.
    - In a channel that has nothing but events, as rain has, a reading of up to three
      times the tallest training event stays, unless it is a code.
    - A channel that is wrong all along is replaced only if there are three or more
      channels, most of them sound. It needs five times the usual residual, or over 40%
      of its readings marked. At most one is replaced in a curve.
    - A stuck stretch needs three or more equal readings, and three times as many as
      other curves have there. At a value that over 2% of all readings take, such as 0,
      it also needs an unusual step.
    - Nines (99, -999, 999.9 and so on), the limits of 16-bit and 32-bit integers and
      1e20 or more are codes if they lie beyond all other readings. Any other value must
      lie three times a sound curve's span away, or twenty in a channel mostly at rest.
    - Readings far from the rest of their curve are not taken for codes if their
      distinct values number over 40% of its readings. A logger's own code is learnt
      only in a channel with five or more distinct values and no common set point.
    - Only codes are looked for at a point where fewer than 8 of those 256 curves are
      seen, if that is also under an eighth of those seen at the best-observed point.
    - A switch counts as merely late if the training curves show such delays, up to an
      eighth of the curve, or 2 points if that is more. This takes at least 4 curves of
      8 points.

    Examples
    --------
    >>> from functional_depth import datasets
    >>> from functional_depth.preprocessing import CurveCleaner
    >>> X = datasets.make_contaminated_curves(0, random_state=0).data
    >>> X[3, 10] = -999
    >>> cleaner = CurveCleaner().fit(X)
    >>> [place.tolist() for place in cleaner.locate(X).nonzero()]
    [[3], [10]]
    >>> print(abs(cleaner.transform(X)[3, 10] - X[3, 9]) < 1)
    True
    """

    _keeps_any_labels = True

    def __init__(
        self,
        *,
        sensitivity: float = 1.0,
        fill: str = "expected",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.sensitivity = sensitivity
        self.fill = fill
        self.n_jobs = n_jobs
        self.verbose = verbose

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Learn what to expect from the curves ``X``, which may be dirty."""
        self._check_parameters()
        curves = self._check_fit_input(X, y, min_curves=2)
        self._repairer = Repairer.fit(curves)
        warn_if_events_are_erased(
            self._repairer, curves, float(self.sensitivity), self._layout.channel_names
        )
        return self

    def _check_parameters(self) -> None:
        check_number(self.sensitivity, "sensitivity", 0, ends="()")
        check_choice(self.fill, "fill", ("expected", "nan"))
        check_n_jobs(self.n_jobs)

    def locate(self, X: CurvesLike) -> Booleans:
        """Return a mask, shaped like the curves, that is True at faulty readings."""
        return self._in_blocks(self._locate, self._read(X), fill=False)

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the curves with their faulty readings replaced."""
        curves = self._read(X)
        cleaned = self._in_blocks(self._clean, curves, fill=np.nan)
        is_emptied = are_empty(cleaned) & ~are_empty(curves)
        warn_if_all_codes(is_emptied)
        cleaned[is_emptied] = curves[is_emptied]
        return self._output(cleaned)

    def _read(self, X: CurvesLike) -> Floats:
        self._check_parameters()  # they may have been set anew since the fit
        return self._check_input(X, allow_empty=True)

    def _in_blocks(
        self, function: Callable[[Floats], Array], curves: Floats, fill: Any
    ) -> Array:
        """Apply ``function`` to the curves that have readings. Others get ``fill``."""
        in_blocks = partial(
            map_rows,
            function,
            seconds_per_row=_SECONDS_PER_VALUE * curves[0].size,
            n_jobs=self.n_jobs,
            verbose=self.verbose,
            row_bytes=_WORKING_COPIES * curves[0].nbytes,
        )
        return skip_empty(in_blocks, curves, fill, curves.shape[1:])

    def _locate(self, X: Floats) -> Booleans:
        repair = self._repairer.repair(X, float(self.sensitivity))
        return repair.faulty.reshape(X.shape)

    def _clean(self, X: Floats) -> Floats:
        repair = self._repairer.repair(X, float(self.sensitivity))
        values = np.nan if self.fill == "nan" else repair.values.reshape(X.shape)
        return np.where(repair.faulty.reshape(X.shape), values, X)

    def _allows_nan(self) -> bool:
        return True
