"""From format 3 to format 4."""

from typing import Any

import numpy as np

from .._base import State
from .._sample import GapFiller, MovingEdges, SoundRange
from .._typing import Booleans
from ..depths.default import ClassJury, DefaultPanel
from ..depths.default._agreement import Agreement
from ..depths.default._correlation import Correlation
from ..depths.default._viewer import Viewer
from ..outliers import DepthOutlierDetector

MODULES: dict[str, dict[str, Any]] = {"depths.default._gaps": {"GapFiller": GapFiller}}


def upgrade(kind: type, state: State) -> None:
    """Give neutral values to what the default has learnt to do since."""
    if issubclass(kind, DepthOutlierDetector):
        state.setdefault("sensitivity", 1.0)
    panel, jury = state.get("_panel"), state.get("_jury")
    if isinstance(panel, DefaultPanel):
        _upgrade_viewer(panel._viewer)
        panel._agreement = Agreement.nowhere()
        panel._range = SoundRange.everything(len(panel._viewer.varying))
        panel._joined = (_every_channel(panel._viewer),) * len(panel.names)
    if isinstance(jury, ClassJury):
        _upgrade_viewer(jury._viewer)


def _upgrade_viewer(viewer: Viewer) -> None:
    viewer._edges = MovingEdges.none()
    if isinstance(view := viewer.views.get("correlation"), Correlation):
        view._regression._scatters = _every_channel(viewer)
        view._activity = np.ones(view._regression._median.shape)


def _every_channel(viewer: Viewer) -> Booleans:
    return np.ones(len(viewer.varying), bool)
