"""One HTML file that steps through a run offline: BokehJS, the widget's controls, and a recording."""

import html
from functools import cache
from pathlib import Path
from string import Template

from .._base.jobs import Job
from .._base.scripts import expression, pack
from .._panels.bokeh_library import library
from .playback import playback, title
from .reel import Reel

LARGEST_PAGE = 4_900_000
"""In bytes. Edges get their details while the page stays under this. The selected edge always does."""

MOST_PICTURES = 3000
"""Edges × steps recorded, which keeps an export to about a minute."""

_HERE = Path(__file__).parent
PLAYER = _HERE / "page.js"
STYLES = (_HERE.parent / "_widgets" / "view.css", _HERE / "page.css")


def page(reel: Reel, job: Job) -> tuple[bytes, str]:
    """The file, and a note if it leaves edges' details out."""
    room = LARGEST_PAGE - len(_fill(reel, []))
    lines, note = playback({"": reel}, job, room=room, most_pictures=MOST_PICTURES)
    return _fill(reel, lines), note


@cache
def _packed_library() -> tuple[str, str]:
    """BokehJS's licence, which must stay readable, and its packed code."""
    code = library()
    return code[code.index("/*!") : code.index("*/") + 2], pack(code)


def _fill(reel: Reel, lines: list[str]) -> bytes:
    licence, code = _packed_library()
    text = Template((_HERE / "page.html").read_text(encoding="utf-8")).substitute(
        title=html.escape(title(reel.scene)),
        style="".join(path.read_text(encoding="utf-8") for path in STYLES),
        licence=licence,
        parts="\n".join([code, *lines]),
        player=expression(PLAYER),
    )
    return text.encode(errors="replace")
