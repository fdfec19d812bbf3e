"""Depths as features, and classification by depth."""

from ._classifier import DepthClassifier
from ._transformer import DepthTransformer

__all__ = ["DepthClassifier", "DepthTransformer"]
