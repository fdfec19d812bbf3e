"""The display of an envelope test."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from functional_depth.plotting import EnvelopeDisplay
from tests.stats.groups import model_0


def test_the_display_shades_the_stretch_on_the_clock(rng):
    X, Y, Z = (
        pd.DataFrame(model_0(rng, 20), columns=400 + 2 * np.arange(20)) for _ in "xyz"
    )
    X.loc[:, 410:420] += 5
    ax = EnvelopeDisplay.from_groups(X, Y, names=["a", "b"], random_state=0).ax_
    (span,) = ax.patches
    corners = (span.get_transform() - ax.transData).transform(span.get_path().vertices)
    assert_allclose([corners[:, 0].min(), corners[:, 0].max()], [409, 421])
    assert "a minus b" in ax.get_legend_handles_labels()[1]
    cubes = [np.stack([group, Z], axis=1) for group in (X, Y, Z)]
    assert len(EnvelopeDisplay.from_groups(*cubes, random_state=0).axes_) == 6
