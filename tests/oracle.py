"""Exact optima from a linear program that shares no code with the solver."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def optimum(problem, objective="concurrent"):
    """The largest throughput, or weighted total; infinity if nothing limits it.

    Under the weighted objective a unit of a general demand is the vector scaled to deliver 1 in all.
    """
    n, m = len(problem.nodes), len(problem.ends)
    if m == 0:
        return 0.0
    concurrent = objective == "concurrent"
    commodity, node, demand, entry = _entries(problem)
    k, p = commodity.max() + 1, demand.max() + 1
    totals = np.bincount(demand, np.maximum(entry, 0))
    finite = np.isfinite(problem.capacity)
    # HiGHS has absolute tolerances, so both sides are brought near 1.
    unit = np.quantile(problem.capacity[finite], 0.5, method="lower") if finite.any() else 1.0
    if concurrent:
        entry, column, worth = entry / totals.max(), np.zeros_like(demand), np.array([1 / totals.max()])
    else:
        entry, column, worth = entry / totals[demand], demand, np.asarray(problem.weights)
        assert len(worth) == p
    delivered = sparse.coo_array((entry, (commodity * n + node, column)), shape=(k * n, len(worth)))
    incidence = sparse.coo_array(
        (np.tile([-1.0, 1.0], m), (problem.ends.ravel(), np.repeat(np.arange(m), 2))), shape=(n, m)
    )
    arrivals = sparse.kron(sparse.eye_array(k), incidence)
    load = sparse.kron(np.ones((1, 2 * k)), sparse.eye_array(m))
    answer = linprog(
        np.concatenate([np.zeros(2 * k * m), -worth / worth.max()]),
        A_ub=sparse.hstack([load, sparse.coo_array((m, len(worth)))]).tocsr()[np.flatnonzero(finite)],
        b_ub=problem.capacity[finite] / unit,
        A_eq=sparse.hstack([arrivals, -arrivals, -delivered]),
        b_eq=np.zeros(k * n),
    )
    if answer.status == 3:
        return np.inf
    assert answer.status == 0, answer.message
    return float(max(0.0, -answer.fun * worth.max() * unit))


def _entries(problem):
    """The commodity, node, demand and value of each entry of each demand. Pairs share by source."""
    if problem.vectors is not None:
        node, demand = np.nonzero(problem.vectors)
        return demand, node, demand, problem.vectors[node, demand]
    commodity = np.unique(problem.pairs[:, 0], return_inverse=True)[1]
    entry = np.outer(problem.amounts, [-1.0, 1.0]).ravel()
    return np.repeat(commodity, 2), problem.pairs.ravel(), np.repeat(np.arange(len(commodity)), 2), entry
