"""What the default depth finds in curves with channels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.metrics import roc_auc_score

import functional_depth as fd
from tests.channels import with_channels
from tests.common import curves


def test_a_fault_in_one_of_twenty_channels():
    data = with_channels(300, 20, 30)
    data[:10, 7] += 2.5 * np.sin(4 * np.pi * np.arange(1, 31) / 30)
    detector = fd.DepthOutlierDetector().fit(data)
    assert roc_auc_score(np.arange(300) >= 10, detector.depths_) >= 0.99
    assert (detector.explain(data[:10]).channel == 7).sum() >= 9


def test_channels_that_fall_out_of_step():
    data = with_channels(300, 3, 30) - curves(n_points=30).mean
    data[10:, 1] = 0.98 * data[10:, 0] + np.sqrt(1 - 0.98**2) * data[10:, 1]
    detector = fd.DepthOutlierDetector().fit(data)
    assert roc_auc_score(np.arange(300) >= 10, detector.depths_) >= 0.95
    assert "out of step with the other channels" in detector.explain(data[:10]).reason


@pytest.mark.parametrize("n_channels", [2, 5, 30])
def test_clean_channels_raise_few_alarms(n_channels):
    detector = fd.DepthOutlierDetector(contamination="auto")
    labels = [
        detector.fit_predict(with_channels(200, n_channels, 20, s)) for s in range(3)
    ]
    assert np.mean(np.equal(labels, -1)) <= 0.01


def test_a_channel_that_stays_constant_changes_no_depth_and_takes_no_blame():
    data = with_channels(60, 2, 30)
    with_constant = np.concatenate([np.full((60, 1, 30), 5.0), data], axis=1)
    detector = fd.DepthOutlierDetector().fit(with_constant)
    without = fd.DepthOutlierDetector().fit(data)
    assert_allclose(detector.depths_, without.depths_, atol=1e-3)
    assert (detector.explain(with_constant).channel > 0).all()
