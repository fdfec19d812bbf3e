"""Small cases in which rounding could break the ties between relabellings."""

import numpy as np
import pytest

from functional_depth.stats import envelope_test


@pytest.mark.parametrize("seed", [1, 39])
def test_the_order_of_tied_curves_does_not_change_the_p_value(seed):
    A, B = 0.1 * np.random.default_rng(seed).integers(0, 4, (2, 6, 2))
    assert envelope_test(A, B).pvalue == envelope_test(A[::-1], B[::-1]).pvalue


@pytest.mark.filterwarnings("ignore:.*relabellings")
def test_paired_counts_and_their_tenths_have_one_p_value():
    A, B = np.random.default_rng(30).integers(0, 5, (2, 5, 1))
    counts = envelope_test(A, B, paired=True)
    tenths = envelope_test(0.1 * A, 0.1 * B, paired=True)
    assert tenths.pvalue == counts.pvalue
