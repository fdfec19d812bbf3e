"""Curves that come one by one: in a list, a dict or the cells of a frame."""

import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

from functional_depth import plotting
from functional_depth.preprocessing import CurveInterpolator
from tests.common import depths_of
from tests.validation.layouts import CUBE, TABLE


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_a_frame_for_each_run(kind):
    names = ["Id", "Iq", "speed"]
    runs = [kind(dict(zip(names, curve, strict=True))) for curve in CUBE]
    mixed = [run[names[::-1]] if i % 2 else run for i, run in enumerate(runs)]
    model = CurveInterpolator().fit(mixed)
    assert_array_equal(model.transform(mixed[1:]), CUBE[1:])
    assert_array_equal(depths_of("gbd", mixed), depths_of("gbd", CUBE))
    assert_array_equal(model.transform([runs[0][:6]])[0, :, -1], CUBE[0, :, 5])
    with pytest.warns(UserWarning, match="matched by position"):
        model.transform([kind(dict(zip("abc", CUBE[0], strict=True)))])


def test_curves_in_a_dict_or_in_cells():
    named = {f"c{i}": curve for i, curve in enumerate(TABLE)}
    column = pd.Series({name: pd.Series(curve) for name, curve in named.items()})
    assert_array_equal(
        depths_of("gbd", pl.DataFrame({"x": TABLE.tolist()})), depths_of("gbd", TABLE)
    )
    for form in named, column, column.to_frame():
        assert_array_equal(depths_of("gbd", form), depths_of("gbd", TABLE))
        ax = plotting.DepthDisplay.from_estimator("gbd", form).ax_
        assert {text.get_text() for text in ax.texts} & set(named)
    cells = pd.DataFrame({c: list(map(pd.Series, CUBE[:, c])) for c in range(3)})
    assert_array_equal(depths_of("gbd", cells), depths_of("gbd", CUBE))
    ragged = {"a": [0, 4], "b": [1, 5, 3]}
    assert_array_equal(
        CurveInterpolator().fit_transform(ragged), [[0, 2, 4], [1, 5, 3]]
    )
