"""An undirected network with capacities and demands."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ._arrays import Floats, Ints, freeze_fields


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """An undirected network with capacities and demands."""

    nodes: tuple[Hashable, ...]
    ends: Ints
    """(m, 2) node numbers. No loops and no parallel edges."""
    capacity: Floats
    """(m,) above 0, possibly infinite."""
    pairs: Ints
    """(p, 2) node numbers of each demand's source and sink. Distinct, and never source = sink."""
    amounts: Floats
    """(p,) above 0."""
    weights: Floats
    """(p,) above 0: what a unit of each demand is worth under the weighted objective."""
    vectors: Floats | None = None
    """(n, q) general demands, positive where flow arrives. A problem has these or pairs, never both."""
    positions: Floats | None = None
    """(n, 2) coordinates as given, NaN where a node has none."""
    geographic: bool = False
    """Whether the positions are longitude and latitude."""
    name: str = ""
    notes: tuple[str, ...] = ()
    lesson: str = ""
    """What an example teaches."""
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """An example's own options for `iterate`, and the `edge` to look at first."""

    def __post_init__(self) -> None:
        freeze_fields(self)

    @cached_property
    def edges(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """Each edge's first and second node."""
        return tuple((self.nodes[a], self.nodes[b]) for a, b in self.ends.tolist())
