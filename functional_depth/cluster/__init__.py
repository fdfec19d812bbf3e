"""Clustering around robust centres."""

from ._clustering import DepthClustering

__all__ = ["DepthClustering"]
