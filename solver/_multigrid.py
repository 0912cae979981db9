"""PyAMG, for Laplacians that a factorisation would fill in, such as those of expanders.

We choose its aggregates. On an expander PyAMG's smoothed and classical coarse levels become dense, and its
plain ones cut through heavy edges: with uneven weights they needed ten times the cycles.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ._energy import Operator

_COARSEST = 200


def v_cycle(matrix: sparse.csr_array) -> Operator:
    """One symmetric cycle, on each column of an (r, k) array."""
    from pyamg.multilevel import MultilevelSolver
    from pyamg.relaxation.smoothing import change_smoothers

    levels = [MultilevelSolver.Level()]
    levels[0].A = _for_pyamg(matrix)
    while (fine := levels[-1]).A.shape[0] > _COARSEST:
        fine.P = _aggregates(fine.A)
        if fine.P.shape[0] == fine.P.shape[1]:
            break
        fine.R = fine.P.T.tocsr()
        levels.append(MultilevelSolver.Level())
        levels[-1].A = _for_pyamg(fine.R @ fine.A @ fine.P)
    hierarchy = MultilevelSolver(levels, coarse_solver="splu")
    change_smoothers(hierarchy, *(("gauss_seidel", {"sweep": way}) for way in ("forward", "backward")))
    cycle = hierarchy.aspreconditioner().matvec
    return lambda rhs: np.column_stack([cycle(column) for column in np.ascontiguousarray(rhs.T)])


def _aggregates(matrix: sparse.csr_array) -> sparse.csr_array:
    """(n, groups) of zeros and ones. Each node joins the neighbour across its heaviest edge."""
    n, starts = matrix.shape[0], matrix.indptr[:-1]
    rows = np.repeat(np.arange(n), np.diff(matrix.indptr))
    weight = np.where(rows == matrix.indices, 0.0, np.abs(matrix.data))
    heaviest = np.flatnonzero(weight == np.maximum.reduceat(weight, starts)[rows])
    # A scrambled order breaks ties, or equal capacities would chain the whole graph into one group.
    scrambled = (rows[heaviest] + 1) * (matrix.indices[heaviest] + 1) % 1009
    heaviest = heaviest[np.argsort(scrambled, kind="stable")]
    chosen = heaviest[np.unique(rows[heaviest], return_index=True)[1]]
    links = sparse.csr_array((np.ones(n), (rows[chosen], matrix.indices[chosen])), shape=(n, n))
    _, group = csgraph.connected_components(links, directed=False)
    return sparse.csr_array((np.ones(n), (np.arange(n), group)))


def _for_pyamg(matrix: sparse.csr_array) -> sparse.csr_array:
    """It wants 32-bit indices, and may sort its argument in place."""
    arrays = (matrix.data.copy(), matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32))
    return sparse.csr_array(arrays, shape=matrix.shape)
