"""Three classes that differ in level alone."""

import numpy as np

from tests.common import curves

CODES = np.arange(60) % 3
X = curves(n=60).data + 10 * CODES[:, None]
Y = np.array(["low", "middle", "top"])[CODES]
NEW = curves(n=60, seed=1).data + 10 * CODES[:, None]
