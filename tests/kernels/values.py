"""Ways to turn normal values into ones that are hard to sort."""

import numpy as np

SHAPES = {
    "normal": lambda z: z,
    "tied": lambda z: z.round(1),
    "constant": lambda z: 0 * z,
    "skewed": lambda z: np.exp(9 * z),
    "close": lambda z: 1 + 1e-12 * z,
    "crowded": lambda z: 1 + 1e-15 * z,
    "huge": lambda z: np.tanh(z) * 1.7e308,
    "tiny": lambda z: z * 1e-320,
}
