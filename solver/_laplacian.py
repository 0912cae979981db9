"""Solvers for the one grounded Laplacian that preconditions all k commodities."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from ._arrays import Floats
from ._energy import Operator

# Up to this many unknowns, plus a few for each commodity that shares it, a dense inverse is fastest.
_DENSE_SIZE = 150
_DENSE_SIZE_PER_COMMODITY = 4
# A search front of w nodes fills w² entries of a factor. Past this many a node, multigrid is faster.
_FILL_PER_NODE = 100


class Laplacians:
    """Bᵀ diag(conductance) B, for one incidence matrix B (m, r) and any conductances."""

    def __init__(self, incidence: sparse.csr_array, k: int) -> None:
        self._incidence = incidence
        self._size = incidence.shape[1]
        self._k = k

    def solver(self, conductance: Floats, back_end: str | None = None) -> Operator:
        """A symmetric positive definite map on (r, k) arrays: the inverse, or for `amg` close to it."""
        if (back_end or self.fastest) == "amg":
            return self._multigrid(conductance)
        if self._size <= _DENSE_SIZE + _DENSE_SIZE_PER_COMMODITY * self._k:
            return self._dense(conductance)
        return self._sparse(conductance)

    @cached_property
    def fastest(self) -> str:
        """Chosen from the graph's shape and never from a clock, so that runs repeat bit for bit."""
        if self._size <= 4 * _FILL_PER_NODE:
            return "direct"
        graph = abs(self.matrix(np.ones(self._incidence.shape[0])))
        hops = csgraph.dijkstra(graph, unweighted=True, indices=self._size - 1)
        front = np.bincount(hops[np.isfinite(hops)].astype(np.intp)).max()
        return "amg" if front**2 > _FILL_PER_NODE * self._size else "direct"

    def matrix(self, conductance: Floats) -> sparse.csr_array:
        return (self._incidence.T @ (self._incidence * conductance[:, None])).tocsr()

    def _dense(self, conductance: Floats) -> Operator:
        inverse = np.linalg.inv(self.matrix(conductance).toarray())
        return lambda rhs: inverse @ rhs

    def _sparse(self, conductance: Floats) -> Operator:
        return splu(
            self.matrix(conductance).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        ).solve

    def _multigrid(self, conductance: Floats) -> Operator:
        import pyamg

        a = self.matrix(conductance)
        a = sparse.csr_array((a.data, a.indices.astype(np.int32), a.indptr.astype(np.int32)))
        cycle = pyamg.ruge_stuben_solver(a, CF=("RS", {"second_pass": True})).aspreconditioner()
        return lambda rhs: np.column_stack([cycle @ column for column in rhs.T])
