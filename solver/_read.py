"""Problems from files."""

import os
from pathlib import Path
from typing import Any

from ._formats import read_network, tntp
from ._inputs.build import build
from ._inputs.source import Source
from ._problem import Problem


def read(
    path: str | os.PathLike[str],
    *,
    demands: Any = None,
    top: int | None = None,
    capacity: str | None = None,
    default_capacity: float | None = None,
) -> Problem:
    """The problem in a file."""
    source = Source.open(path)
    draft = read_network(source)
    draft.name = Path(source.file_name).stem
    if tntp.recognises(source.text):
        demands = tntp.beside(source, "trips") if demands is None else demands
        if nodes := tntp.beside(source, "node"):
            tntp.add_positions(draft, Source.open(nodes))
    return build(draft, demands, capacity=capacity, default_capacity=default_capacity, top=top)
