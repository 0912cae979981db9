"""The rule of MaxConcurrentFlow: matrix multiplicative weights, W(e) = exp of the flows' outer products."""

import numpy as np

from ._arrays import Floats
from ._energy import Dense
from ._rule import Past
import os

T = dict(sweeps=2, power=1.0, corr=1, gain=1.0)


def matrix(past: Past) -> tuple[Dense, Floats]:
    m, k = past.flow.shape
    exponent = np.zeros((m, k, k)) if past.memory is None else past.memory.copy()
    exponent += past.step_size * past.steps ** T["power"] * _outer(past.flow)
    for _ in range(T["sweeps"]):
        w = _exp(exponent)
        d = _diagonal(w) + 1e-200
        l = np.log(d)
        _diagonal(exponent)[:] -= T["gain"] * (l - l.mean(axis=1, keepdims=True))
    if T["corr"]:
        w /= _outer(np.sqrt(d))
    else:
        w /= d.max(axis=1)[:, None, None]
    return Dense(w + past.regulariser * np.eye(k)), exponent


def _exp(matrices: Floats) -> Floats:
    """The exponential of each symmetric matrix, divided by its largest eigenvalue."""
    values, vectors = np.linalg.eigh(matrices)
    half = vectors * np.exp((values - values[:, -1:]) / 2)[:, None, :]
    return half @ half.mT


def _outer(rows: Floats) -> Floats:
    return rows[:, :, None] * rows[:, None, :]


def _diagonal(matrices: Floats) -> Floats:
    """(m, k), as a view."""
    return np.einsum("eii->ei", matrices)
