"""Small problems that trip flow and graph libraries, each with its concurrent optimum."""

import math
from typing import NamedTuple

import networkx as nx

from solver import Problem


class Case(NamedTuple):
    name: str
    problem: Problem
    optimum: float


def network(edges, demands=None, **options):
    """The problem on a list of (node, node, capacity)."""
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(edges, weight="capacity")
    return Problem.from_networkx(graph, demands, **options)


_TENTHS = [("s", "a", 0.1), ("s", "c", 0.2), ("a", "b", 1), ("c", "b", 1), ("b", "t", 0.3)]
_TWO_PARTS = [("a", "b", 2), ("c", "d", 3)]
_GRID = [(u, v, 1) for u, v in nx.grid_2d_graph(8, 8).edges]

SMALL_CASES = [
    Case(name, network(edges, demands), optimum)
    for name, edges, demands, optimum in [
        ("tenths", _TENTHS, [("s", "t")], 0.3),
        ("zero-capacity", [("s", "t", 0)], [("s", "t")], 0.0),
        ("across-components", _TWO_PARTS, [("a", "c")], 0.0),
        ("two-components", _TWO_PARTS, [("a", "b"), ("c", "d")], 2.0),
        ("demand-to-itself", [("a", "b", 2)], [("a", "a"), ("a", "b")], 2.0),
        ("self-loop", [("a", "b", 2), ("a", "a", 9)], [("a", "b")], 2.0),
        ("huge-capacity", [("s", "a", 2**63), ("a", "t", 1)], [("s", "t")], 1.0),
        ("infinite-capacity", [("s", "a", math.inf), ("a", "t", 1)], [("s", "t")], 1.0),
        ("triangle", [("a", "b", 1), ("b", "c", 1), ("c", "a", 1)], [("a", "b")], 2.0),
        ("parallel-edges", [("a", "b", 1), ("a", "b", 2)], [("a", "b")], 3.0),
        ("gaps-in-ids", [(1, 201, 4), (201, 2, 4)], [(1, 2, 2)], 2.0),
        ("tiny", [("a", "b", 1e-9)], [("a", "b", 1e-9)], 1.0),
        ("large", [("a", "b", 3e9)], [("a", "b", 1e9)], 3.0),
        ("grid", _GRID, [((0, 0), (7, 7))], 2.0),
        ("mixed-labels", [(1, "1", 2), ("1", (0, 1), 3)], [(1, (0, 1))], 2.0),
    ]
]
