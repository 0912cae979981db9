"""QuadraticallyCoupledFlow: the flow of least energy Σ w(e)·z(e)ᵀQ(e)z(e) that meets the demands."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ._arrays import Floats, freeze_fields
from ._conjugate_gradients import Iterate, conjugate_gradients, dot
from ._energy import EnergyMatrices, Operator, row_max, row_sum
from ._network import Flow, Network
from ._precon_cheby import iterations_needed, precon_cheby
from ._weighted import FreeSplit

_T = TypeVar("_T")

# Chebyshev iteration trusts its κ, so multigrid must all but solve the Laplacian for it.
_CHEBYSHEV_ACCURACY = 1e-6


@dataclass(frozen=True, kw_only=True)
class Linear:
    """How 𝓛x = d is solved."""

    tolerance: float
    """On the error in the energy norm, as a share of the solution's."""
    most_iterations: int = 500
    """Of conjugate gradients. Chebyshev iteration knows its own count."""
    solver: str = "cg"
    laplacian: str | None = None


@dataclass(frozen=True, eq=False)
class Solve:
    """A coupled flow, finished or on its way."""

    flow: Flow
    weights: Floats
    """(m,)"""
    coordinates: Floats
    """(r, k) the potentials x, in the tree's coordinates."""
    conductance: float
    """(dᵀx)² / xᵀ𝓛x. No flow that meets the demands has less energy. Newton's steps leave it 0."""
    residuals: tuple[float, ...]
    """The relative residual at the start and after each iteration."""
    repair: Floats | None = None
    """(m, k) the load that was added to conserve flow. Kept only while a solve is watched."""

    def __post_init__(self) -> None:
        freeze_fields(self)

    def lengths(self, network: Network) -> Floats:
        """(m,) ‖(Γx)(e)‖∞, on the scale of `network.potentials_of`."""
        return row_max(np.abs(network.incidence @ self.coordinates)) / network.capacity / network.unit


Solving = Generator[Solve, None, _T]
"""Work that yields each iterate of a watched linear solve, and returns a result."""


def coupled_flow(
    network: Network,
    energy: EnergyMatrices,
    weights: Floats,
    linear: Linear,
    *,
    start: Solve | None = None,
    watch: bool = False,
) -> Solving[Solve]:
    """Solve 𝓛x = d, take the ohmic flow P⁻¹Γx, and make it conserve flow.

    `start` is an earlier solve to begin from.
    """
    incidence, divergence = network.incidence, network.divergence
    ohm = energy.inverse(weights)
    conductance, kappa = _preconditioner(energy, weights, linear)
    inverse = network.laplacians.inverse(conductance, linear.laplacian)
    precondition = inverse.once if linear.solver == "cg" else inverse.within(_CHEBYSHEV_ACCURACY)
    split = start.flow.split.copy() if start else network.opening.split.copy()
    if network.weighted:
        precondition = FreeSplit(precondition, network.demand).preconditioner(split)

    def apply(x: Floats) -> Floats:
        return divergence @ ohm(incidence @ x)

    def finish(iterate: Iterate, *, keep_repair: bool) -> Solve:
        x = iterate.solution.copy()
        drop = incidence @ x
        ohmic = ohm(drop.copy())
        least = dot(demand * split, x) ** 2 / (dot(drop, ohmic) or math.inf)
        # The preconditioner spreads the missing flow over the whole graph, and the tree takes what is left.
        load = ohmic + conductance[:, None] * (incidence @ iterate.correction)
        if not inverse.exact:
            network.spread_missing(load, split, conductance, inverse)
        flow = network.make_kirchhoff(load, split.copy())
        return Solve(flow, weights, x, least, tuple(residuals), load - ohmic if keep_repair else None)

    demand = network.demand
    rhs = demand * split
    x = start.coordinates.copy() if start else np.zeros_like(demand)
    iterates, most = _iterates(apply, precondition, x, rhs - apply(x), kappa, linear)
    residuals: list[float] = []
    for count, iterate in enumerate(iterates):
        size = max(abs(dot(rhs, iterate.solution)), iterate.error) or 1.0
        residuals.append(math.sqrt(max(iterate.error, 0) / size))
        if count and watch:
            yield finish(iterate, keep_repair=True)
        if count and (residuals[-1] <= linear.tolerance / math.sqrt(kappa) or count == most):
            break
    if watch and count == 0:
        yield finish(iterate, keep_repair=True)
    return finish(iterate, keep_repair=False)


def _preconditioner(energy: EnergyMatrices, weights: Floats, linear: Linear) -> tuple[Floats, float]:
    """One conductance an edge to stand in for (w·Q)⁻¹, and the κ that is guaranteed for it, if any is needed.

    The paper takes the largest eigenvalue of the inverse, which gives 𝓛̃/κ ⪯ 𝓛 ⪯ 𝓛̃. Conjugate gradients
    need no such bounds, and do better with the mean eigenvalue.
    """
    if linear.solver == "cg":
        diagonal = energy.inverse_diagonal()
        return row_sum(diagonal) / (diagonal.shape[1] * weights), 1.0
    smallest, largest = energy.extremes()
    return 1 / (weights * smallest), float((largest / smallest).max())


def _iterates(
    apply: Operator, precondition: Operator, x: Floats, residual: Floats, kappa: float, linear: Linear
) -> tuple[Iterator[Iterate], int]:
    if linear.solver == "cg":
        return conjugate_gradients(apply, precondition, x, residual), linear.most_iterations
    most = iterations_needed(kappa, linear.tolerance)
    return precon_cheby(apply, precondition, x, residual, kappa=kappa), most


def finished(work: Solving[_T]) -> _T:
    """Run `work` to its end."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value
