"""Scoring training curves without themselves."""

import numpy as np
import pytest

import functional_depth as fd
from tests.depths.adapter.meta_estimators import X


@pytest.mark.parametrize("depth", ["neighbor", "auto", "gbd", "modal"])
def test_a_class_of_one_curve_cannot_leak_its_label(depth):
    with pytest.raises(ValueError, match=r"[Cc]lass"):
        fd.DepthTransformer(depth).fit(X, np.arange(200) == 0)
