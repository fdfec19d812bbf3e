"""From curves and their context to what is left for a depth to judge, and back."""

import numpy as np
from sklearn.utils import gen_batches

from ..._faults.reasons import Explanation
from ..._numerics.channels import with_channels
from ..._numerics.training_curves import TrainingCurves
from ..._scheduling import run_tasks
from ..._typing import Array, Floats, Integers
from ..._validation import Description, Layout
from .design import Design
from .explaining import anchor, in_all_channels
from .notices import is_usable, warn_of_strangers
from .response import Response
from .sample import learn_variables
from .sources import SEASON, TREND, find_sources

_BLOCK_ROWS = 512  # handled at a time, to bound memory: it changes no result
_SECONDS_PER_VALUE = 3e-8


class ContextModel:
    """Takes the effects of the context out of each channel that is no context itself.

    A channel of which the context says nothing is passed on as it is.
    """

    def fit_transform(
        self, names: list[str | int], described: Description, n_jobs: int | None
    ) -> Floats:
        """Learn from curves, and return what is left of each without itself."""
        sources = find_sources(names, described)
        taken = [source.channel for source in sources if source.channel is not None]
        self._channels = np.setdiff1d(np.arange(described.layout.n_channels), taken)
        self._sources = [source for source in sources if is_usable(source, described)]
        if SEASON in self._sources:
            self._sources.append(TREND)
        self._responses: dict[int, Response] = {}  # by their place in `_channels`
        self._held_out: dict[int, Floats] = {}
        judged, values = self._read(described)
        if not values:
            return _as_curves(judged)

        variables, rows = learn_variables(self._sources, values, described.values)
        self._design = Design(variables, len(rows))
        self._warn_of_unknown(values)
        context = self._design.encode([x[rows] for x in values])
        for channel in range(len(self._channels)):
            response = Response()
            held_out = response.fit(judged[rows, channel], context, self._design)
            if held_out is not None:
                self._responses[channel] = response
                self._held_out[channel] = held_out
        if self._responses:
            self._standardise(judged, values, n_jobs)
            self._remember(judged, rows)
            self._leave_out(judged, self._places)
        return _as_curves(judged)

    def _remember(self, as_new: Floats, rows: Integers) -> None:
        """Know training curves by what is left, which tells their context too."""
        self._training = TrainingCurves.of(as_new)
        groups = self._training.index.groups
        places = np.full(len(groups), -1)
        learnt, firsts = np.unique(groups[rows], return_index=True)
        places[learnt] = firsts
        self._places = places[groups]  # of each training curve in `_held_out`, or -1

    def _leave_out(self, left: Floats, places: Integers) -> None:
        rows = np.flatnonzero(places >= 0)
        for channel, held_out in self._held_out.items():
            left[rows, channel] = held_out[places[rows]]

    def transform(self, described: Description, n_jobs: int | None) -> Floats:
        """Return what is left of curves."""
        judged, values = self._read(described)
        self._warn_of_unknown(values)
        if self._responses:
            self._standardise(judged, values, n_jobs)
            rows = self._training.find(judged)
            self._leave_out(judged, np.where(rows < 0, -1, self._places[rows]))
        return _as_curves(judged)

    def _read(self, described: Description) -> tuple[Floats, list[Array]]:
        """Return a copy of the channels that are judged, and each source's values."""
        judged = with_channels(described.values).take(self._channels, axis=1)
        return judged, [source.read(described) for source in self._sources]

    def _standardise(
        self, judged: Floats, values: list[Array], n_jobs: int | None
    ) -> None:
        """Standardise curves in place, as if all were new."""

        def standardise(rows: slice) -> None:
            context = self._design.encode([x[rows] for x in values])
            for c, response in self._responses.items():
                judged[rows, c] = response.standardise(judged[rows, c], context)

        blocks = list(gen_batches(len(judged), _BLOCK_ROWS))
        seconds = _SECONDS_PER_VALUE * judged.size
        run_tasks(
            standardise, blocks, seconds=seconds, n_jobs=n_jobs, shares_memory=True
        )

    def _warn_of_unknown(self, values: list[Array]) -> None:
        for v, source in enumerate(self._sources):
            warn_of_strangers(source, self._design.variables[v], values[v])

    def layout(self, given: Layout) -> Layout:
        """Return the layout of what is left. Channels keep their names or numbers."""
        if len(self._channels) == given.n_channels:
            return given
        kept = tuple(str(given.channels[c]) for c in self._channels)
        return given._replace(n_channels=len(kept), channel_names=kept)

    def restore(
        self, why: Explanation, left: Floats, described: Description
    ) -> Explanation:
        """Turn an explanation of what is ``left`` into one of the user's curves."""
        judged, values = self._read(described)
        left = with_channels(left)
        for c, response in self._responses.items():
            anchor(why, left, c, response)
        as_expected = (why.expected == left) & ~np.isnan(judged)
        for rows in gen_batches(len(judged), _BLOCK_ROWS) if self._responses else ():
            context = self._design.encode([x[rows] for x in values])
            for c, response in self._responses.items():
                at = rows, c
                why.expected[at] = response.restore(
                    why.expected[at], judged[at], context
                )
        why.expected[as_expected] = judged[as_expected]  # to the last bit
        return in_all_channels(why, self._channels, with_channels(described.values))


def _as_curves(judged: Floats) -> Floats:
    return judged[:, 0] if judged.shape[1] == 1 else judged
