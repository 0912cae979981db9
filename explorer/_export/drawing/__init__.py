"""Redraws Bokeh models with Matplotlib, so that a picture needs no browser and has no second definition.

Everything is laid out in the browser's pixels, counted from the top left. A model that is not known here
raises `NotImplementedError`: a picture never leaves something out in silence.
"""

from .canvas import Box, Canvas, Paint, canvas
from .fonts import Font, unprintable
from .layout import draw, least_size
from .properties import rgba

__all__ = ["Box", "Canvas", "Font", "Paint", "canvas", "draw", "least_size", "rgba", "unprintable"]
