"""Turn what users pass into valid arrays, or say why that cannot be done.

`description` reads any container once, into a `Description`. It relies on:

- `frames` for pandas and polars, with `exports` and `misread` to explain a refusal;
- `dimensions` for xarray;
- `containers` and `separate` for lists and dicts, and `names` for the curves' names;
- `cells`, `grid` and `text` to convert values and labels.

`layout` is the part of a description that an estimator keeps, to compare later input
with. `layout_warnings` and `headers` warn of input that is usable, but probably not
laid out as the user thinks. `parameters` checks scalars, and `wording` writes messages.
"""

from .cells import TO_INDEX, as_numbers, is_numbered
from .containers import (
    NamedCurves,
    is_ragged,
    shared_clock,
    unpack,
    without_coordinates,
)
from .description import Description, describe
from .dimensions import is_dataset, is_xarray, variables_as_frame
from .exports import added_by_export, names_a_run
from .frames import CHANNEL_LEVEL, has_channels, is_frame
from .grid import (
    are_times_of_day,
    as_clock,
    as_times,
    check_grid,
    clock_of,
    grid_of,
    is_even,
    is_ordered,
    past_midnight,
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
from .misread import explaining_misread, refuse_if_misread
from .names import as_index, labelled_names, names_of, require_pandas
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
from .separate import Curve, as_separate_curves, in_one_order
from .text import resembles_clock
from .wording import (
    as_text,
    clock_texts,
    name_rows,
    quietly,
    quote,
    quote_some,
    shorten,
    warn,
)

__all__ = [
    "CHANNEL_LEVEL",
    "TO_INDEX",
    "Curve",
    "Description",
    "Layout",
    "NamedCurves",
    "added_by_export",
    "are_times_of_day",
    "as_clock",
    "as_generator",
    "as_index",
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
    "explaining_misread",
    "grid_of",
    "has_channels",
    "in_one_order",
    "is_dataset",
    "is_even",
    "is_frame",
    "is_integer",
    "is_numbered",
    "is_ordered",
    "is_ragged",
    "is_xarray",
    "labelled_names",
    "name_rows",
    "names_a_run",
    "names_of",
    "past_midnight",
    "point_weights",
    "quietly",
    "quote",
    "quote_some",
    "refuse_if_misread",
    "require_pandas",
    "resembles_clock",
    "series_hint",
    "share_of",
    "shared_clock",
    "shorten",
    "unpack",
    "variables_as_frame",
    "warn",
    "warn_if_reordered",
    "warn_if_sparse",
    "warn_of_layout_mistakes",
    "without_coordinates",
    "wraps_around",
]
