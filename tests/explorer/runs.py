"""Rules of a user's own, and what it means for two states to be the same."""

import numpy as np

_NUMBERS = ("position", "depth", "value", "bound", "target", "stop", "solves", "step_size", "interval")
_ARRAYS = ("flow", "average", "weights", "potentials", "lengths", "residuals", "saturation")


def bits(state):
    """Everything that an observer sees, to the last bit."""
    arrays = [getattr(state, name) for name in _ARRAYS] + [state._energy.dense()]
    arrays += [] if state.repair is None else [state.repair]
    return [getattr(state, name) for name in _NUMBERS], [np.asarray(each).tobytes() for each in arrays]


def sign_matrices(mean_sign, floor):
    matrices = mean_sign[:, :, None] * mean_sign[:, None, :]
    np.einsum("eii->ei", matrices)[:] = 1 + floor
    return matrices


def my_signs(past):
    return sign_matrices(np.tanh(past.step_size * past.steps * past.average), past.regulariser)


def with_memory(past):
    total = past.flow if past.memory is None else past.memory + past.flow
    return sign_matrices(np.tanh(past.step_size * total), past.regulariser), total


def failing_at(step, fault):
    """A rule that is right until `step`, and there returns `fault(matrices)`."""

    def rule(past):
        return fault(my_signs(past)) if past.steps + 1 >= step else my_signs(past)

    return rule
