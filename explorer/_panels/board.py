"""Panels arranged in rows. Nothing here needs a widget or a browser."""

from collections.abc import Sequence
from itertools import pairwise

from bokeh.models import Column, LayoutDOM, Row

from .._frames.scene import Scene
from .balls import BallsPanel
from .base import Panel
from .eigenvalues import ConditionPanel, EigenvaluesPanel
from .heatmap import HeatmapPanel
from .network import MapPanel
from .split import SplitPanel
from .value import ValuePanel

Cell = type[Panel] | Sequence[type[Panel]]
"""A panel, or several stacked in a column."""


class Board:
    """Fresh panels, filled with `scene`. Rows share the height in proportion to `heights`."""

    def __init__(self, scene: Scene, rows: Sequence[Sequence[Cell]], heights: Sequence[float] = ()) -> None:
        self.panels: dict[str, Panel] = {}
        self.root = Column(name="board", sizing_mode="stretch_both", spacing=6)
        for row, height in zip(rows, heights or [1] * len(rows), strict=True):
            cells = [self._build(scene, cell) for cell in row]
            styles = _share(height) | {"flex-wrap": "wrap"}
            self.root.children.append(
                Row(children=[*cells], sizing_mode="stretch_both", spacing=12, styles=styles)
            )
        self.show(scene)

    def _build(self, scene: Scene, cell: Cell) -> LayoutDOM:
        panels = [kind(scene) for kind in (cell if isinstance(cell, Sequence) else [cell])]
        self.panels |= {panel.name: panel for panel in panels}
        root = panels[0].root
        if len(panels) > 1:
            for panel in panels:
                panel.root.styles = _share(panel.height)
            for above, below in pairwise(panels):
                above.stand_on(below)
            root = Column(children=[panel.root for panel in panels], sizing_mode="stretch_both")
        root.styles = _share(panels[0].width, max(panel.least_width for panel in panels))
        return root

    def show(self, scene: Scene) -> None:
        """Draw another scene of the same history."""
        for panel in self.panels.values():
            panel.show(scene)


def _share(weight: float, least_width: int = 0) -> dict[str, str | None]:
    return {"flex": f"{weight} 1 0", "min-width": f"{least_width}px", "min-height": "0"}


def overview(scene: Scene) -> Board:
    """The first screen's panels: `overview(Scene(history, history.at(step), edge))`."""
    network: Cell = [MapPanel, SplitPanel] if scene.state.run.objective == "weighted" else MapPanel
    return Board(scene, [[network, BallsPanel, [HeatmapPanel, ValuePanel, EigenvaluesPanel, ConditionPanel]]])
