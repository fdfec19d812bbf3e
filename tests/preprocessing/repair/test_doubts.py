"""The cleaner's warnings."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from functional_depth.preprocessing import CurveCleaner
from tests.kinds import T, sensor


@pytest.mark.parametrize("fill", ["expected", "nan"])
def test_a_curve_of_codes_alone_gets_a_warning(fill, rng):
    X = sensor(rng, 12)
    X[3] = -999
    cleaner = CurveCleaner(fill=fill).fit(X)
    with pytest.warns(UserWarning, match="row 3 is a code"):
        assert_array_equal(cleaner.transform(X), X)


def test_events_on_a_moving_signal_get_a_warning_whose_remedy_works(rng):
    load = sensor(rng, 60)
    load[np.arange(30), rng.integers(len(T), size=30)] += 3
    X = pd.concat(
        {"air": pd.DataFrame(sensor(rng, 60)), "load": pd.DataFrame(load)},
        axis=1,
        names=["channel", None],
    )
    message = r"channel 'load'.* 0\.\d+% of the readings, in 5\d% .*sensitivity=0.01"
    with pytest.warns(UserWarning, match=message):
        CurveCleaner().fit(X)
    X.iloc[7, 5] = -999
    marked = CurveCleaner(sensitivity=0.01).fit(X).locate(X)
    assert np.argwhere(marked).tolist() == [[7, 0, 5]]


def test_a_lone_shower_gets_a_warning(rng):
    X = np.zeros((20, len(T)))
    X[4, 30:33] = 0.4, 1.2, 0.2
    with pytest.warns(UserWarning, match="own events"):
        CurveCleaner().fit(X)
