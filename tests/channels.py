"""Curves with several channels."""

import numpy as np

from tests.common import curves


def with_channels(n, n_channels, n_points=8, seed=0):
    data = curves(n=n * n_channels, n_points=n_points, seed=seed).data
    return data.reshape(n, n_channels, n_points)


X = with_channels(30, 3)


def on_one_scale(X):
    distances = np.sqrt(((X - np.median(X, axis=0)) ** 2).mean(axis=2))
    return X / np.median(distances, axis=0)[:, None]
