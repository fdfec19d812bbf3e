"""Displays of curves, which have one panel for each channel."""

from typing import Any

import numpy as np

from .._numerics.channels import ChannelScale, with_channels
from .._numerics.robust import column_medians
from .._typing import Floats, Integers
from . import _drawing as draw
from ._inputs import Curves


class CurveDisplay(draw.Display):
    """A display of ``curves``, with a panel for each channel that is shown.

    Drawing sets ``axes_`` and ``channels_`` too: the panels, and the channel in each.
    """

    curves: Curves

    def _make_panels(
        self, ax: Any, rows: Integers, odd_channels: Integers | None = None
    ) -> list[tuple[Any, int, Floats]]:
        """Return the axes, the channel and the x coordinates of each panel.

        ``rows`` and ``odd_channels`` choose among many channels: see `_rank_channels`.
        """
        names = self.curves.channels
        ranked = self._rank_channels(rows, odd_channels)
        self.channels_ = np.sort(ranked[: draw.MAX_PANELS])
        count = len(self.channels_)
        if ax is None:
            height = 4.5 if count == 1 else min(1 + 2 * count, 10)
            ax = draw.new_axes((8, height))
        shares_x = np.ndim(ax) == 0  # the panels are then made here, in a column
        self.axes_ = draw.split_axes(
            ax, (count, 1), count, "channel shown", share_x=True
        )
        panels = []
        for panel, channel in zip(self.axes_, self.channels_, strict=True):
            self._use_axes(panel)
            x = draw.set_x_axis(panel, self.curves)
            if len(names) > 1:
                panel.set_ylabel(names[channel], parse_math=False)
            if shares_x and panel is not self.axes_[-1]:
                _hide_x_labels(panel)
            panels.append((panel, channel, x))
        self.ax_ = self.axes_[0]
        return panels

    def _rank_channels(self, rows: Integers, odd_channels: Integers | None) -> Integers:
        """Return the channels, with those first that most deserve a panel.

        Those lead that occur most often in ``odd_channels``. Ties go by the distance
        from the median curve: its mean over ``rows``, plus its maximum over all curves.
        """
        n_channels = len(self.curves.channels)
        if n_channels <= draw.MAX_PANELS:
            return np.arange(n_channels)
        scaled = ChannelScale(self.curves.values).apply(self.curves.values)
        deviations = np.nan_to_num(scaled - column_medians(scaled))
        distances = np.abs(deviations).mean(axis=2)  # (n_curves, n_channels)
        mean_of_rows = distances[rows].sum(axis=0) / max(1, len(rows))
        outlyingness = mean_of_rows + distances.max(axis=0)
        if odd_channels is None:
            odd_channels = np.arange(0)
        counts = np.bincount(odd_channels, minlength=n_channels)
        return np.lexsort([-outlyingness, -counts])

    def _values(self, channel: int) -> Floats:
        """Return one channel of the curves, of shape (n_curves, n_points)."""
        return with_channels(self.curves.values)[:, channel]

    def _in_channel(self, array: Any, channel: int) -> Any:
        """Return one channel of an array that ends in the shape of one curve."""
        if self.curves.values.ndim == 2:
            return array
        return np.asarray(array)[..., channel, :]

    def _name_curves(
        self, ax: Any, x: Floats, channel: int, rows: Any, colors: Any
    ) -> None:
        names = [self.curves.labels[i] for i in rows]
        draw.name_curves(ax, x, self._values(channel)[rows], names, colors)


def _hide_x_labels(ax: Any) -> None:
    ax.set_xlabel("")
    ax.tick_params(labelbottom=False)
    ax.xaxis.get_offset_text().set_visible(False)
