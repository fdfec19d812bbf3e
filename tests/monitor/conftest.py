import pytest

import functional_depth as fd
from tests.monitor.strokes import strokes


@pytest.fixture
def monitor(rng):
    return fd.DepthMonitor(window=200).fit(strokes(rng, 200))
