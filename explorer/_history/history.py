"""Go to any state of a run: from memory, by exact replay from a checkpoint, or by solving on."""

import threading
from collections.abc import Callable, Iterator

import numpy as np

from solver._errors import InputError
from solver._run import advance
from solver._settings import require_choice
from solver._state import State

from .store import Moment, Store, moment
from .summaries import Congestion, Curves, Table, Trace, congestion_row, curve_row, trace_row

BUDGET = 512 * 10**6
"""Bytes."""
MOVES = ("over", "into", "out", "back", "back_into", "back_out")

Cancel = Callable[[], bool] | None

# Shares of the budget. The rest is left for the allocator's waste.
_OUTER, _INNER, _RECENT, _CONGESTION, _CURVES = 0.4, 0.05, 0.2, 0.15, 0.03


class History:
    """Any thread may call it. Reading what is held never waits for a solve.

    A call that solves asks `cancel()` after each linear solve, and if so returns the state it had reached.
    """

    def __init__(self, first: State, budget: int = BUDGET) -> None:
        if isinstance(budget, bool) or not isinstance(budget, int | float) or not 0 < budget < np.inf:
            raise InputError(f"budget must be a number of bytes above 0, not {budget!r}.")
        self.run, self.budget = first.run, budget
        self.end: int | None = None
        """The step at which the run first says stop."""
        self.error: Exception | None = None
        """What went wrong in the step after `last`."""
        self._first = self._latest = first
        self._store = Store(outer=_OUTER * budget, inner=_INNER * budget, recent=_RECENT * budget)
        self._curves, self._congestion = Table(_CURVES * budget), Table(_CONGESTION * budget)
        self._traced: tuple[int, dict[int, np.ndarray]] = (-1, {})
        self._lock = threading.RLock()
        self._solving = threading.RLock()

    @property
    def last(self) -> int:
        """The last outer step solved."""
        return self._latest.step

    @property
    def finished(self) -> bool:
        """Whether no step can follow `last`."""
        return self._latest.final or self.error is not None

    @property
    def nbytes(self) -> int:
        """At least what the history holds."""
        with self._lock:
            return self._store.nbytes + self._curves.nbytes + self._congestion.nbytes

    # States

    def held(self, step: int, inner_step: int = 0, linear_step: int = 0) -> State | None:
        """That state, if it is in memory."""
        with self._lock:
            if step == self.last and not inner_step and step:
                return self._latest
            return self._store.get(moment(step, inner_step, linear_step))

    def at(self, step: int, inner_step: int = 0, linear_step: int = 0, *, cancel: Cancel = None) -> State:
        """That state. Where a loop ends sooner it is the state that closes the loop, or the run."""
        if step < 1:
            return self._first
        if (state := self.held(step, inner_step, linear_step)) is not None:
            return state
        if step > self.last and self.finished:
            return self._latest
        goal = moment(step, inner_step, linear_step)
        state = self._checkpoint(goal)
        if state.step == step and state.depth == "inner" and state._inner.done:
            goal, inner_step, linear_step = moment(step), 0, 0
        if inner_step and linear_step:
            opening = moment(step, inner_step - 1) if inner_step > 1 else moment(step - 1)
            state = self._seek(state, opening, "inner", cancel)
            if moment(*state.position) != opening:
                return state
            return self._seek(state, goal, "linear", cancel)
        return self._seek(state, goal, "inner", cancel)

    def move(self, state: State, how: str, *, cancel: Cancel = None) -> State:
        """One of a debugger's MOVES. It returns `state` where there is nowhere to go."""
        require_choice("how", how, MOVES)
        position = _destination(state, how)
        if position[0] < 1 or (position[0] > self.last and self.finished):
            return state
        return self.at(*position, cancel=cancel)

    def following(self, state: State, depth: str) -> Iterator[State]:
        """The states after `state`, down to `depth`, for as long as the run can go on."""
        later = advance(state, depth)
        while not (state.depth == "outer" and state.step == self.last and self.finished):
            try:
                with self._solving:
                    state = next(later)
                state = self._record(state)
            except StopIteration:
                return
            except Exception as error:
                if state.step + (state.depth == "outer") <= self.last:
                    raise
                self.error = error
                return
            yield state

    def _checkpoint(self, goal: Moment) -> State:
        """The last state in memory from which `goal` can be reached."""
        with self._lock:
            known = (self._first, self._latest, self._store.before(goal) or self._first)
        return max((s for s in known if moment(*s.position) < goal), key=lambda s: moment(*s.position))

    def _seek(self, state: State, goal: Moment, depth: str, cancel: Cancel) -> State:
        later = self.following(state, depth)
        while moment(*state.position) < goal and not (cancel and cancel()):
            if (reached := next(later, None)) is None:
                return self._latest
            state = reached
            # What lies just before the goal is what stepping back will ask for.
            if state.depth != "outer" and state.step == goal[0] and goal != moment(state.step):
                self.keep(state)
        return self.keep(state)

    def keep(self, state: State) -> State:
        """Hold a state of this history for a while, and return the copy that is held."""
        with self._lock:
            if state.step:
                self._store.offer(state, recent=True)
            return self.held(*state.position) or state

    def _record(self, state: State) -> State:
        if state.depth != "outer":
            with self._lock:
                self._store.offer(state, recent=False)
            return state
        rows = (curve_row(state), congestion_row(state)) if state.step > self.last else None
        with self._lock:
            if rows and state.step > self.last:
                self._curves.append(rows[0])
                self._congestion.append(rows[1])
                self._latest = state
                if state.stop and self.end is None:
                    self.end = state.step
            return self.keep(state)

    # Summaries

    def curves(self) -> Curves:
        with self._lock:
            columns = self._curves.columns()
        names = ("value", "bound", "regulariser", "smallest", "largest", "condition")
        return Curves(**(columns or {"step": np.zeros(0, np.intp), **dict.fromkeys(names, np.zeros(0))}))

    def congestion(self) -> Congestion:
        edges = np.arange(len(self.run.problem.capacity))
        with self._lock:
            columns = self._congestion.columns()
        if not columns:
            return Congestion(edges[:0], edges, np.zeros((0, len(edges))), np.zeros((0, len(edges))))
        return Congestion(columns["step"], edges, columns["flows"], columns["averages"])

    def outer_states(self) -> list[State]:
        """Those in memory, in order."""
        with self._lock:
            states = [s for s in self._store.states() if s.depth == "outer" and s.step < self.last]
            return [*states, self._latest] if self.last else []

    def trace(self, edge: int) -> Trace:
        traced, known = self._traced
        known = known if traced == edge else {}
        rows = {s.step: known[s.step] if s.step in known else trace_row(s, edge) for s in self.outer_states()}
        self._traced = edge, rows
        table = np.array(list(rows.values())).reshape(len(rows), 3, len(self._first.commodities))
        return Trace(
            steps=np.array(list(rows), np.intp),
            flow=table[:, 0],
            average=table[:, 1],
            eigenvalues=table[:, 2],
        )


def _destination(state: State, how: str) -> tuple[int, int, int]:
    step, inner, linear = state.position
    if state.depth == "outer":
        ways = {
            "over": (step + 1, 0, 0),
            "into": (step + 1, 1, 0),
            "back": (step - 1, 0, 0),
            "back_into": (step, state.inner_steps, 0),
        }
        return ways.get(how, state.position)
    opening = (step, inner - 1, 0) if inner > 1 else (step - 1, 0, 0)
    if state.depth == "inner":
        return {
            "over": (step, inner + 1, 0),
            "into": (step + 1, 1, 1) if state._inner.done else (step, inner + 1, 1),
            "out": (step, 0, 0),
            "back": opening,
            "back_into": (step, inner, max(len(state.residuals) - 1, 1)),
            "back_out": (step - 1, 0, 0),
        }[how]
    if how in ("over", "into"):
        return step, inner, linear + 1
    if how == "out":
        return step, inner, 0
    return (step, inner, linear - 1) if linear > 1 and how != "back_out" else opening
