"""Align curves that run early or late. The steps are in `_align`."""

from collections.abc import Callable
from itertools import compress
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._base import CurveTransformer, all_or_nothing
from .._numerics.channels import with_channels
from .._numerics.empty import are_empty
from .._numerics.interpolation import read_at
from .._numerics.robust import weighted_mean
from .._numerics.rows import canonical_rows, thin
from .._numerics.trimming import trimmed_mean
from .._scheduling import budget, map_rows
from .._typing import Array, Booleans, CurvesLike, Floats, Shape
from .._validation import (
    Curve,
    as_separate_curves,
    check_n_jobs,
    check_number,
    in_one_order,
    is_ragged,
    without_coordinates,
)
from ..depths.adapter import as_depth
from ._align import PaddedCurves, Spikes, TemplateAxis, Warper, clock_of_columns

_MAX_CURVES_TO_AVERAGE = 1000  # for template_: each is warped once, and gets a depth
_MAX_CURVES_TO_LEARN = 200  # for the warper: each is warped in every round
_MIN_CURVES_TO_TRIM = 3  # of two curves, neither is the deeper
_TRIM_FRACTION = 0.2  # of the aligned curves, the least deep, stay out of template_
_SPIKE_LIMIT = 2.0  # times a typical curve's tallest spike: a taller one is a fault

# For scheduling, which changes no result.
_SECONDS_PER_VALUE = 5e-8  # to find spikes and to resample, beside the search
_WORKING_COPIES = 16  # of a curve, in memory while it is aligned


class CurveAligner(CurveTransformer):
    """Warp time, so that the peaks and edges of all curves meet those of a template.

    ``X`` is a table, or a list of curves with their own lengths or clocks. NaN is a
    gap. Only if most training curves stop short of the last column is NaN at a curve's
    end taken for padding. Each curve is stretched from its start to its end, and keeps
    its values, spikes included. Channels share one warp, whatever their units.

    Aligning hides a fault of timing, which :class:`~functional_depth.ElasticDepth`
    finds.

    Parameters
    ----------
    max_shift : float, default=0.25
        No point moves by more than this share of the domain.
    stiffness : float or "auto", default="auto"
        The cost of stretching time, against the scatter of the unaligned curves: about
        0.1 is supple, and 30 is stiff. ``"auto"`` takes the stiffest that explains
        nearly all that warps can, and warps nothing if that is no more than they would
        explain of noise. It warns where that is in doubt.
    n_jobs, verbose
        See :class:`~functional_depth.BaseDepth`.

    Attributes
    ----------
    template_ : ndarray of shape (n_points,) or (n_channels, n_points)
        The depth-trimmed mean of the aligned curves, of 1,000 at most. It has the
        points of a table, or as many as a list's longest curve. Those are evenly
        spaced, unless the list's curves share an uneven clock.
    stiffness_ : float
        The stiffness in use. It is infinite if the curves keep time already.

    Notes
    -----
    Warps are found by penalised dynamic time warping. They stretch or squeeze time
    fourfold at most, except where a point is moved onto a spike's tip. Curves of up to
    513 points get the best such warp; longer ones are warped at that resolution first,
    and then refined near that warp. The template is refined in two rounds, each time
    without the fifth of the curves that lie farthest from it.

    Of a large sample, 200 curves shape the template to which curves are warped, and 48
    of those choose the stiffness. They are spread evenly over the sorted sample.
    ``"auto"`` tries 0.25, 1, 4 and 16, and on long curves further powers of 4, up to an
    eighth of the points and 1,024 at most. With fewer than 3 curves, ``template_`` is
    their plain mean.

    A spike is up to 3 points wide. To find the warp, one that stands out from the noise
    is clipped at twice the height of a typical training curve's tallest.

    Examples
    --------
    >>> import numpy as np
    >>> from functional_depth.preprocessing import CurveAligner
    >>> t, peaks = np.linspace(0, 1, 100), np.linspace(0.4, 0.6, 20)[:, None]
    >>> X = np.exp(-(((t - peaks) / 0.05) ** 2))
    >>> template = CurveAligner().fit(X).template_
    >>> print(X.mean(axis=0).max().round(1), template.max().round(1))
    0.4 1.0
    """

    _keeps_any_labels = True

    def __init__(
        self,
        *,
        max_shift: float = 0.25,
        stiffness: float | str = "auto",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.max_shift = max_shift
        self.stiffness = stiffness
        self.n_jobs = n_jobs
        self.verbose = verbose

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Learn a template, and how stiff to be, from the curves ``X``."""
        max_shift = check_number(self.max_shift, "max_shift", 0, 1, "[]")
        stiffness = None
        if self.stiffness != "auto":
            name = "stiffness, unless 'auto',"
            stiffness = check_number(self.stiffness, name, 0, ends="[]")
        check_n_jobs(self.n_jobs)
        sample = canonical_rows(self._learn_axis(X, y).packed(), _MAX_CURVES_TO_AVERAGE)
        subsample = PaddedCurves.unpack(thin(sample, _MAX_CURVES_TO_LEARN))
        spikes = Spikes(subsample.values)
        # The height, for each channel, at which spikes are clipped to find warps.
        self._max_spike_height = _SPIKE_LIMIT * spikes.typical_height()
        despiked = self._despiked(subsample, spikes)
        self._warper = Warper(despiked, subsample.last_columns, max_shift, stiffness)
        self.stiffness_ = self._warper.stiffness
        self.template_ = _depth_trimmed_mean(self._map(self._align_block, sample))
        return self

    def _learn_axis(self, X: CurvesLike, y: Any) -> PaddedCurves:
        """Learn the layout and the template's axis, and return the curves on it."""
        self._from_table = not is_ragged(X)
        if self._from_table:
            table = self._describe(X)
            values = with_channels(self._learn_layout(table, y))
            self._has_clock = table.clock is not None or table.grid is not None
            self._axis = TemplateAxis.of_table(table)
            return self._axis.lay_out_table(values)
        curves = as_separate_curves(X)
        self._learn_list_layout(curves)
        self.n_features_in_ = max(curve.values.shape[1] for curve in curves)
        self._has_clock = curves[0].clock is not None
        self._axis = TemplateAxis.of_list(curves)
        return self._axis.lay_out(curves)

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the curves at the template's points. A gap moves with its curve."""
        check_is_fitted(self)
        return self._output(self._apply(self._align_block, X, self.template_.shape))

    def warps(self, X: CurvesLike) -> Floats:
        """Return the time maps, of shape (n_curves, n_points).

        Each entry is the place in that curve, from 0 to 1, that is moved to that point
        of the template. A row never decreases.
        """
        check_is_fitted(self)
        return self._apply(self._warps_of_block, X, self.template_.shape[-1:])

    def _apply(
        self, function: Callable[[Floats], Array], X: CurvesLike, shape: Shape
    ) -> Floats:
        """Return a result of this shape for each curve, or NaN if it has no reading."""
        curves, is_seen = self._read(X)
        result = np.full((len(is_seen), *shape), np.nan)
        if curves is not None:
            self._check_channels(curves.values.shape)
            result[is_seen] = self._map(function, curves.packed())
        return result

    def _read(self, X: CurvesLike) -> tuple[PaddedCurves | None, Booleans]:
        """Lay the new curves that have readings beside the template, and mark them."""
        if not self._has_clock:
            X = without_coordinates(X)  # by position, like the training curves
        if is_ragged(X):
            separate = as_separate_curves(
                X, self._layout.channel_names, allow_empty=True
            )
        elif self._from_table and not isinstance(X, list | tuple):
            table = with_channels(self._check_input(X, allow_empty=True))
            is_seen = ~are_empty(table)
            curves = self._axis.lay_out_table(table[is_seen]) if is_seen.any() else None
            return curves, is_seen
        else:  # separate curves that merely happen to be equally long
            separate = self._split_rows(X)
        is_seen = np.array([not curve.is_empty for curve in separate])
        seen = list(compress(separate, is_seen))
        return self._axis.lay_out(seen) if seen else None, is_seen

    def _split_rows(self, X: CurvesLike) -> list[Curve]:
        """Return a table's rows as separate curves, with the fit's channel order."""
        table = self._describe(X, allow_empty=True)
        clock = clock_of_columns(table)
        names = table.layout.channel_names
        rows = [Curve(clock, row, names) for row in with_channels(table.values)]
        return in_one_order(rows, self._layout.channel_names)

    def _map(self, function: Callable[[Floats], Array], packed: Floats) -> Floats:
        """Apply ``function`` to blocks of packed curves, and join the results."""
        seconds = self._warper.seconds_per_curve() + _SECONDS_PER_VALUE * packed[0].size
        task = f"Aligning {len(packed):,} curves"
        with budget(seconds * len(packed), None, task, "Lower max_shift"):
            return map_rows(
                function,
                packed,
                seconds_per_row=seconds,
                n_jobs=self.n_jobs,
                verbose=self.verbose,
                row_bytes=_WORKING_COPIES * packed[0].nbytes,
            )

    def _despiked(self, curves: PaddedCurves, spikes: Spikes) -> Floats:
        """Return the copy on which warps are found: evenly spaced, spikes clipped."""
        clipped = curves._replace(values=spikes.clipped(self._max_spike_height))
        return self._axis.resample_evenly(clipped)

    def _source_columns(self, curves: PaddedCurves) -> Floats:
        """Return the column of each curve that each of the template's points takes."""
        spikes = Spikes(curves.values)
        despiked = self._despiked(curves, spikes)
        warps = self._warper.warps(despiked, curves.last_columns, self.n_features_in_)
        warps = self._axis.limit_shifts(warps, self._warper.max_shift)
        return spikes.snap_to_tips(self._axis.columns(curves, warps))

    def _warps_of_block(self, packed: Floats) -> Floats:
        curves = PaddedCurves.unpack(packed)
        times = read_at(curves.times[:, None], self._source_columns(curves))[:, 0]
        return np.maximum.accumulate(times.clip(0, 1), axis=1)  # against rounding

    def _align_block(self, packed: Floats) -> Floats:
        curves = PaddedCurves.unpack(packed)
        aligned = read_at(curves.values, self._source_columns(curves))
        return aligned[:, 0] if aligned.shape[1] == 1 else aligned

    def _output_points(self, given: Any) -> Any:
        """Separate curves are stretched, so their times become shares of each curve."""
        if self._from_table:
            return self._layout.labels or given
        times = self._axis.times
        return np.linspace(0, 1, self.n_features_in_) if times is None else times

    def _allows_nan(self) -> bool:
        return True

    def _compares_points(self, shape: Shape) -> bool:
        return False


def _depth_trimmed_mean(X: Floats) -> Floats:
    if len(X) < _MIN_CURVES_TO_TRIM:
        return weighted_mean(X, np.ones(len(X)))
    depths = as_depth("auto").fit(X).score(X)
    return trimmed_mean(X, depths, _TRIM_FRACTION)
