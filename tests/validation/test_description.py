"""Each container is read rightly, or the message names cause and remedy."""

import io

import numpy as np
import pandas as pd
import pytest
from astropy.nddata import NDDataArray
from astropy.utils.masked import Masked
from numpy import nan
from numpy.testing import assert_array_equal

from tests.common import depths_of
from tests.validation.layouts import CUBE, HOURS, LONG, SPECTRA, TABLE, fit


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (LONG.assign(run="r" + LONG.run.astype(str)), "curves_from_long"),
        (LONG.rename(columns={"run": "run_id"}), "curves_from_long"),
        (pd.DataFrame({"at": HOURS, "load": SPECTRA[0]}), "curves_from_series"),
        (pd.DataFrame({"x": list(map(pd.Series, TABLE)), "n": 1}), "'n' holds single"),
        (pd.Series(SPECTRA[0], HOURS), "curves_from_series"),
        (np.where(np.arange(24)[:, None] % 9 == 2, nan, TABLE), "rows 2, 11, 20"),
        ({"a": [1, 2], "b": [nan, nan], "c": [nan, nan]}, r"1 \(b\), 2 \(c\)"),
    ],
)
def test_a_refusal_names_the_remedy(data, message):
    with pytest.raises(ValueError, match=message):
        fit(data)


def test_a_title_above_the_header():
    def read(frame):
        return pd.read_csv(io.StringIO("Plant A, March\n" + frame.to_csv(index=False)))

    with pytest.raises(ValueError, match=r"title above its header.*skiprows=1"):
        fit(read(pd.DataFrame(TABLE).add_prefix("t")))
    with pytest.warns(UserWarning, match="skiprows=1"):
        fit(read(pd.DataFrame(TABLE)))


def test_masks_of_astropy():
    mask = CUBE > 4
    masked, expected = Masked(CUBE, mask), depths_of("gbd", np.where(mask, nan, CUBE))
    for form in (
        masked,
        list(masked),
        [list(c) for c in masked],
        NDDataArray(CUBE, mask=mask),
    ):
        assert_array_equal(depths_of("gbd", form), expected)
