"""The gallery: small problems that each teach one thing."""

from collections.abc import Callable
from dataclasses import replace

from ._errors import InputError
from ._problem import Problem
from ._settings import Settings
from ._synthetic import crossing_grid


def _averaging() -> Problem:
    import networkx as nx

    g = nx.Graph()
    for name, pos in zip("ABCD", [(0, 1), (1.6, 1), (0, 0), (1.6, 0)]):
        g.add_node(name, pos=pos)
    g.add_weighted_edges_from(
        [("A", "B", 3), ("A", "C", 1), ("A", "D", 1), ("B", "C", 3), ("B", "D", 1), ("C", "D", 3)], "capacity"
    )
    return replace(
        Problem.from_networkx(g, demands=[("A", "B", 1), ("B", "D", 1)]),
        name="averaging",
        lesson="Two flows that each overload edge A–D average into one that does not.",
        defaults={
            "epsilon": 0.01,
            "edge": ("A", "D"),
            "settings": Settings(step_size=lambda t: (5 + t) / t, regulariser=0.02, inner_tolerance=0.02),
        },
    )


EXAMPLES: dict[str, Callable[[], Problem]] = {
    "averaging": _averaging,
    "crossing": lambda: crossing_grid(12, 4),
}


def example(name: str) -> Problem:
    if name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. The examples are {', '.join(EXAMPLES)}.")
    return EXAMPLES[name]()
