"""The practical schedule: the paper's layers and rules, with constants that finish and no binary search."""

from dataclasses import replace

import numpy as np

from ._capacitated_flow import PracticalLoop
from ._coupled_flow import Linear
from ._matrix import matrix
from ._outer import RuleSchedule
from ._rule import Rule, circle
from ._signs import rounded_signs, signs
from ._state import Outer, State

T = dict(reg=0.4, tol=0.4, work=1e5, least=3, eta=1.0, lin=0.02, patience=20, shrink=0.7, its=100)


class Practical(RuleSchedule):
    def rule(self, name: str) -> Rule:
        sign_rule = rounded_signs if self.settings.sign_energy == "rounded" else signs
        return {"signs": sign_rule, "matrix": matrix, "circle": circle}[name]

    def loop(self, state: State) -> PracticalLoop:
        affordable = int(np.clip(T["work"] / (self.network.m * self.network.k), T["least"], 200))
        tolerance = self.settings.inner_tolerance or T["tol"] * self.run.epsilon
        return PracticalLoop(tolerance, self.settings.inner_steps or affordable)

    def linear(self, state: State) -> Linear:
        return Linear(
            tolerance=T["lin"] * self.loop(state).tolerance,
            most_iterations=T["its"],
            solver=self.settings.linear_solver or "cg",
            laplacian=self.settings.laplacian or self.network.laplacians.fastest,
        )

    def open(self, last: State) -> State:
        return self.ask_rule(
            last,
            full=last._inner.level,
            step_size=self.step_size(last._outer.count, T["eta"] * last._outer.damping),
            regulariser=self.settings.regulariser or T["reg"] * self.run.epsilon,
        )

    def close(self, state: State) -> State:
        state = self.averaged(state)
        network, solve, outer = self.network, state._last_solve, state._outer
        certificate = self.with_solve(state._certificate, solve)
        lengths = solve.lengths(network)
        volume = lengths @ network.capacity
        share = 2 / (outer.count + 1)
        lengths = (
            lengths / volume
            if outer.lengths is None
            else (1 - share) * outer.lengths + share * lengths / volume
        )
        coordinates = potentials = None
        if network.problem.vectors is not None:
            coordinates = solve.coordinates / volume
            if outer.coordinates is not None:
                coordinates = (1 - share) * outer.coordinates + share * coordinates
            potentials = network.potentials_of(coordinates)
        certificate = certificate.with_lengths(network, lengths, potentials)
        certificate = certificate.with_lengths(network, solve.weights / network.capacity)
        outer = replace(outer, lengths=lengths, coordinates=coordinates)
        return replace(state, _certificate=certificate, _outer=_damped(outer, state.step, certificate.gap))


def _damped(outer: Outer, step: int, gap: float) -> Outer:
    """Shrink the step size when the gap has stalled, as too large a step oscillates for good."""
    since, record = outer.record
    if gap < 0.95 * record:
        return replace(outer, record=(step, gap))
    if step - since < max(T["patience"], since / 2):
        return outer
    return replace(outer, record=(step, gap), damping=outer.damping * T["shrink"])
