"""From format 3 to format 4."""

from typing import Any

from .._base import State
from .._sample import GapFiller
from ..outliers import DepthOutlierDetector

MODULES: dict[str, dict[str, Any]] = {"depths.default._gaps": {"GapFiller": GapFiller}}


def upgrade(kind: type, state: State) -> None:
    if issubclass(kind, DepthOutlierDetector):
        state.setdefault("sensitivity", 1.0)
