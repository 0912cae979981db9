"""Algebraic multigrid for Laplacians that a factorisation would fill in, such as those of expanders.

PyAMG builds the hierarchy. The cycle is ours, because PyAMG's takes one right-hand side at a time.
"""

from itertools import islice

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ._arrays import Floats
from ._conjugate_gradients import conjugate_gradients
from ._energy import Operator

# Nodes merge only along their very strongest edges, and the merging is not smoothed: on an expander,
# anything more makes the coarse levels dense. It also draws no random numbers.
_STRENGTH = 0.9
_COARSEST = 50
_JACOBI_DAMPING = 0.7
# Far more than a solve needs. What a solve leaves undone costs speed, never correctness.
_MOST_CYCLES = 200


def multigrid(matrix: sparse.csr_array, accuracy: float | None) -> Operator:
    """One symmetric V-cycle on (r, k) arrays or, given `accuracy`, conjugate gradients around it."""
    cycle = _v_cycle(matrix)
    if accuracy is None:
        return cycle

    def solve(rhs: Floats) -> Floats:
        iterates = conjugate_gradients(lambda x: matrix @ x, cycle, np.zeros_like(rhs), rhs.copy())
        first = next(iterates)
        for iterate in islice(iterates, _MOST_CYCLES):
            if iterate.error <= accuracy**2 * first.error:
                break
        return first.solution

    return solve


def _v_cycle(matrix: sparse.csr_array) -> Operator:
    import pyamg

    *fine, coarsest = pyamg.smoothed_aggregation_solver(
        sparse.csr_array((matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32))),
        strength=("classical", {"theta": _STRENGTH}),
        smooth=None,
        improve_candidates=None,
        max_coarse=_COARSEST,
    ).levels
    # A node that joins no aggregate can leave a coarse level empty.
    bottom = sparse.csc_array(coarsest.A)
    bottom = bottom + sparse.diags_array((bottom.diagonal() == 0).astype(float))
    cycle: Operator = splu(bottom.tocsc()).solve
    for level in reversed(fine):
        cycle = _above(cycle, sparse.csr_array(level.A), sparse.csr_array(level.P))
    return cycle


def _above(coarse: Operator, matrix: sparse.csr_array, prolong: sparse.csr_array) -> Operator:
    """Smooth, correct on the coarser level, and smooth again."""
    restrict = prolong.T.tocsr()
    # For a Laplacian the absolute row sums are twice the diagonal. They keep any other matrix stable too.
    smoother = (2 * _JACOBI_DAMPING / np.maximum(abs(matrix).sum(axis=1), 2 * matrix.diagonal()))[:, None]

    def cycle(rhs: Floats) -> Floats:
        x = smoother * rhs
        x += prolong @ coarse(restrict @ (rhs - matrix @ x))
        x += smoother * (rhs - matrix @ x)
        return x

    return cycle
