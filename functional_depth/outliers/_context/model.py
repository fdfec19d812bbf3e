"""From curves and their context to what is left for a depth to judge, and back."""

import numpy as np
from sklearn.utils import gen_batches

from ..._numerics.channels import with_channels
from ..._numerics.training_curves import TrainingCurves
from ..._scheduling import run_tasks
from ..._typing import Array, Floats, Integers
from ..._validation import Description, Layout, quote, quote_some, warn
from .._explain import Explanation
from .design import Design
from .response import Response, Standardised
from .sample import learn_variables
from .sources import Source, find_sources, spans_a_year
from .variables import MAX_CATEGORIES, Category

_BLOCK_ROWS = 512  # handled at a time, to bound memory: it changes no result
_SECONDS_PER_VALUE = 3e-8
_LABELS_NAMED = 10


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
        self._sources = [source for source in sources if _is_usable(source, described)]
        self._responses: dict[int, Response] = {}  # by their place in `_channels`
        self._held_out: dict[int, Standardised] = {}
        judged, values = self._read(described)
        if not values:
            return _as_curves(judged)

        variables, rows = learn_variables(self._sources, values, described.values)
        self._design = Design(variables)
        self._warn_of_unknown(values)
        context = self._design.encode([x[rows] for x in values])
        for channel in range(len(self._channels)):
            response = Response()
            held_out = response.fit(judged[rows, channel], context, self._design)
            if held_out is not None:
                self._responses[channel] = response
                self._held_out[channel] = held_out
        if self._responses:
            left = self._as_new(judged, values, n_jobs)
            self._remember(left.curves, rows)
            self._leave_out(left, self._places)
        return _as_curves(judged)

    def _remember(self, as_new: Floats, rows: Integers) -> None:
        """Know training curves by what is left, which tells their context too."""
        self._training = TrainingCurves.of(as_new)
        groups = self._training.index.groups
        places = np.full(len(groups), -1)
        learnt, firsts = np.unique(groups[rows], return_index=True)
        places[learnt] = firsts
        self._places = places[groups]  # of each training curve in `_held_out`, or -1

    def _leave_out(self, left: Standardised, places: Integers) -> None:
        rows = np.flatnonzero(places >= 0)
        for channel, held_out in self._held_out.items():
            left.curves[rows, channel] = held_out.curves[places[rows]]
            left.log_spreads[rows, channel] = held_out.log_spreads[places[rows]]

    def transform(self, described: Description, n_jobs: int | None) -> Floats:
        """Return what is left of curves."""
        judged, values = self._read(described)
        self._warn_of_unknown(values)
        if self._responses:
            self._standardise(judged, values, n_jobs)
        return _as_curves(judged)

    def _read(self, described: Description) -> tuple[Floats, list[Array]]:
        """Return a copy of the channels that are judged, and each source's values."""
        judged = with_channels(described.values).take(self._channels, axis=1)
        return judged, [source.read(described) for source in self._sources]

    def _standardise(
        self, judged: Floats, values: list[Array], n_jobs: int | None
    ) -> Standardised:
        """Do as `_as_new` does, but leave each training curve out of its own result."""
        left = self._as_new(judged, values, n_jobs)
        rows = self._training.find(left.curves)
        self._leave_out(left, np.where(rows < 0, -1, self._places[rows]))
        return left

    def _as_new(
        self, judged: Floats, values: list[Array], n_jobs: int | None
    ) -> Standardised:
        """Standardise curves in place."""
        log_spreads = np.zeros((*judged.shape[:2], 2))

        def standardise(rows: slice) -> None:
            context = self._design.encode([x[rows] for x in values])
            for c, response in self._responses.items():
                left = response.standardise(judged[rows, c], context)
                judged[rows, c], log_spreads[rows, c] = left

        blocks = list(gen_batches(len(judged), _BLOCK_ROWS))
        seconds = _SECONDS_PER_VALUE * judged.size
        run_tasks(
            standardise, blocks, seconds=seconds, n_jobs=n_jobs, shares_memory=True
        )
        return Standardised(judged, log_spreads)

    def _warn_of_unknown(self, values: list[Array]) -> None:
        for v, (source, labels) in enumerate(zip(self._sources, values, strict=True)):
            variable = self._design.variables[v]
            if isinstance(variable, Category) and (new := variable.unknown(labels)):
                is_full = len(variable.labels) == MAX_CATEGORIES
                known = (
                    f"only the {MAX_CATEGORIES} commonest values in fit are learnt"
                    if is_full
                    else "a value is learnt only from two training curves or more"
                )
                warn(
                    f"The context {quote(source.name)} is not used where it is "
                    f"{quote_some(new, _LABELS_NAMED)}, as {known}. Such curves are "
                    "judged by the rest of their context. Fit to more of them, or "
                    "check the spelling."
                )

    def layout(self, given: Layout) -> Layout:
        """Return the layout of what is left. Channels keep their names or numbers."""
        if len(self._channels) == given.n_channels:
            return given
        names = given.channel_names or range(given.n_channels)
        kept = tuple(str(names[c]) for c in self._channels)
        return given._replace(n_channels=len(kept), channel_names=kept)

    def restore(self, why: Explanation, described: Description) -> Explanation:
        """Turn an explanation of what is left into one of the user's curves."""
        curves = with_channels(described.values)
        expected = curves.copy()
        expected[:, self._channels] = why.expected
        if self._responses:
            judged, values = self._read(described)
            left = self._standardise(judged, values, n_jobs=1)
            for rows in gen_batches(len(curves), _BLOCK_ROWS):
                context = self._design.encode([x[rows] for x in values])
                for c, response in self._responses.items():
                    own = Standardised(*(field[rows, c] for field in left))
                    at = rows, self._channels[c]
                    expected[at] = response.restore(
                        expected[at], own, curves[at], context
                    )
        gaps = np.isnan(curves)
        departure = np.zeros(curves.shape)
        departure[:, self._channels] = why.departure
        departure[gaps] = np.nan
        region = np.zeros(curves.shape, bool)
        region[:, self._channels] = why.region
        channel = self._channels[why.channel]
        return Explanation(why.reason, channel, expected, departure, region & ~gaps)


def _as_curves(judged: Floats) -> Floats:
    return judged[:, 0] if judged.shape[1] == 1 else judged


def _is_usable(source: Source, described: Description) -> bool:
    if source.is_calendar and source.name == "season" and not spans_a_year(described):
        warn(
            "The context 'season' is not used, as the curves span less than a year. "
            "Until a season comes again, it cannot be told from a drift. Fit to a year "
            "or more, or leave 'season' out."
        )
        return False
    values = source.read(described)
    is_missing = (
        values == np.array(None) if values.dtype == object else np.isnan(values)
    )
    if is_missing.all():
        warn(
            f"The context {quote(source.name)} is not used, as it is missing in every "
            "curve. Check how it was joined to the curves, or leave it out."
        )
    return not is_missing.all()
