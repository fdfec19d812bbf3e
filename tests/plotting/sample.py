"""Curves to draw. Row 5 is an outlier."""

import numpy as np

from tests.common import curves

X = curves(n=40).data
X[5] += 30 * (-1) ** np.arange(12)
NAMES = [rf"$\nonsense{i}$" for i in range(40)]  # an error if read as mathtext
