"""Find the values of a context: in a frame's index, the calendar or a channel."""

import datetime
from typing import Any, Literal, NamedTuple

import numpy as np

from ..._typing import Array
from ..._validation import Description, is_integer, is_numbered, quote, quote_some

Kind = Literal["category", "number", "cycle", "trend", "channel"]

CALENDAR = "weekday", "season", "hour"
_WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
_NUMBERS = "integer", "floating", "mixed-integer-float", "decimal"  # as pandas infers
_WEEKS_OF_A_YEAR = 51  # from the first of 52 weekly curves to the last
_NAMES_LISTED = 20
_NO_INDEX = (
    "X has no index. If an earlier step of a pipeline has dropped it, call "
    "set_output(transform='pandas') on the pipeline."
)


class Source(NamedTuple):
    """Where the values of one name are, and of what kind they are."""

    name: str | int
    kind: Kind
    channel: int | None = None
    is_calendar: bool = False

    def read(self, described: Description) -> Array:
        """Return a label, a number, a share of a cycle or a channel for each curve."""
        if self.channel is not None:
            return np.asarray(described.values[:, self.channel])
        if self.is_calendar:
            dates = _dates(described.rows)
            if dates is None:
                raise _not_found(self.name, described)
            return _calendar(dates, self.name)
        if self.name not in _level_names(described.rows):
            raise _not_found(self.name, described)
        level = described.rows.get_level_values(self.name)
        if self.kind == "category":
            labels = np.array(level.astype(object))
            labels[level.isna()] = None
            return labels
        numbers = _numbers(level.astype(object) if _is_categorical(level) else level)
        if numbers is None:
            raise ValueError(
                f"The context {quote(self.name)} held numbers in fit, but here it "
                f"holds {quote_some(level.unique())}. Convert it with pd.to_numeric."
            )
        return numbers


SEASON = Source("season", "cycle", is_calendar=True)
TREND = Source("trend", "trend", is_calendar=True)  # it comes with the season


def check_context(context: Any) -> list[str | int]:
    """Return the names in a ``context`` argument."""
    if context is None:
        return []
    names = list(context) if isinstance(context, list | tuple) else [context]
    if not all(isinstance(name, str) or is_integer(name) for name in names):
        raise ValueError(
            "context must be a name, a channel's number or a list of these, not "
            f"{quote(context)}. The values travel in X: put them in a frame's index, "
            "as in X.set_index('product'), and pass context='product'."
        )
    return names


def find_sources(names: list[str | int], described: Description) -> list[Source]:
    sources = list(dict.fromkeys(_find(name, described) for name in names))
    channels = {source.channel for source in sources} - {None}
    if len(channels) == described.layout.n_channels:
        raise ValueError(
            "Every channel of X is context, so none is left to judge. Leave one out."
        )
    return sources


def spans_a_year(described: Description) -> bool:
    """Tell whether the dates are enough to tell the season from a drift."""
    dates = _dates(described.rows)
    return bool(dates.max() - dates.min() >= np.timedelta64(_WEEKS_OF_A_YEAR, "W"))


def _find(name: str | int, described: Description) -> Source:
    """Take a name as a level of the index, else as a channel, else as the calendar."""
    if name in _level_names(described.rows):
        level = described.rows.get_level_values(name)
        is_number = not _is_categorical(level) and _numbers(level) is not None
        return Source(name, "number" if is_number else "category")
    layout = described.layout
    if layout.n_channels > 1:
        channels = layout.channels
        if str(name) in channels:
            return Source(str(name), "channel", layout.channel_names.index(str(name)))
        if not isinstance(name, str) and -len(channels) <= name < len(channels):
            return Source(channels[name], "channel", int(name) % len(channels))
    if name in CALENDAR and _dates(described.rows) is not None:
        kind: Kind = "category" if name == "weekday" else "cycle"
        return Source(name, kind, is_calendar=True)
    raise _not_found(name, described)


def _not_found(name: str | int, described: Description) -> ValueError:
    rows, layout = described.rows, described.layout
    names = _level_names(rows)
    if layout.n_channels > 1:
        names += layout.channels
    if _dates(rows) is not None:
        names += CALENDAR
    cause = "needs dates, and X has none" if name in CALENDAR else "is not in X"
    message = f"The context {quote(name)} {cause}."
    if names:
        message += f" The names there are {quote_some(names, _NAMES_LISTED)}."
    if name in layout.labels:
        remedy = f"It is a column: move it with X.set_index({name!r}, append=True)."
    elif is_numbered(rows):
        remedy = f"Context is a level of a pandas index, or a channel. {_NO_INDEX}"
    elif name in CALENDAR:
        remedy = "Put them in the index, and convert text with pd.to_datetime."
    else:
        remedy = (
            "Name a level of the index, with X.rename_axis, or a channel. To take one "
            "curve with these names, use X.iloc[[0]]."
        )
    return ValueError(f"{message} {remedy}")


def _level_names(rows: Any) -> list[Any]:
    return [name for name in getattr(rows, "names", ()) if name is not None]


def _is_categorical(level: Any) -> bool:
    return hasattr(level, "categories")


def _numbers(level: Any) -> Array | None:
    """Return floats with NaN where one is missing, or None if these are no numbers."""
    present = level[~level.isna()]
    dates = _as_dates(present)
    if dates is not None:
        present = dates - np.datetime64(0, "s")
    if present.inferred_type.startswith("timedelta"):
        present = present.infer_objects().total_seconds()
    if len(present) and present.inferred_type not in _NUMBERS:
        return None
    numbers = np.full(len(level), np.nan)
    numbers[~level.isna()] = present.to_numpy(float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _dates(rows: Any) -> Any:
    """Return the first level of the index that holds dates, or None."""
    if rows is None:
        return None
    import pandas as pd

    index = rows if isinstance(rows, pd.Index) else pd.Index(list(rows))
    levels = (_as_dates(index.get_level_values(k)) for k in range(index.nlevels))
    return next((dates for dates in levels if dates is not None), None)


def _as_dates(level: Any) -> Any:
    """Return dates as the clock on the wall shows them, or None if these are none."""
    import pandas as pd

    if isinstance(level, pd.PeriodIndex):
        return level.to_timestamp()
    if isinstance(level, pd.DatetimeIndex):
        return level.tz_localize(None)
    present = level.dropna()
    if not len(present) or not all(isinstance(x, datetime.date) for x in present):
        return None
    return pd.DatetimeIndex([pd.Timestamp(x).tz_localize(None) for x in level])


def _calendar(dates: Any, name: str | int) -> Array:
    if name == "weekday":
        days = np.nan_to_num(dates.day_of_week, nan=len(_WEEKDAYS)).astype(int)
        return np.asarray(np.array([*_WEEKDAYS, None])[days])
    if name == TREND.name:
        return np.asarray((dates - np.datetime64(0, "s")).total_seconds())
    if name == "season":
        return np.asarray((dates.day_of_year - 1) / (365 + dates.is_leap_year), float)
    return np.asarray((dates - dates.normalize()) / np.timedelta64(1, "D"), float)
