"""The pictures of the layer that a state is in: two maps, and the layer's way to its goal."""

from dataclasses import replace
from typing import Any, ClassVar

from bokeh.models import HSpan, Line, Scatter

from .._base import theme
from .._frames.network import MapFrame, map_frame
from .._frames.progress import progress_frame
from .._frames.scene import Scene, step_horizon
from .base import Pick, add_hover, add_legend, assign, new_source, set_title
from .board import Board
from .maps import SmallMap
from .steps import StepsPanel

DOTTED_POINTS = 70
"""A longer curve has no room for a dot at each iteration."""

LEAST_TOP = 0.1
"""The chart reaches at least this high, so that a layer that starts at its goal looks it."""

_SHORT_TITLES = {"weights": "Edge weights w", "saturation": "Saturations", "repair": "MakeKirchhoff’s repair"}


class _LayerMap(SmallMap):
    modes: ClassVar[dict[str, str]]
    """What it shows at each depth."""

    def frame(self, scene: Scene) -> MapFrame:
        mode = self.modes[scene.state.depth]
        frame = map_frame(scene, mode)
        return replace(frame, title=_SHORT_TITLES.get(mode, frame.title))


class LeftMap(_LayerMap):
    name = "layer.left"
    modes: ClassVar = {"outer": "flow", "inner": "weights", "linear": "potentials"}


class RightMap(_LayerMap):
    name = "layer.right"
    modes: ClassVar = {"outer": "average", "inner": "saturation", "linear": "repair"}


class ProgressPanel(StepsPanel):
    name = "progress"

    def __init__(self, scene: Scene) -> None:
        super().__init__(" ")
        plot = self.plot
        self.add_log_axis("")
        self._height_axis: Any = plot.left[0]
        self._curve = new_source("progress.curve", "x", "y", "size")
        self._goal = new_source("progress.goal", "y")
        self._now = new_source("progress.now", "x", "y")
        dashes = HSpan(y="y", line_color=theme.PROOF, line_width=2, line_dash=[5, 3])
        goal = plot.add_glyph(self._goal, dashes)
        self.add_cursor()
        line = plot.add_glyph(self._curve, Line(x="x", y="y", line_color=theme.FITS, line_width=2))
        plot.add_glyph(
            self._curve, Scatter(x="x", y="y", size="size", fill_color=theme.FITS, line_color=None)
        )
        now = plot.add_glyph(
            self._now, Scatter(x="x", y="y", size=12, fill_color=theme.INK, line_color=theme.PAPER)
        )
        self._entries = add_legend(plot, {"on show": now, "solved so far": line, "goal": goal})
        rows = [("at", "@x"), ("height", "@y{%.3g}")]
        add_hover(plot, [line], rows, mode="vline", formatters={"@y": "printf"}, limit=1)
        self._by_step = True

    def show(self, scene: Scene) -> None:
        super().show(scene)
        frame, self._by_step = progress_frame(scene), scene.state.depth == "outer"
        count, height = frame.now
        goal = [] if frame.goal is None else [frame.goal]
        set_title(self.plot, frame.title)
        self._step_axis.axis_label = frame.across
        self._height_axis.axis_label = frame.up
        self._entries[-1].visible = bool(goal)
        last = step_horizon(int(frame.counts.max(initial=count)))
        self.span_steps(int(frame.counts.min(initial=1)), last)
        dots = [5 * (len(frame.counts) <= DOTTED_POINTS)] * len(frame.counts)
        assign(self._curve, x=frame.counts, y=frame.heights, size=dots)
        assign(self._goal, y=goal)
        assign(self._now, x=[count], y=[height])
        assign(self._cursor, step=[count])
        self.span(frame.heights, height, *goal, LEAST_TOP, log=True)

    def pick(self, x: float, y: float) -> Pick:
        return super().pick(x, y) if self._by_step else Pick()


def layer_board(scene: Scene) -> Board:
    return Board(scene, [[LeftMap, RightMap], [ProgressPanel]], heights=[1.9, 1])
