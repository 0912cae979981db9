"""Newton's method on a smoothed congestion. It is not in the paper.

It minimises Φ = log Σₑ Πᵢ cosh aᵢ(e), where a = β·z/c and c is the least congestion so far. Edge e's
term has gradient w·tanh a and Hessian w·Q, where w is its softmax weight and Q the sign rule's energy
matrix. As β grows, Φ/β approaches the largest congestion over c.
"""

import math
from dataclasses import replace

import numpy as np

from ._arrays import Floats
from ._capacitated_flow import Inner
from ._coupled_flow import Linear, Solving, coupled_flow
from ._energy import SignMoments, row_sum
from ._network import Flow
from ._newton_step import newton_step
from ._outer import Schedule
from ._state import State

T = dict(b0=10.0, grow=1.5, fast=2.5, slow=0.5, quick=0.02, reg=0.001, floor=0.02, its=10, own=0.3, power=0.7, longest=1.0,more=0.25)


def log_cosh_sums(a: Floats) -> Floats:
    """(m,) log Πᵢ 2 cosh aᵢ"""
    size = np.abs(a)
    rest = np.minimum(size, 20.0)
    rest *= -2
    size += np.log1p(np.exp(rest, out=rest), out=rest)
    return row_sum(size)


def smoothed(a: Floats) -> float:
    """Φ, up to a constant."""
    sums = log_cosh_sums(a)
    return float(sums.max() + np.log(softmax(sums).sum()))


def softmax(sums: Floats) -> Floats:
    return np.exp(np.maximum(sums - sums.max(), -300))


class Newton(Schedule):
    def _scale(self, state: State) -> float:
        """β/c"""
        return state._outer.sharpness * state.value / self.network.unit

    def open(self, last: State) -> State:
        state = replace(last, _outer=replace(last._outer, sharpness=last._outer.sharpness or T["b0"]))
        mean, regulariser = state._outer.mean, self.settings.regulariser or T["reg"]
        a = self._scale(state) * mean.load if mean else np.zeros((self.network.m, self.network.k))
        weights = softmax(log_cosh_sums(a))
        return replace(
            state,
            step=last.step + 1,
            regulariser=regulariser,
            _energy=SignMoments(np.tanh(a, out=a), regulariser),
            _inner=Inner(weights=weights / weights.mean()),
        )

    def iteration(self, state: State, *, watch: bool) -> Solving[Inner]:
        network, energy, inner, mean = self.network, state._energy, state._inner, state._outer.mean
        assert isinstance(energy, SignMoments)
        back_end = self.settings.laplacian or network.laplacians.fastest
        if mean is None:
            linear = Linear(tolerance=1e-4, laplacian=back_end)
            solve = yield from coupled_flow(network, energy, inner.weights, linear, watch=watch)
        else:
            weights = inner.weights ** T["power"]
            solve = yield from newton_step(
                network,
                mean,
                energy,
                weights / weights.mean() + T["floor"],
                energy.mean_sign * (inner.weights / self._scale(state))[:, None],
                most_iterations=int(T["its"] + T["more"] * state.step),
                back_end=back_end,
                watch=watch,
            )
        level = math.sqrt(solve.weights @ energy.energy(solve.flow.load) / solve.weights.sum())
        return replace(inner, count=1, solve=solve, answer=solve.flow, level=level, done=True)

    def close(self, state: State) -> State:
        outer, flow = state._outer, state._flow
        share, gain = self._line_search(state, outer.mean) if outer.mean else (1.0, math.inf)
        mean = state._mean.towards(flow, share)
        certificate = state._certificate.with_flow(self.network, flow).with_flow(self.network, mean)
        certificate = self.with_solve(certificate, state._last_solve)
        blur = 1 - np.average(mean.congestion, weights=state._inner.weights) / mean.congestion.max()
        sharpness = outer.sharpness
        if blur > T["own"] * certificate.gap:
            sharpness *= T["fast"] if gain < T["quick"] else T["grow"] if gain < T["slow"] else 1
        outer = replace(outer, mean=mean, count=outer.count + 1, sharpness=min(sharpness, 1e9))
        return replace(state, step_size=share, _certificate=certificate, _outer=outer)

    def _line_search(self, state: State, start: Flow) -> tuple[float, float]:
        """The share of the full step to take, halved for as long as that helps, and how far Φ then falls."""
        a = self._scale(state) * start.load
        change = self._scale(state) * state._flow.load - a
        before, share = smoothed(a), self.step_size(state._outer.count, T["longest"])
        after = smoothed(a + share * change)
        while share > 1e-6:
            shorter = smoothed(a + share / 2 * change)
            if after <= min(before, shorter):
                break
            share, after = share / 2, shorter
        return share, before - after
