"""Displays of curves, which have one panel for each channel."""

from typing import Any

import numpy as np

from .._numerics.channels import ChannelScale, with_channels
from .._numerics.robust import column_medians
from .._typing import Floats, Integers
from . import _drawing as draw
from ._inputs import Curves

MAX_PANELS = 6
MAX_FLAGGED = 200


class CurveDisplay(draw.Display):
    """Sets ``axes_`` and ``channels_`` too: the panels, and the channel in each."""

    curves: Curves

    def _panels(
        self, ax: Any, rows: Integers, blamed: Integers | None = None
    ) -> list[tuple[Any, int, Floats]]:
        """Return the axes, the channel and the x coordinates of each panel.

        Of many channels, those most often blamed are shown, and then those in which
        these rows, and the farthest of all curves, are farthest out.
        """
        names = self.curves.channels
        self.channels_ = np.sort(self._rank_channels(rows, blamed)[:MAX_PANELS])
        count = len(self.channels_)
        if ax is None:
            ax = draw.new_axes((8, 4.5 if count == 1 else 1 + 2 * min(count, 4.5)))
        self.axes_ = draw.split(ax, (count, 1), count, "channel shown", share_x=True)
        panels = []
        for panel, channel in zip(self.axes_, self.channels_, strict=True):
            self._use(panel)
            panels.append((panel, channel, draw.positions(panel, self.curves)))
            if len(names) > 1:
                panel.set_ylabel(names[channel], parse_math=False)
            if panel is not self.axes_[-1] and np.ndim(ax) == 0:
                panel.set_xlabel("")
                panel.tick_params(labelbottom=False)
                panel.xaxis.get_offset_text().set_visible(False)
        self.ax_ = self.axes_[0]
        return panels

    def _rank_channels(self, rows: Integers, blamed: Integers | None) -> Integers:
        values, n_channels = self.curves.values, len(self.curves.channels)
        if n_channels <= MAX_PANELS:
            return np.arange(n_channels)
        scaled = ChannelScale(values).apply(values)
        sizes = np.abs(np.nan_to_num(scaled - column_medians(scaled))).mean(axis=2)
        reach = sizes[rows].sum(axis=0) / max(1, len(rows)) + sizes.max(axis=0)
        counts = np.bincount([] if blamed is None else blamed, minlength=n_channels)
        return np.lexsort([-reach, -counts])

    def _values(self, channel: int) -> Floats:
        return with_channels(self.curves.values)[:, channel]

    def _name(self, ax: Any, x: Floats, channel: int, rows: Any, colors: Any) -> None:
        names = [self.curves.labels[i] for i in rows]
        draw.name_curves(ax, x, self._values(channel)[rows], names, colors)


def part(array: Any, channel: int, has_channels: bool) -> Any:
    """Return one channel of an array that ends in the shape of one curve."""
    return np.asarray(array)[..., channel, :] if has_channels else array


def worst_first(decisions: Floats) -> Integers:
    """Return the rows to draw as flagged."""
    return np.argsort(decisions)[: min((decisions < 0).sum(), MAX_FLAGGED)]
