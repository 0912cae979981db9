"""Pictures to take away: one offline page, figures and a GIF, all from the widget's own panels.

Matplotlib is imported only when a picture is drawn.
"""

from .files import FORMATS, Request, export, export_shown, render
from .stills import still, with_still

__all__ = ["FORMATS", "Request", "export", "export_shown", "render", "still", "with_still"]
