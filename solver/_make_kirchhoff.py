"""MakeKirchhoff: restore conservation by routing what is missing along a spanning tree."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ._arrays import Floats, Ints


class TreeRouter:
    """Routes any demands along a tree. With parents numbered first, that is one triangular solve."""

    def __init__(self, incidence: sparse.csr_array, edges: Ints) -> None:
        self._m = incidence.shape[0]
        self._edges = edges
        self._factor = splu(
            incidence[edges].T.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1
        )

    def on_tree(self, demands: Floats) -> Floats:
        """(r, k), a row for each tree edge: the only flow on the tree that meets the (r, k) demands."""
        return self._factor.solve(demands)

    def route(self, demands: Floats) -> Floats:
        """(m, k): that flow, with 0 on the other edges."""
        flow = np.zeros((self._m, demands.shape[1]))
        flow[self._edges] = self.on_tree(demands)
        return flow
