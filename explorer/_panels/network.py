"""The map of the network."""

from typing import Any

import numpy as np
from bokeh.models import Column, Line, PanTool, ResetTool, Scatter, Segment, WheelZoomTool
from bokeh.models import LinearColorMapper as Colours

from solver._arrays import Floats, Ints
from solver._labels import node_labels
from solver._problem import Problem

from .. import _theme as theme
from .. import _words as words
from .._frames import network as frames
from .._frames.network import MapFrame
from .._frames.scene import Scene, largest
from .._placement import place_nodes
from .base import Panel, Pick, add_hover, assign, equal_axes, new_plot, new_source, set_title, text_glyph
from .key import Key

COLOURED_EDGES = 1500
"""A larger network is drawn as one grey path under its busiest edges: a canvas strokes each edge apart."""

IDLE_SHADE = 0.01
"""On such a network, an edge this low on the colour scale stays grey."""

NUMBERED_EDGES = 20
"""Up to here every edge carries its number."""

DOTTED_NODES = 150
MARKED_EDGES = 40
"""The most warning signs, or arrows, on one map."""

CLICK_DISTANCE = 0.06
"""How far from an edge a click may land, in map widths."""

_ENDS = ("x0", "y0", "x1", "y1")


class NetworkMap:
    """A problem's nodes and edges, coloured by a `MapFrame`. It needs no run."""

    def __init__(self, problem: Problem, name: str = "map") -> None:
        self._problem = problem
        self._points = place_nodes(problem)
        self._segments = self._points[problem.ends].reshape(-1, 4).astype(np.float32)
        self._middles = self._points[problem.ends].mean(axis=1)
        self._widths = frames.edge_widths(problem).astype(np.float32)
        self._large = len(problem.ends) > COLOURED_EDGES
        self._drawn: Ints | None = None
        self._node_size = float(np.clip(60 / np.sqrt(max(min(len(problem.nodes), 100), 1)), 6, 13))
        self._colours = Colours(palette=theme.LOAD_PALETTE, low=0, high=1, name=f"{name}.colours")

        self.plot = new_plot(name, " ", toolbar_location="right", toolbar_inner=True)
        self._add_zoom()
        low, high = self._points.min(axis=0, initial=0), self._points.max(axis=0, initial=0)
        assign(
            equal_axes(self.plot, f"{name}.extent"),
            x=[low[0] - 0.06, high[0] + 0.06],
            y=[low[1] - 0.04, high[1] + 0.07],
        )
        self._add_edges(name)
        self._add_nodes(name)

    def _add_zoom(self) -> None:
        # A bare wheel must go on scrolling the notebook.
        zoom = WheelZoomTool(modifiers={"ctrl": True}, visible=False)
        self.plot.add_tools(PanTool(visible=False), zoom, ResetTool(description="Show the whole network"))
        self.plot.toolbar.update(active_scroll=zoom, logo=None, autohide=True)

    def _add_edges(self, name: str) -> None:
        plot = self.plot
        stroke: dict[str, Any] = {end: end for end in _ENDS} | {"line_width": "width", "line_cap": "round"}
        if self._large:
            gaps = np.full((len(self._segments), 1), np.nan, np.float32)
            streets = new_source(f"{name}.idle", "x", "y")
            x, y = (np.hstack([self._segments[:, axis::2], gaps]).ravel() for axis in (0, 1))
            assign(streets, x=x, y=y)
            plot.add_glyph(streets, Line(x="x", y="y", line_color="#ccd2da", line_width=0.5))
        self._bottleneck = new_source(f"{name}.bottleneck", *_ENDS, "width")
        self._selected = new_source(f"{name}.selected", *_ENDS, "width", "colour")
        self._edges = new_source(f"{name}.edges", *_ENDS, "width", "name", "capacity", "value", "shade")
        self._arrows = new_source(f"{name}.arrows", "x", "y", "angle", "size")
        self._warnings = new_source(f"{name}.overloads", "x", "y")
        self._numbers = new_source(f"{name}.numbers", "x", "y", "text", "colour", "style")
        plot.add_glyph(self._bottleneck, Segment(**stroke, line_color=theme.PROOF_HALO))
        plot.add_glyph(self._selected, Segment(**stroke, line_color="colour"))
        shade = {"field": "shade", "transform": self._colours}
        edges = plot.add_glyph(self._edges, Segment(**stroke, line_color=shade))
        rows = [("edge", "@name"), ("capacity", "@capacity"), ("shown", "@value{%.3g}")]
        add_hover(plot, [edges], rows, formatters={"@value": "printf"}, line_policy="interp", limit=1)
        arrow = Scatter(x="x", y="y", angle="angle", size="size", marker="triangle")
        arrow.update(fill_color=theme.INK, line_color=theme.PAPER)
        plot.add_glyph(self._arrows, arrow)
        warning = Scatter(x="x", y="y", marker="triangle", size=9 if self._large else 11)
        warning.update(fill_color=theme.OVER, line_color=theme.PAPER)
        plot.add_glyph(self._warnings, warning)
        plot.add_glyph(self._numbers, text_glyph(halo=True, text_color="colour", text_font_style="style"))

    def _add_nodes(self, name: str) -> None:
        plot, problem, size = self.plot, self._problem, self._node_size
        self._sinks = new_source(f"{name}.sinks", "x", "y", "name")
        self._sources = new_source(f"{name}.sources", "x", "y", "name")
        self._potentials = new_source(f"{name}.potentials", "x", "y", "shade")
        nodes = new_source(f"{name}.nodes", "x", "y", "name")
        if len(problem.nodes) <= DOTTED_NODES:
            assign(nodes, **self._at_nodes(np.arange(len(problem.nodes))))
        marks = [
            (nodes, "circle", 0.6 * size, theme.FAINT, theme.PAPER),
            (
                self._potentials,
                "circle",
                2 * size,
                {"field": "shade", "transform": self._colours},
                theme.PAPER,
            ),
            (self._sinks, "square", 1.1 * size, theme.PAPER, theme.INK),
            (self._sources, "circle", 0.72 * size, theme.INK, theme.INK),
        ]
        drawn = [
            plot.add_glyph(
                source, Scatter(x="x", y="y", marker=marker, size=wide, fill_color=fill, line_color=line)
            )
            for source, marker, wide, fill, line in marks
        ]
        add_hover(plot, [drawn[0]] if len(nodes.data["x"]) else drawn[2:], [("node", "@name")], limit=1)
        labels = new_source(f"{name}.labels", "x", "y", "text")
        named = self._at_nodes(frames.labelled_nodes(problem))
        texts = [words.shorten(text, frames.LABEL_LENGTH) for text in named["name"]]
        assign(labels, x=named["x"], y=named["y"], text=texts)
        font_size = theme.TITLE_SIZE if len(problem.nodes) <= 10 else theme.SMALL_SIZE
        plot.add_glyph(labels, text_glyph(halo=True, text_font_size=font_size, y_offset=-0.6 * size - 10))

    def _at_nodes(self, nodes: Ints) -> dict[str, Any]:
        x, y = self._points[nodes].T
        return {"x": x, "y": y, "name": [node_labels(self._problem)[node] for node in nodes]}

    def _at_edges(self, edges: Ints) -> dict[str, Any]:
        return {end: self._segments[edges, index] for index, end in enumerate(_ENDS)}

    def show(
        self,
        frame: MapFrame,
        *,
        selected: int | None = None,
        bottleneck: Ints | None = None,
        numbers: bool = True,
    ) -> None:
        set_title(self.plot, frame.title)
        self._colours.palette = frame.palette
        self._show_edges(frame)
        self._show_signs(frame, numbers)
        halo = 5 if self._large else 7
        marked = np.zeros(0, np.intp) if bottleneck is None else bottleneck
        assign(self._bottleneck, **self._at_edges(marked), width=self._widths[marked] + halo + 2)
        twice = np.array([] if selected is None else [selected] * 2, np.intp)
        widths = self._widths[twice] + np.array([halo + 1, halo - 3])[: len(twice)] + 6 * self._large
        assign(
            self._selected,
            **self._at_edges(twice),
            width=widths,
            colour=[theme.INK, theme.PAPER][: len(twice)],
        )
        sources, sinks = frames.terminals(self._problem, frame.demands)
        assign(self._sources, **self._at_nodes(sources))
        assign(self._sinks, **self._at_nodes(sinks))
        shades = (
            np.zeros(0)
            if frame.node_shades is None or len(self._points) > DOTTED_NODES
            else frame.node_shades
        )
        x, y = self._points[: len(shades)].T
        assign(self._potentials, x=x, y=y, shade=shades)

    def _show_edges(self, frame: MapFrame) -> None:
        edges = np.arange(len(frame.values))
        if self._large and frame.node_shades is None:
            edges = largest(frame.shades, COLOURED_EDGES)[::-1]
            edges = edges[frame.shades[edges] > IDLE_SHADE]
        columns: dict[str, Any] = {}
        if self._drawn is None or not np.array_equal(edges, self._drawn):
            self._drawn = edges
            columns = self._at_edges(edges) | {"width": self._widths[edges]}
            columns["name"] = [words.edge_name(self._problem, edge) for edge in edges.tolist()]
            columns["capacity"] = [words.amount(value) for value in self._problem.capacity[edges].tolist()]
        value, shade = (column[edges].astype(np.float32) for column in (frame.values, frame.shades))
        assign(self._edges, **columns, value=value, shade=shade)

    def _show_signs(self, frame: MapFrame, numbers: bool) -> None:
        """Numbers on a small network, warning triangles on a larger one, and a commodity's arrows."""
        small = numbers and 0 < len(frame.values) <= NUMBERED_EDGES
        numbered = np.arange(len(frame.values) if small and frame.node_shades is None else 0)
        over = np.isin(numbered, frame.overloaded)
        write = words.load if frame.is_load else lambda value: words.number(value, 2)
        x, y = frames.number_places(self._problem)[numbered].T if small else np.zeros((2, 0))
        assign(
            self._numbers,
            x=x,
            y=y,
            text=[
                "▲" * int(bad) + write(value) for bad, value in zip(over, frame.values[numbered], strict=True)
            ],
            colour=[theme.OVER if bad else theme.INK for bad in over],
            style=["bold" if bad else "normal" for bad in over],
        )
        x, y = self._middles[frame.overloaded[: 0 if small else MARKED_EDGES]].T
        assign(self._warnings, x=x, y=y)
        self._show_arrows(np.zeros(0) if frame.direction is None else frame.direction)

    def _show_arrows(self, flow: Floats) -> None:
        edges = largest(np.abs(flow), MARKED_EDGES)
        edges = edges[np.abs(flow[edges]) > 0.02 * np.abs(flow).max(initial=0)]
        along = (self._segments[edges, 2:] - self._segments[edges, :2]) * np.sign(flow[edges, None])
        x, y = (self._middles[edges] + 0.25 * along).T
        angle = np.arctan2(along[:, 1], along[:, 0]) - np.pi / 2
        assign(self._arrows, x=x, y=y, angle=angle, size=self._widths[edges] + 6)

    def pick(self, x: float, y: float) -> Pick:
        if not len(self._segments):
            return Pick()
        edge, distance = frames.nearest_edge(self._problem, x, y)
        return Pick(edge=edge if distance <= CLICK_DISTANCE else None)


class MapPanel(Panel):
    name = "map"

    def __init__(self, scene: Scene) -> None:
        self._map = NetworkMap(scene.problem)
        self._key = Key("map.key", 440, 46)
        self.plot = self._map.plot
        self.root = Column(children=[self.plot, self._key.plot], sizing_mode="stretch_both")

    def show(self, scene: Scene) -> None:
        frame = frames.map_frame(scene)
        self._map.show(frame, selected=scene.edge, bottleneck=frames.bottleneck_edges(scene))
        draw_map_key(self._key, frame)

    def pick(self, x: float, y: float) -> Pick:
        return self._map.pick(x, y)


def draw_map_key(key: Key, frame: MapFrame) -> None:
    key.text(4, 8, frame.measure)
    key.ramp(4, 154, 18, frame.palette, frame.ticks)
    if frame.is_load:
        key.mark(112, 8, "triangle", 9, theme.OVER)
        key.text(121, 8, "over", theme.OVER)
    key.line(172, 8, 192, 8, theme.PROOF_HALO, 10)
    key.line(172, 8, 192, 8, theme.FITS, 2)
    key.text(198, 8, "bottleneck")
    for width, colour in ((10, theme.INK), (6, theme.PAPER), (2, theme.FITS)):
        key.line(172, 23, 192, 23, colour, width)
    key.text(198, 23, "selected")
    key.line(172, 38, 182, 38, theme.FAINT, 2)
    key.line(182, 38, 192, 38, theme.FAINT, 7)
    key.text(198, 38, "wider: more capacity")
    key.mark(340, 8, "circle", 8, theme.INK)
    key.text(351, 8, "source")
    key.mark(340, 23, "square", 9, theme.PAPER, theme.INK)
    key.text(351, 23, "sink")
    if frame.direction is not None:
        key.text(340, 38, "►", theme.INK, "center")
        key.text(351, 38, "direction")
    key.flush()
