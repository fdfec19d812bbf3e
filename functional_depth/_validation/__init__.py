"""Turn what users pass into valid arrays, or say why that cannot be done.

`description` reads any container once, into a `Description`. It relies on:

- `frames` for pandas and polars, with `misread` to explain a refusal;
- `dimensions` for xarray;
- `separate` for lists and dicts of curves;
- `cells`, `grid` and `text` to convert values and labels.

`layout` is the part of a description that an estimator keeps, to compare later input
with. `layout_warnings` and `headers` warn of input that is usable, but probably not
laid out as the user thinks. `parameters` checks scalars, and `wording` writes messages.
"""

from .cells import TO_INDEX, as_numbers
from .description import Description, describe
from .dimensions import is_dataset, is_xarray, variables_as_frame
from .frames import CHANNEL_LEVEL, has_channels, is_frame
from .grid import (
    are_times_of_day,
    as_clock,
    as_times,
    check_grid,
    clock_of,
    is_even,
    is_ordered,
    point_weights,
    wraps_around,
)
from .layout import (
    Layout,
    check_same_channels,
    check_same_layout,
    count_channels,
    series_hint,
)
from .layout_warnings import warn_if_reordered, warn_if_sparse, warn_of_layout_mistakes
from .misread import refuse_if_misread
from .parameters import (
    as_generator,
    check_choice,
    check_flag,
    check_integer,
    check_n_jobs,
    check_number,
    is_integer,
    share_of,
)
from .separate import Curve, as_separate_curves, in_one_order, is_ragged, unpack
from .text import resembles_clock
from .wording import as_text, clock_texts, name_rows, quote, quote_some, shorten, warn

__all__ = [
    "CHANNEL_LEVEL",
    "TO_INDEX",
    "Curve",
    "Description",
    "Layout",
    "are_times_of_day",
    "as_clock",
    "as_generator",
    "as_numbers",
    "as_separate_curves",
    "as_text",
    "as_times",
    "check_choice",
    "check_flag",
    "check_grid",
    "check_integer",
    "check_n_jobs",
    "check_number",
    "check_same_channels",
    "check_same_layout",
    "clock_of",
    "clock_texts",
    "count_channels",
    "describe",
    "has_channels",
    "in_one_order",
    "is_dataset",
    "is_even",
    "is_frame",
    "is_integer",
    "is_ordered",
    "is_ragged",
    "is_xarray",
    "name_rows",
    "point_weights",
    "quote",
    "quote_some",
    "refuse_if_misread",
    "resembles_clock",
    "series_hint",
    "share_of",
    "shorten",
    "unpack",
    "variables_as_frame",
    "warn",
    "warn_if_reordered",
    "warn_if_sparse",
    "warn_of_layout_mistakes",
    "wraps_around",
]
