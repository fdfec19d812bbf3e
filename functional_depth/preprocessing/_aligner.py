"""Curves that run early or late."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from .._base import CurveTransformer, all_or_nothing
from .._numerics.channels import with_channels
from .._numerics.resampling import read_at
from .._numerics.robust import weighted_mean
from .._numerics.rows import canonical_rows, thin
from .._numerics.trimming import trimmed_mean
from .._scheduling import budget, map_rows
from .._typing import Array, CurvesLike, Floats, Shape
from .._validation import (
    Curve,
    Layout,
    as_separate_curves,
    check_n_jobs,
    check_number,
    in_one_order,
    is_ragged,
)
from ..depths.adapter import as_depth
from ._align import Spikes, TemplateAxis, Timed, Warper, clock_of_columns

_CURVES_TO_AVERAGE = 1000
_CURVES_TO_LEARN = 200
_TRIM_FRACTION = 0.2
_TALLEST = 2.0  # times a typical curve's tallest spike: no taller one steers a warp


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
        sample = canonical_rows(self._learn_axis(X, y).packed(), _CURVES_TO_AVERAGE)
        learnt = Timed.unpack(thin(sample, _CURVES_TO_LEARN))
        spikes = Spikes(learnt.values)
        self._tallest = _TALLEST * spikes.usual_height()
        despiked = self._despiked(learnt, spikes)
        self._warper = Warper(despiked, learnt.ends, max_shift, stiffness)
        self.stiffness_ = self._warper.stiffness
        self.template_ = _robust_mean(self._map(self._align, sample))
        return self

    def _learn_axis(self, X: CurvesLike, y: Any) -> Timed:
        self._from_table = not is_ragged(X)
        if self._from_table:
            table = self._describe(X)
            curves = with_channels(self._learn_layout(table, y))
            self._axis = TemplateAxis.of_table(table)
            return self._axis.lay_out_table(curves)
        first, *_ = separate = as_separate_curves(X)
        self._layout = Layout(None, (), first.channels, len(first.values))
        self.__dict__.pop("feature_names_in_", None)  # left by a fit to a table
        self.n_features_in_ = max(curve.values.shape[1] for curve in separate)
        self._axis = TemplateAxis.of_list(separate)
        return self._axis.lay_out(separate)

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the curves at the template's points. A gap moves with its curve."""
        return self._output(self._map(self._align, self._read(X).packed()))

    def warps(self, X: CurvesLike) -> Floats:
        """Return the time maps, of shape (n_curves, n_points).

        Each entry is the place in that curve, from 0 to 1, that is moved to that point
        of the template. A row never decreases.
        """
        return self._map(self._warps, self._read(X).packed())

    def _read(self, X: CurvesLike) -> Timed:
        check_is_fitted(self)
        channels = self._layout.channel_names
        if is_ragged(X):
            curves = self._axis.lay_out(as_separate_curves(X, channels))
        elif self._from_table and not isinstance(X, list | tuple):
            curves = self._axis.lay_out_table(with_channels(self._check_input(X)))
        else:  # separate curves that merely happen to be equally long
            table = self._describe(X)
            clock, names = clock_of_columns(table), table.layout.channel_names
            rows = [Curve(clock, row, names) for row in with_channels(table.values)]
            curves = self._axis.lay_out(in_one_order(rows, channels))
        self._check_channels(curves.values.shape)
        return curves

    def _map(self, function: Callable[[Floats], Array], X: Floats) -> Floats:
        seconds = self._warper.seconds() + 5e-8 * X[0].size
        with budget(
            seconds * len(X), None, f"Aligning {len(X):,} curves", "Lower max_shift"
        ):
            return map_rows(
                function,
                X,
                seconds_per_row=seconds,
                n_jobs=self.n_jobs,
                verbose=self.verbose,
                row_bytes=16 * X[0].nbytes,
            )

    def _despiked(self, curves: Timed, spikes: Spikes) -> Floats:
        """Return the copy on which warps are found, at even places of the axis."""
        return self._axis.evenly(curves._replace(values=spikes.cut_to(self._tallest)))

    def _columns(self, curves: Timed) -> Floats:
        """Return the column of each curve that each of the template's points takes."""
        spikes = Spikes(curves.values)
        despiked = self._despiked(curves, spikes)
        places = self._warper.warps(despiked, curves.ends, self.n_features_in_)
        places = self._axis.within(places, self._warper.max_shift)
        return spikes.snapped(self._axis.columns(curves, places))

    def _warps(self, rows: Floats) -> Floats:
        curves = Timed.unpack(rows)
        times = read_at(curves.times[:, None], self._columns(curves))[:, 0]
        return np.maximum.accumulate(times.clip(0, 1), axis=1)  # against rounding

    def _align(self, rows: Floats) -> Floats:
        curves = Timed.unpack(rows)
        aligned = read_at(curves.values, self._columns(curves))
        return aligned[:, 0] if aligned.shape[1] == 1 else aligned

    def _allows_nan(self) -> bool:
        return True

    def _compares_points(self, shape: Shape) -> bool:
        return False


def _robust_mean(X: Floats) -> Floats:
    if len(X) < 3:
        return weighted_mean(X, np.ones(len(X)))
    return trimmed_mean(X, as_depth("auto").fit(X).score(X), _TRIM_FRACTION)
