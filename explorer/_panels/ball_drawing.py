"""Draws balls on a figure with equal axes: one large one, or a sheet of small ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import MultiLine, Patches, Plot, Scatter

from solver._arrays import Floats

from .. import _theme as theme
from .._frames.balls import CIRCLE, DIAMOND, BallFrame, overloads
from .base import add_hover, assign, new_source
from .key import Key

KEY_LINE = 17
"""Pixels from one entry of the key to the next."""

# With one commodity the balls are intervals. They are drawn as boxes of these half-heights,
# the flows in a lane above the axis with older ones higher, and the average in a lane below.
_CAPACITY_HEIGHT, _RULE_HEIGHT, _LANE = 1.0, 1.15, 0.3

_FILLS: dict[str, dict[str, Any]] = {
    "allowed": {"fill_color": theme.ENERGY, "fill_alpha": 0.07},
    "room": {"fill_color": theme.ROOM},
}
_OUTLINES: dict[str, dict[str, Any]] = {
    "diamond": {"line_color": theme.FITS, "line_width": 2},
    "average_room": {"line_color": theme.FITS, "line_width": 1.5, "line_dash": "dotted"},
    "circle": {"line_color": theme.FAINT, "line_width": 1.2},
    "ghost": {"line_color": theme.ENERGY, "line_width": 1.5, "line_alpha": 0.5, "line_dash": "dashed"},
    "ellipse": {"line_color": theme.ENERGY, "line_width": 3},
    "path": {"line_color": theme.MUTED, "line_width": 1, "line_alpha": 0.45},
}
_POINTS: dict[str, dict[str, Any]] = {
    "trail": {"size": 10, "fill_alpha": 0.6, "line_color": None},
    "flow": {"size": 15, "line_color": theme.PAPER, "line_width": 1.5},
    "average": {"size": 18, "line_color": theme.INK, "line_width": 1.2},
}
_POINT_COLUMNS = ("x", "y", "marker", "colour", "load", "step")


class BallDrawing:
    """Sources are named `<name>.<part>`, with one row a ball for outlines and one row a point for points."""

    def __init__(self, plot: Plot, name: str, *, scale: float = 1) -> None:
        self._shapes = {part: new_source(f"{name}.{part}", "xs", "ys") for part in (*_FILLS, *_OUTLINES)}
        self._points = {part: new_source(f"{name}.{part}", *_POINT_COLUMNS) for part in _POINTS}
        for part, look in _FILLS.items():
            plot.add_glyph(self._shapes[part], Patches(xs="xs", ys="ys", line_color=None, **look))
        for part, look in _OUTLINES.items():
            thinner = look | {"line_width": max(1, look["line_width"] * scale)}
            plot.add_glyph(self._shapes[part], MultiLine(xs="xs", ys="ys", line_join="round", **thinner))
        drawn = []
        for part, look in _POINTS.items():
            smaller = look | {"size": look["size"] * scale}
            glyph = Scatter(x="x", y="y", marker="marker", fill_color="colour", **smaller)
            drawn.append(plot.add_glyph(self._points[part], glyph))
        add_hover(plot, drawn, [("step", "@step"), ("load, all commodities", "@load{0.000}")], limit=1)

    def show(
        self, frames: Sequence[BallFrame], centres: Floats | None = None, cell: float | None = None
    ) -> None:
        """Draw each frame about its centre, cut off `cell` from it."""
        centres = np.zeros((len(frames), 2)) if centres is None else centres
        outlines = [_outlines(frame) for frame in frames]
        for part, source in self._shapes.items():
            lines = [
                _cut(each[part], cell, part in _FILLS) + centre
                for each, centre in zip(outlines, centres, strict=True)
            ]
            assign(source, xs=[line[:, 0].copy() for line in lines], ys=[line[:, 1].copy() for line in lines])
        for part, source in self._points.items():
            rows = [_points(frame, part) for frame in frames]
            places = [place if cell is None else place.clip(-cell, cell) for place, _, _ in rows]
            x, y = np.concatenate([place + centre for place, centre in zip(places, centres, strict=True)]).T
            flows = np.concatenate([row[1] for row in rows])
            over = overloads(flows)
            assign(
                source,
                x=x,
                y=y,
                marker=["star" if part == "average" else "triangle" if bad else "circle" for bad in over],
                colour=[theme.OVER if bad else theme.FITS for bad in over],
                load=np.abs(flows).sum(axis=1),
                step=np.concatenate([row[2] for row in rows]).astype(np.int32),
            )


def _points(frame: BallFrame, part: str) -> tuple[Floats, Floats, Any]:
    """Where one kind of point is drawn, with its k flows and its steps."""
    if part == "trail":
        flows, steps = frame.trail, frame.trail_steps
    else:
        point = frame.flow if part == "flow" else frame.average
        flows = frame.trail[:0] if point is None else point[None]
        steps = np.full(len(flows), frame.step)
    if flows.shape[1] > 1:
        return flows[:, list(frame.pair)], flows, steps
    age = (frame.step - steps) / max(6, frame.step - frame.trail_steps.min(initial=frame.step))
    lane = np.full(len(flows), -_LANE) if part == "average" else _LANE + (0.9 - _LANE) * age
    return np.column_stack([flows[:, 0], lane]), flows, steps


def _outlines(frame: BallFrame) -> dict[str, Floats]:
    k = frame.trail.shape[1]
    path = np.concatenate([_points(frame, "trail")[0], _points(frame, "flow")[0]])
    if k == 1:
        capacity, nothing = _box(np.array([[1.0, 0]]), _CAPACITY_HEIGHT), DIAMOND[:0]
        ellipse, ghost = _box(frame.ellipse, _RULE_HEIGHT), _box(frame.ghost, _RULE_HEIGHT)
        shapes = {"room": capacity, "diamond": capacity, "ellipse": ellipse, "ghost": ghost}
        return shapes | {"allowed": ellipse, "average_room": nothing, "circle": nothing, "path": path}
    return {
        "allowed": frame.ellipse,
        "room": DIAMOND * frame.safe_room,
        "diamond": DIAMOND,
        "average_room": DIAMOND * frame.room(frame.average) if k > 2 else DIAMOND[:0],
        "circle": CIRCLE,
        "ellipse": frame.ellipse,
        "ghost": frame.ghost,
        "path": path,
    }


def _box(interval: Floats, height: float) -> Floats:
    if not len(interval):
        return interval
    return np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]) * (interval[:, 0].max(), height)


def _cut(outline: Floats, cell: float | None, filled: bool) -> Floats:
    """Leave out what lies beyond the cell. The outline is first divided finely, to stop at the border."""
    if cell is None or np.abs(outline).max(initial=0) <= cell:
        return outline
    places = np.linspace(0, len(outline) - 1, 480)
    fine = np.column_stack([np.interp(places, np.arange(len(outline)), axis) for axis in outline.T])
    if filled:
        return fine.clip(-cell, cell)
    fine[np.abs(fine).max(axis=1) > cell] = np.nan
    return fine


def draw_ball_key(key: Key, k: int, top: float, *, average: str = "average", earlier: bool = True) -> None:
    """Write the key to a ball of k commodities downward from `top`."""
    y = top - KEY_LINE

    def entry(text: str) -> float:
        nonlocal y
        y += KEY_LINE
        key.text(32, y, text)
        return y

    def stroke(text: str, colour: str, width: float, dash: str = "solid") -> None:
        entry(text)
        key.line(5, y, 27, y, colour, width, dash)

    shape = "interval" if k == 1 else "ellipse" if k == 2 else "shadow"
    capacity = "capacity" if k == 1 else "capacity: L1 diamond"
    key.mark(
        16,
        entry(capacity),
        "square" if k == 1 else "diamond",
        15,
        theme.ROOM if k <= 2 else theme.PAPER,
        theme.FITS,
    )
    if k > 2:
        key.mark(16, entry(f"left by the other {k - 2}"), "diamond", 17, theme.ROOM)
        stroke(f"…in the {average}", theme.FITS, 1.5, "dotted")
    if k > 1:
        key.mark(16, entry("L2 circle"), "circle", 13, theme.PAPER, theme.FAINT)
    stroke("ellipsoid’s shadow" if k > 2 else f"energy {shape}", theme.ENERGY, 3)
    if earlier:
        stroke("…a step earlier", "#bc9fd7", 1.5, "dashed")
    key.mark(9, entry("flow: fits, overloads"), "circle", 10, theme.FITS)
    key.mark(23, y, "triangle", 11, theme.OVER)
    if earlier:
        key.mark(9, entry("earlier flows"), "circle", 7, "#84a9cf")
        key.mark(23, y, "triangle", 8, "#eaa181")
    key.mark(16, entry(average), "star", 14, theme.FITS, theme.INK)
