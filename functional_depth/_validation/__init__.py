"""Turn what users pass into clean arrays, or say why that cannot be done."""

from .cells import as_numbers
from .curves import as_curves, check_same_channels, count_channels
from .doubts import warn_if_doubtful, warn_if_sparse
from .frames import CHANNEL_LEVEL, has_channels, is_frame, refuse_if_misread
from .grid import as_clock, as_times, check_grid, is_even, point_weights
from .labels import (
    Layout,
    channel_names,
    check_same_layout,
    clock_of_labels,
    column_labels,
    layout_of,
    own_grid,
    point_labels,
    row_labels,
)
from .parameters import (
    as_generator,
    check_choice,
    check_flag,
    check_integer,
    check_n_jobs,
    check_number,
    share_of,
)
from .ragged import as_separate_curves, is_ragged
from .wording import as_text, clock_texts, quote, quote_some, shorten, warn

__all__ = [
    "CHANNEL_LEVEL",
    "Layout",
    "as_clock",
    "as_curves",
    "as_generator",
    "as_numbers",
    "as_separate_curves",
    "as_text",
    "as_times",
    "channel_names",
    "check_choice",
    "check_flag",
    "check_grid",
    "check_integer",
    "check_n_jobs",
    "check_number",
    "check_same_channels",
    "check_same_layout",
    "clock_of_labels",
    "clock_texts",
    "column_labels",
    "count_channels",
    "has_channels",
    "is_even",
    "is_frame",
    "is_ragged",
    "layout_of",
    "own_grid",
    "point_labels",
    "point_weights",
    "quote",
    "quote_some",
    "refuse_if_misread",
    "row_labels",
    "share_of",
    "shorten",
    "warn",
    "warn_if_doubtful",
    "warn_if_sparse",
]
