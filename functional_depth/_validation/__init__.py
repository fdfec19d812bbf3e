"""Turn what users pass into clean arrays, or say why that cannot be done."""

from .curves import as_curves, as_numbers
from .grid import as_clock, check_grid, is_even, point_weights
from .labels import check_same_layout, column_labels, layout_of, own_grid, row_labels
from .parameters import (
    as_generator,
    check_choice,
    check_integer,
    check_number,
    share_of,
)
from .ragged import as_separate_curves, is_ragged

__all__ = [
    "as_clock",
    "as_curves",
    "as_generator",
    "as_numbers",
    "as_separate_curves",
    "check_choice",
    "check_grid",
    "check_integer",
    "check_number",
    "check_same_layout",
    "column_labels",
    "is_even",
    "is_ragged",
    "layout_of",
    "own_grid",
    "point_weights",
    "row_labels",
    "share_of",
]
