"""Congestion as edges × steps, for the edges that matter."""

from dataclasses import dataclass

import numpy as np

from solver._arrays import Floats, Ints

from .. import _words as words
from .curves import thinned
from .scene import Scene, largest

ROWS = 24
"""More rows would be too thin to click."""


@dataclass(frozen=True, eq=False, kw_only=True)
class HeatmapFrame:
    title: str
    edges: Ints
    """The rows: the edges busiest in the last average, in their own order, and always the selected one."""
    steps: int
    """The columns are spread evenly over steps 1 to this."""
    congestion: Floats
    """(rows, columns) at throughput 1, and NaN where the history keeps none."""


def heatmap_frame(scene: Scene) -> HeatmapFrame:
    steps, kept, flows, averages = scene.history.congestion()
    of_average = scene.mode == "average"
    last = int(steps[-1]) if len(steps) else 0
    busy = kept[largest(averages[-1], ROWS)] if last else largest(scene.flow_load, ROWS)
    edges = np.sort(busy if scene.edge in busy else np.append(busy[: ROWS - 1], scene.edge))

    columns = thinned(last) + 1
    table = np.full((len(edges), max(len(columns), 1)), np.nan, np.float32)
    if last:
        _, rows, places = np.intersect1d(edges, kept, return_indices=True)
        times = np.searchsorted(steps, columns)
        table[rows] = (averages if of_average else flows)[np.ix_(times, places)].T
    if last and scene.edge not in kept:
        trace = scene.history.trace(scene.edge)
        _, known, times = np.intersect1d(columns, trace.steps, return_indices=True)
        loads = np.abs(trace.average if of_average else trace.flow).sum(axis=1)
        table[np.searchsorted(edges, scene.edge), known] = loads[times]
    subject = words.average_name(scene.state) if of_average else "flows"
    return HeatmapFrame(title=f"Edges × steps: {subject}", edges=edges, steps=last, congestion=table)
