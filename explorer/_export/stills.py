"""A small picture of a widget, for those who read a notebook without a kernel."""

import base64
import io
import os
import warnings
from typing import Any

from bokeh.models import LayoutDOM

from .._desktop import REQUEST_VARIABLE
from .._frames.scene import Scene

SIZE = (1100, 500)
"""In pixels, for a layout that has no size of its own: about a notebook's column."""


def still(subject: LayoutDOM | Scene, size: tuple[int, int] = SIZE) -> bytes:
    """A PNG of Bokeh plots in rows and columns, or of a scene's overview under its numbers and caption."""
    from .images import board_canvas, layout_canvas
    from .palette import Palette

    drawing = board_canvas(subject, size) if isinstance(subject, Scene) else layout_canvas(subject, size)
    with drawing as canvas:
        pixels = canvas.pixels()
    file = io.BytesIO()
    Palette([pixels]).image(pixels).save(file, "png")
    return file.getvalue()


def with_still(bundle: Any, subject: LayoutDOM | Scene | None, size: tuple[int, int] = SIZE) -> Any:
    """A widget's mime bundle, with a still added. The widget shows even if the still fails."""
    if bundle is None or subject is None or REQUEST_VARIABLE in os.environ:
        return bundle
    try:
        picture = {"image/png": base64.b64encode(still(subject, size)).decode()}
    except Exception as error:
        warnings.warn(f"Readers without a kernel will see no picture here: {error!r}", stacklevel=2)
        return bundle
    return (bundle[0] | picture, bundle[1]) if isinstance(bundle, tuple) else bundle | picture
