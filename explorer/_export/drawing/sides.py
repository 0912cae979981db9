"""What stands around a plot's frame: titles, axes and legends."""

import math
from abc import ABC, abstractmethod
from typing import Any

from bokeh.models import Axis, Scatter
from bokeh.models.annotations.labels import Title
from bokeh.models.annotations.legends import Legend
from matplotlib.path import Path

from .canvas import Box, Canvas
from .glyphs import marker
from .properties import Rows, unknown
from .scales import Frame
from .ticks import labels_of, ticks_of


class Side(ABC):
    """One model on one `side` of a frame. `depth` is how far it reaches outward."""

    depth: float

    def __init__(self, model: Any, side: str, frame: Frame) -> None:
        self.model, self.side, self.frame = model, side, frame
        self.upright = side in ("left", "right")
        self.look = Rows(model)
        self.measure()

    @abstractmethod
    def measure(self) -> None: ...

    @abstractmethod
    def draw(self, canvas: Canvas, offset: float) -> None:
        """Draw it `offset` pixels out from the frame."""

    def place(self, along: float, out: float) -> tuple[float, float]:
        box = self.frame.box
        edge = {"left": box.left, "right": box.right, "above": box.top, "below": box.bottom}[self.side]
        across = edge - out if self.side in ("left", "above") else edge + out
        return (across, along) if self.upright else (along, across)


def side_of(model: Any, side: str, frame: Frame) -> Side:
    if isinstance(model, Axis):
        return AxisSide(model, side, frame)
    if isinstance(model, Title) and side in ("above", "below"):
        return TitleSide(model, side, frame)
    if isinstance(model, Legend):
        return LegendSide(model, side, frame)
    raise unknown(model)


class TitleSide(Side):
    def measure(self) -> None:
        [self.font] = self.look.fonts()
        self.height = self.font.line_height * len(self.model.text.splitlines())
        self.depth = self.height and self.height + self.model.standoff

    def draw(self, canvas: Canvas, offset: float) -> None:
        box, align = self.frame.box, self.model.align
        along = {"left": box.left, "center": box.left + box.width / 2, "right": box.right}[align]
        x, y = self.place(along, offset + self.depth - self.height / 2)
        canvas.text(self.model.text, x, y, self.font, align)


class AxisSide(Side):
    def measure(self) -> None:
        axis, scale = self.model, self.frame.y if self.upright else self.frame.x
        [self.font], [self.name_font] = self.look.fonts("major_label_"), self.look.fonts("axis_label_")
        ticks = ticks_of(axis.ticker, scale)
        self.ticks = list(zip(scale(ticks).tolist(), labels_of(axis, ticks), strict=True))
        sizes = [self.font.width(text) if self.upright else self.font.size for _, text in self.ticks]
        self.labels_at = axis.major_tick_out + axis.major_label_standoff
        self.depth = self.labels_at + max(sizes, default=0) + 2
        if axis.axis_label:
            self.depth += axis.axis_label_standoff + self.name_font.line_height

    def draw(self, canvas: Canvas, offset: float) -> None:
        axis, box = self.model, self.frame.box
        first, last = (box.top, box.bottom) if self.upright else (box.left, box.right)
        canvas.paths([Path([self.place(first, offset), self.place(last, offset)])], self.look.paint("axis_"))
        reach = offset - axis.major_tick_in, offset + axis.major_tick_out
        marks = [Path([self.place(along, out) for out in reach]) for along, _ in self.ticks]
        canvas.paths(marks, self.look.paint("major_tick_"))
        align = {"left": "right", "right": "left"}.get(self.side, "center")
        out = offset + self.labels_at + (0 if self.upright else self.font.size / 2)
        taken = -math.inf
        for along, text in sorted(self.ticks):
            half = (self.font.size if self.upright else self.font.width(text)) / 2
            if along - half >= taken:
                canvas.text(text, *self.place(along, out), self.font, align)
                taken = along + half
        if axis.axis_label:
            x, y = self.place((first + last) / 2, offset + self.depth - self.name_font.line_height / 2)
            canvas.text(axis.axis_label, x, y, self.name_font, "center", angle=self.upright * math.pi / 2)


class LegendSide(Side):
    """Beside the frame or, on the side "center", inside it."""

    def measure(self) -> None:
        legend = self.model
        [self.font] = self.look.fonts("label_")
        self.line = max(legend.label_height, legend.glyph_height, self.font.line_height)
        self.entries: list[tuple[float, float, str, Any]] = []
        x = y = self.width = self.height = 0.0
        for item in legend.items:
            if item.visible:
                text = Rows(item)["label"][0]
                width = legend.glyph_width + legend.label_standoff + self.font.width(text)
                self.entries.append((x, y, text, item))
                self.width, self.height = max(self.width, x + width), y + self.line
                if legend.orientation == "horizontal":
                    x += width + legend.spacing
                else:
                    y += self.line + legend.spacing
        self.border = legend.padding + legend.margin
        self.depth = (self.width if self.upright else self.height) + 2 * self.border

    def draw(self, canvas: Canvas, offset: float) -> None:
        legend, room = self.model, self.frame.box.inset(*[self.border] * 4)
        where = legend.location
        left = room.left + (room.width - self.width) * (
            0 if "left" in where else 1 if "right" in where else 0.5
        )
        top = room.top + (room.height - self.height) * (
            0 if "top" in where else 1 if "bottom" in where else 0.5
        )
        if self.side != "center":
            x, y = self.place(0, offset + self.depth / 2)
            left, top = (x - self.width / 2, top) if self.upright else (left, y - self.height / 2)
        backing = Box(left, top, self.width, self.height).inset(*[-legend.padding] * 4)
        canvas.paths([backing.outline()], self.look.paint("background_"))
        for x, y, text, item in self.entries:
            x, y = left + x, top + y + self.line / 2
            for renderer in item.renderers:
                swatch = Box(x, y - legend.glyph_height / 2, legend.glyph_width, legend.glyph_height)
                _draw_swatch(canvas, renderer, swatch, item.index or 0)
            canvas.text(text, x + legend.glyph_width + legend.label_standoff, y, self.font)


def _draw_swatch(canvas: Canvas, renderer: Any, box: Box, row: int) -> None:
    columns = {name: column[row : row + 1] for name, column in renderer.data_source.data.items()}
    rows = Rows(renderer.glyph, columns if all(map(len, columns.values())) else None)
    middle = box.top + box.height / 2
    if isinstance(rows.model, Scatter):
        shape = marker(
            rows["marker"][0], (box.left + box.width / 2, middle), 0.8 * min(box.width, box.height)
        )
    elif hasattr(rows.model, "fill_color"):
        shape = box.outline()
    else:
        shape = Path([(box.left, middle), (box.right, middle)])
    canvas.paths([shape], rows.paint())
