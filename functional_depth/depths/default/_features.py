"""All views of a sample, with the scales that they learn from it."""

from collections.abc import Iterator

import numpy as np

from ..._numerics.channels import ChannelScale, side_by_side, with_channels
from ..._numerics.robust import column_medians, divide, exact_unit
from ..._numerics.rows import IndexedCurves
from ..._sample import GapFiller, MovingEdges
from ..._typing import Booleans, Floats
from ._constants import N_FOLDS
from ._correlation import CorrelationView
from ._views import (
    FeatureScale,
    LevelView,
    LocalView,
    MultiscaleChanges,
    ShapeView,
    SlopeView,
    TextureView,
    View,
    ViewInput,
)


class FeatureExtractor:
    """Turns curves, which may have gaps, into their features under each view.

    With ``forgive_edges``, an edge that moves in the reference is seen at its usual
    time. A classifier does without, as that time may be what tells classes apart.

    Attributes
    ----------
    views : dict
        By name.
    usual : ndarray of shape (n_curves,)
        The reference curves that set scales: of copies, the first alone.
    varying : ndarray of shape (n_channels,)
        The channels in which the reference varies.
    """

    def __init__(
        self, sample: IndexedCurves, grid: Floats | None, *, forgive_edges: bool
    ) -> None:
        reference = sample.curves
        self.usual = np.zeros(len(reference), bool)
        self.usual[sample.row_index.setting_the_scale()] = True
        self._seen = _seen(reference).mean(axis=0)
        self._filler, self._edges = GapFiller(reference), MovingEdges.none()
        filled = self._filler.fill(reference)
        if forgive_edges:
            self._edges = MovingEdges.of(filled[self.usual])
        if self._edges:  # gaps are then filled from curves that keep time
            reference = self.on_time(reference)
            self._filler = GapFiller(reference)
            filled = self._filler.fill(reference)
        self._channels = ChannelScale(filled[self.usual])
        self._unit = exact_unit(self._channels.apply(filled[self.usual]))
        self.varying = self._channels.varying
        holed, filled = self._in_units(reference, filled)
        self._folds = _folds(filled, self.usual)

        usual = filled[self.usual]
        self._changes = MultiscaleChanges(usual)
        self.views: dict[str, View] = {
            "level": LevelView(usual, grid),
            "slope": SlopeView(usual, grid),
            "shape": ShapeView(usual, grid),
            "texture": TextureView(usual, self._changes),
            "local": LocalView(usual, self._changes),
        }
        batch = ViewInput(filled, holed, self._changes.of(filled))
        self._measured = [view.measure(batch) for view in self.views.values()]
        if self.varying.sum() > 1:
            self.views["correlation"] = view = CorrelationView(
                holed, filled, self._folds
            )
            self._measured.append(view.held_out)
        self._scales = [
            view.learn_scale(measured[self.usual])
            for view, measured in zip(self.views.values(), self._measured, strict=True)
        ]
        self.reference = list(map(_scaled, self._scales, self._measured))

    def _in_units(self, X: Floats, filled: Floats) -> tuple[Floats, Floats]:
        """Return the curves on one scale: with their gaps, and with those filled."""
        curves = with_channels(divide(self._channels.apply(filled), self._unit))
        if filled is X:
            return curves, curves
        return np.where(with_channels(self._filler.gaps(X)), np.nan, curves), curves

    def features(self, X: Floats) -> Iterator[Floats]:
        X = self.on_time(X)
        holed, filled = self._in_units(X, self._filler.fill(X))
        batch = ViewInput(filled, holed, self._changes.of(filled))
        for view, scale in zip(self.views.values(), self._scales, strict=True):
            yield _scaled(scale, view.measure(batch))

    def on_time(self, X: Floats) -> Floats:
        return self._edges.on_time(X)

    def shares_seen(self, X: Floats) -> Floats:
        """Return how much of each part is seen, as a share of the usual: 1 at most."""
        shares = divide(_seen(X), self._seen).clip(max=1)
        return shares if X.ndim == 2 else np.column_stack([shares, shares.mean(axis=1)])

    def held_out(self, k: int) -> Iterator[tuple[Booleans, Floats]]:
        """Yield folds, and the reference's k-th view on a scale learnt without each."""
        view, measured = list(self.views.values())[k], self._measured[k]
        if self._scales[k] is None:
            yield np.ones(len(measured), bool), measured
            return
        for fold, rest in self._folds:
            yield fold, _scaled(view.learn_scale(measured[rest]), measured)

    def forget_folds(self) -> None:
        """Drop what only `held_out` needs, to keep pickles small."""
        self._measured, self._folds = [], []


def _seen(X: Floats) -> Floats:
    return np.asarray(1 - np.isnan(with_channels(X)).mean(axis=2))


def _scaled(scale: FeatureScale | None, measured: Floats) -> Floats:
    return measured if scale is None else scale.apply(measured)


def _folds(X: Floats, usual: Booleans) -> list[tuple[Booleans, Booleans]]:
    """Return each fold, and the usual curves outside it.

    Curves are dealt out from the centre outwards. So folds are alike, and depend on
    neither the order of the rows nor the direction of an axis.
    """
    outwards = np.sqrt(side_by_side(np.abs(X - column_medians(X)))).mean(axis=1)
    labels = np.empty(len(X), int)
    labels[np.argsort(outwards, kind="stable")] = np.arange(len(X)) % N_FOLDS
    folds = [labels == k for k in range(min(N_FOLDS, len(X)))]
    return [(f, usual & ~f if (usual & ~f).any() else usual) for f in folds]
