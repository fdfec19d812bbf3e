"""The names of curves, and the labels that the frame of a single curve may carry."""

from typing import Any

from .._typing import CurvesLike
from .containers import is_list, unpack
from .dimensions import coordinate, is_xarray, order_dimensions


def names_of(X: CurvesLike) -> Any:
    """Return the curves' names in any container, or None, without reading them."""
    return _names_of_unpacked(*unpack(X))


def _names_of_unpacked(X: CurvesLike, names: Any) -> Any:
    if isinstance(X, tuple) and hasattr(X, "rows"):  # a description, from a monitor
        return X.rows
    if hasattr(X, "iloc"):
        return X.index
    if is_xarray(X) and X.ndim > 1:
        return coordinate(X, order_dimensions(X)[0])
    samples = getattr(X, "sample_names", None)  # an FDataGrid's
    return names if samples is None or None in samples else samples


def label_columns(curve: Any) -> dict[Any, str | None]:
    """Return a pandas frame's categorical columns of text that have a single value."""
    if not hasattr(curve, "iloc") or curve.ndim < 2:
        return {}
    labels = {}
    for j, dtype in enumerate(curve.dtypes):
        categories = getattr(dtype, "categories", None)
        if categories is not None and categories.inferred_type in ("string", "empty"):
            values = curve.iloc[:, j].array
            codes = set(values.codes.tolist()) - {-1}
            if len(codes) < 2:
                labels[curve.columns[j]] = categories[codes.pop()] if codes else None
    return labels


def labelled_names(X: CurvesLike) -> Any:
    """Return `names_of`, with a level of a pandas index for each label column."""
    curves, keys = unpack(X)
    names = _names_of_unpacked(curves, keys)
    labels = list(map(label_columns, curves)) if is_list(curves) else []
    if not any(labels):
        return names
    import pandas as pd

    index = pd.RangeIndex(len(labels)) if names is None else as_index(names)
    table = pd.DataFrame(labels, index)
    new_levels = [name for name in table.columns if name not in index.names]
    return table.set_index(new_levels, append=True).index if new_levels else index


def require_pandas(function: str) -> Any:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError(
            f"{function} returns a pandas frame, to keep the curves' labels. Install "
            "it with: pip install pandas"
        ) from error
    return pd


def as_index(names: Any) -> Any:
    """Return names as a pandas index. Tuples of one length become its levels."""
    import pandas as pd

    if isinstance(names, pd.Index):
        return names
    lengths = {len(name) if isinstance(name, tuple) else 0 for name in names}
    return pd.Index(list(names), tupleize_cols=len(lengths) == 1)
