"""The paper's d: each commodity's demand at each node."""

import numpy as np

from ._arrays import Floats
from ._commodities import Grouping


def demand_vectors(grouping: Grouping) -> Floats:
    """(n, k) at throughput 1, positive where flow arrives."""
    problem = grouping.problem
    if problem.vectors is not None:
        return problem.vectors
    demand = np.zeros((len(problem.nodes), grouping.k))
    np.add.at(demand, (grouping.pairs, grouping.column[:, None]), np.outer(grouping.amounts, [-1, 1]))
    return demand
