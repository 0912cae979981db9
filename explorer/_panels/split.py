"""How the weighted total splits among the demands, step by step."""

from bokeh.models import Patches, PrintfTickFormatter

from .. import _theme as theme
from .. import _words as words
from .._frames.curves import split_frame
from .._frames.scene import Scene
from .base import add_axis, add_hover, assign, new_source, text_glyph
from .steps import StepsPanel

NAMED_SHARE = 0.13
"""A thinner band has no room for its name, and gives it on hover."""


class SplitPanel(StepsPanel):
    name = "split"
    height = 0.45

    def __init__(self, scene: Scene) -> None:
        super().__init__("How the total splits among the demands")
        add_axis(self.plot, "left", "share", formatter=PrintfTickFormatter(format="%d%%"))
        self._heights.update(start=0, end=100)
        self._bands = new_source("split.bands", "xs", "ys", "colour", "name", "share")
        self._names = new_source("split.names", "x", "y", "text")
        band = Patches(xs="xs", ys="ys", fill_color="colour", fill_alpha=0.75, line_color=theme.PAPER)
        add_hover(
            self.plot, [self.plot.add_glyph(self._bands, band)], [("demand", "@name"), ("now", "@share")]
        )
        self.add_cursor()
        self.plot.add_glyph(
            self._names, text_glyph(halo=True, text_align="right", text_font_size=theme.SMALL_SIZE)
        )

    def show(self, scene: Scene) -> None:
        super().show(scene)
        frame = split_frame(scene, len(theme.COMMODITIES))
        assign(
            self._bands,
            xs=[frame.outline_steps] * len(frame.names),
            ys=list(100 * frame.outlines),
            colour=list(theme.COMMODITIES[: len(frame.names)]),
            name=frame.names,
            share=[words.percent(share) for share in frame.now],
        )
        named = [band for band, share in enumerate(frame.latest) if share >= NAMED_SHARE]
        assign(
            self._names,
            x=[scene.last_step + 0.4] * len(named),
            y=100 * (frame.latest.cumsum() - frame.latest / 2)[named],
            text=[words.shorten(frame.names[band], 20) for band in named],
        )
