"""Seeded small networks, for comparing a method with an exact answer."""

import networkx as nx
import numpy as np

from solver import Problem


def random_graph(rng, *, nodes=9, decades=1):
    """Connected, with capacities that span `decades` orders of magnitude."""
    graph = nx.connected_watts_strogatz_graph(nodes, 4, 0.5, seed=int(rng.integers(2**31)))
    for *_, attributes in graph.edges(data=True):
        attributes["capacity"] = 10 ** rng.uniform(0, decades)
    return graph


def random_pairs(seed, k, **shape):
    """k distinct demand pairs with unequal amounts and weights."""
    rng = np.random.default_rng(seed)
    graph = random_graph(rng, **shape)
    pairs = rng.permutation([(s, t) for s in graph for t in graph if s != t])[:k].tolist()
    return Problem.from_networkx(graph, [(s, t, *rng.uniform(0.5, 3, 2)) for s, t in pairs])


def random_vectors(seed, k, **shape):
    """k general demands."""
    rng = np.random.default_rng(seed)
    graph = random_graph(rng, **shape)
    vectors = rng.normal(size=(k, len(graph)))
    return Problem.from_networkx(graph, [dict(enumerate(d - d.mean())) for d in vectors])
