"""The public estimator that repairs local faults. `_faults` finds and fills them."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, Self

import numpy as np

from .._base import CurveTransformer, all_or_nothing
from .._faults import FaultKind, FaultModel
from .._numerics.channels import with_channels
from .._numerics.empty import are_empty, skip_empty
from .._numerics.rows import canonical_rows
from .._sample import describe_channels
from .._scheduling import map_rows
from .._typing import Array, Booleans, CurvesLike, Floats
from .._validation import (
    check_choice,
    check_n_jobs,
    check_number,
    name_rows,
    quote,
    warn,
)
from ._cleaner_warnings import (
    warn_if_events_are_erased,
    warn_if_spikes_stay,
    warn_of_codes,
)

_KINDS = {kind.name.lower(): kind for kind in FaultKind if kind}
_MAX_CURVES = 2048  # from which the channels are described: it bounds the time to fit
_TRIAL_CURVES = 128  # that `fit` repairs on trial, for its warnings
# Rough costs, by which the curves are split into blocks. They change no result.
_SECONDS_PER_VALUE = 2e-7
_WORKING_COPIES = 8  # arrays as large as a block, which a repair holds at once


class CurveCleaner(CurveTransformer):
    """Repair codes, stuck stretches, spikes and bad channels, and keep the rest.

    A code, such as -999, is found by its value. A run of equal readings is stuck if it
    is far longer than those of the training curves. Any other fault must jump by far
    more than they do at about that time, and come back. So rain, a late switch and a
    curve that goes its own smooth way stay as they are.

    The training curves need no labels, and up to 60% of them may have a fault. ``fit``
    warns if it may erase the curves' own events, and if it leaves spikes or codes.

    Parameters
    ----------
    faults : "all" or list of str, default="all"
        The kinds to repair: ``"code"``, ``"stuck"`` (dropouts too), ``"spike"`` (up to
        three readings), ``"stretch"`` (any longer excursion or burst) and
        ``"channel"`` (one that is wrong all along). In front of a detector, pass
        ``["code", "stuck"]``: a spike or a stretch may be the event that you look for.
    codes : "auto" or list of float, default="auto"
        The values that mean "no reading", in any channel. If they are listed, no other
        is guessed. A change takes effect at the next ``fit``.
    sensitivity : float, default=1.0
        A higher one marks more: 2 halves the limits of a jump and of a stuck run. Codes
        are repaired at any sensitivity.
    fill : {"expected", "nan"}, default="expected"
        What replaces a faulty reading. Every other reading comes back bit for bit, and
        gaps stay gaps.
    n_jobs, verbose
        See :class:`~functional_depth.BaseDepth`.

    Notes
    -----
    A curve may have any number of faults. These limits apply:

    - Each channel's range and codes are learnt from at most 2,048 training curves, and
      the limits and the expected curve from at most 256 of those. They are chosen
      without regard to the order of rows. The warnings of ``fit`` rest on at most 128.
    - If faults other than codes cover over half of a channel, it is odd as a whole. It
      is replaced if over half of the channels are normal, and otherwise stays.
    - An excursion stays if it takes 7 steps or more to rise, or if it is over 3
      readings long and lasts to an end of the curve.
    - What over three in ten training curves do at about one time counts as normal.
    - In a channel in which most curves agree exactly, as in rainfall, events stay.
    - Only codes are looked for at a point where fewer than 8 of those 256 curves are
      seen, if that is also under an eighth of those seen at the best-observed point.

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
    # Defaults for subclasses whose constructor does not take these.
    faults: str | Collection[str] = "all"
    codes: str | float | Collection[float] = "auto"

    def __init__(
        self,
        *,
        faults: str | Collection[str] = "all",
        codes: str | float | Collection[float] = "auto",
        sensitivity: float = 1.0,
        fill: str = "expected",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.faults = faults
        self.codes = codes
        self.sensitivity = sensitivity
        self.fill = fill
        self.n_jobs = n_jobs
        self.verbose = verbose

    @all_or_nothing
    def fit(self, X: CurvesLike, y: Any = None) -> Self:
        """Learn what to expect from the curves ``X``, which may be dirty."""
        self._check_parameters()
        curves = self._check_fit_input(X, y, min_curves=2)
        sample = canonical_rows(curves, _MAX_CURVES)
        channels = describe_channels(sample, _check_codes(self.codes), _MAX_CURVES)
        self._model = FaultModel(sample, channels)
        self._warn_of_doubts(canonical_rows(sample, _TRIAL_CURVES))
        return self

    def _check_parameters(self) -> None:
        _check_faults(self.faults)
        _check_codes(self.codes)
        check_number(self.sensitivity, "sensitivity", 0, ends="()")
        check_choice(self.fill, "fill", ("expected", "nan"))
        check_n_jobs(self.n_jobs)

    def _warn_of_doubts(self, X: Floats) -> None:
        """Repair some training curves on trial, and look at each channel's result."""
        wanted = _check_faults(self.faults)
        kinds, chosen = self._find(X)
        repaired = self._repair(X, kinds, chosen)
        # Only the other kinds look like sudden events.
        is_certain = np.isin(kinds, [FaultKind.CODE, FaultKind.STUCK])
        curves = np.where(is_certain, np.nan, with_channels(X))
        changes = np.nan_to_num(repaired - curves)
        names = self._layout.channels
        for c, channel in enumerate(self._model.channels):
            where = f" in channel {quote(names[c])}" if len(names) > 1 else ""
            warn_if_events_are_erased(curves[:, c], changes[:, c], channel, where)
            if FaultKind.CODE in wanted:
                warn_of_codes(with_channels(X)[:, c], channel, where)
            if FaultKind.SPIKE in wanted:
                warn_if_spikes_stay(repaired[:, c], channel, where)

    def locate(self, X: CurvesLike) -> Booleans:
        """Return a mask, shaped like the curves, that is True at faulty readings."""
        return self._in_blocks(self._locate, self._read(X), fill=False)

    def transform(self, X: CurvesLike) -> CurvesLike:
        """Return the curves with their faulty readings replaced."""
        curves = self._read(X)
        cleaned = self._in_blocks(self._clean, curves, fill=np.nan)
        is_emptied = are_empty(cleaned) & ~are_empty(curves)
        if is_emptied.any():
            warn(
                f"Every reading in {name_rows(np.flatnonzero(is_emptied), None)} is a "
                "code or a gap. There is nothing to repair from, so such curves come "
                "back as they are. Drop them."
            )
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

    def _find(self, X: Floats) -> tuple[Array, Booleans]:
        """Return the kind of each reading's fault, and which are to be repaired."""
        kinds = self._model.find(X, float(self.sensitivity))
        return kinds, np.isin(kinds, _check_faults(self.faults))

    def _locate(self, X: Floats) -> Booleans:
        _, chosen = self._find(X)
        return chosen.reshape(X.shape)

    def _clean(self, X: Floats) -> Floats:
        kinds, chosen = self._find(X)
        if self.fill == "nan":
            return np.where(chosen.reshape(X.shape), np.nan, X)
        return self._repair(X, kinds, chosen).reshape(X.shape)

    def _repair(self, X: Floats, kinds: Array, chosen: Booleans) -> Floats:
        """Replace the chosen readings. No repair rests on a fault that is to stay."""
        needs_repair = chosen.any(axis=(1, 2), keepdims=True)
        repaired = self._model.repair(X, (kinds > 0) & needs_repair)
        return np.where(chosen, repaired, with_channels(X))

    def _allows_nan(self) -> bool:
        return True


def _check_faults(faults: Any) -> list[FaultKind]:
    names = [faults] if isinstance(faults, str) else faults
    if not isinstance(names, Collection):
        raise ValueError(
            f"faults must be 'all' or a list such as ['code', 'stuck'], not {faults!r}."
        )
    for name in names:
        check_choice(name, "Each of faults", ["all", *_KINDS])
    return [kind for name, kind in _KINDS.items() if {name, "all"} & set(names)]


def _check_codes(codes: Any) -> Floats | None:
    """Return the codes that are listed, or None if they are to be guessed."""
    if isinstance(codes, str) and codes == "auto":
        return None
    is_list = isinstance(codes, Collection) and not isinstance(codes, str | dict)
    name = "Each of codes, unless that is 'auto',"
    listed = codes if is_list else [codes]
    return np.array([check_number(code, name, -np.inf, ends="()") for code in listed])
