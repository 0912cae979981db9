"""Newton's method on a smoothed congestion. It is not in the paper."""

import math
from dataclasses import replace

import numpy as np

from ._arrays import Floats
from ._capacitated_flow import Inner
from ._conjugate_gradients import dot
from ._coupled_flow import Linear, Solving, coupled_flow
from ._energy import SignMoments
from ._outer import Schedule
from ._state import State

T = dict(b0=4.0, grow=1.5, dec=0.3, reg=0.01, floor=0.01, its=40, tol=1e-3, verbose=0)


def log_cosh_sums(a: Floats) -> Floats:
    """(m,) log Πᵢ 2 cosh aᵢ"""
    a = np.abs(a)
    return np.einsum("ek->e", a + np.log1p(np.exp(-2 * a)))


def potential(a: Floats) -> float:
    sums = log_cosh_sums(a)
    return float(sums.max() + np.log(np.exp(sums - sums.max()).sum()))


class Newton(Schedule):
    def _scale(self, state):
        return state._outer.sharpness * state.value / self.network.unit

    def open(self, last: State) -> State:
        outer = last._outer
        regulariser = self.settings.regulariser or T["reg"]
        if outer.mean is None:
            a = np.zeros((self.network.m, self.network.k))
        else:
            outer = replace(outer, sharpness=outer.sharpness or T["b0"])
            a = outer.sharpness * last.value / self.network.unit * outer.mean.load
        sums = log_cosh_sums(a)
        weights = np.exp(sums - sums.max())
        return replace(
            last,
            step=last.step + 1,
            regulariser=regulariser,
            _outer=outer,
            _energy=SignMoments(np.tanh(a), regulariser),
            _inner=Inner(weights=weights / weights.mean(), solve=last._solve),
        )

    def iteration(self, state: State, *, watch: bool) -> Solving[Inner]:
        energy, inner, mean = state._energy, state._inner, state._outer.mean
        weights = inner.weights + T["floor"]
        offset = None
        if mean:
            offset = mean.load - energy.inverse(weights)(
                inner.weights[:, None] * energy.mean_sign
            ) / self._scale(state)
        linear = Linear(
            tolerance=T["tol"],
            most_iterations=T["its"],
            solver=self.settings.linear_solver or "cg",
            laplacian=self.settings.laplacian or self.network.laplacians.fastest,
        )
        solve = yield from coupled_flow(
            self.network,
            energy,
            weights,
            linear,
            start=inner.solve if state.step > 2 else None,
            offset=offset,
            watch=watch,
        )
        level = math.sqrt(weights @ energy.energy(solve.flow.load) / weights.sum())
        return replace(inner, count=1, solve=solve, answer=solve.flow, level=level, done=True)

    def close(self, state: State) -> State:
        outer, flow, step = state._outer, state._flow, 1.0
        mean, sharpness = flow, outer.sharpness
        if outer.mean:
            a = self._scale(state) * outer.mean.load
            d = self._scale(state) * flow.load - a
            decrement = -dot(state._inner.weights[:, None] * state._energy.mean_sign, d) / self.network.m
            base = potential(a)
            while step > 1e-4 and potential(a + step * d) > base - 0.1 * step * decrement:
                step /= 2
            mean = outer.mean.towards(flow, step)
            if decrement < T["dec"]:
                sharpness *= T["grow"]
        certificate = state._certificate.with_flow(self.network, flow).with_flow(self.network, mean)
        certificate = self.with_solve(certificate, state._last_solve)
        return replace(
            state,
            step_size=step,
            _certificate=certificate,
            _outer=replace(outer, mean=mean, count=outer.count + 1, sharpness=sharpness),
        )
