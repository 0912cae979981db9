"""A problem together with the options that it is run under."""

from dataclasses import dataclass, field, fields, replace

from ._errors import InputError
from ._limits import check_matrices
from ._network import Network
from ._problem import Problem
from ._rule import Rule
from ._settings import Settings, require_choice, require_count, require_positive

METHODS = ("signs", "matrix", "newton", "circle")
BASELINES = ("lp", "garg-konemann", "two-flows")
OBJECTIVES = ("concurrent", "weighted")
SCHEDULES = ("practical", "paper")
RUN_OPTIONS = ("method", "epsilon", "objective", "schedule", "max_steps", "settings")

WATCHING_EPSILON = 0.05
SOLVING_EPSILON = 0.01
# Far more than a practical run that converges needs, and few enough that one that does not will end.
_MOST_STEPS = 2000


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """What stays the same from state to state."""

    problem: Problem
    method: str | Rule
    epsilon: float
    objective: str
    schedule: str
    max_steps: int | None
    settings: Settings
    _network: Network = field(repr=False)

    def __post_init__(self) -> None:
        if not callable(self.method):
            require_choice("method", self.method, METHODS + BASELINES)
        require_positive("epsilon", self.epsilon, below=1)
        require_choice("schedule", self.schedule, SCHEDULES)
        if self.max_steps is not None:
            require_count("max_steps", self.max_steps)
        if self.schedule == "paper" and self.method in ("newton", *BASELINES):
            raise InputError(
                f"{self.method} is not in the paper. For its schedule, use method signs or matrix."
            )
        if self.method == "matrix" or callable(self.method):
            check_matrices(self._network.m, self._network.k)
        if self.method == "newton" and self.settings.linear_solver == "chebyshev":
            raise InputError(
                "newton solves by conjugate gradients. For Chebyshev, use method signs or matrix."
            )

    @property
    def _printed_loop(self) -> bool:
        """Whether the inner loop is the paper's own."""
        return self.schedule == "paper" and not self.settings.inner_tolerance

    @property
    def method_name(self) -> str:
        if isinstance(self.method, str):
            return self.method
        return getattr(self.method, "__name__", type(self.method).__name__)


def make_run(
    problem: Problem,
    *,
    method: str | Rule | None = None,
    epsilon: float | None = None,
    objective: str | None = None,
    schedule: str | None = None,
    max_steps: int | None = None,
    settings: Settings | None = None,
) -> Run:
    """Fill in what was left out: from an example's defaults, else with those for watching."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"Expected a solver.Problem, not a {type(problem).__name__}. "
            "Make one with solver.read, solver.example or solver.Problem.from_networkx."
        )
    if settings is not None and not isinstance(settings, Settings):
        raise InputError(f"settings must be a solver.Settings, not a {type(settings).__name__}.")
    defaults = problem.defaults
    own_method = defaults.get("method", "signs")
    schedule = "practical" if schedule is None else schedule
    if method is None:
        method = own_method if schedule == "practical" or own_method != "newton" else "signs"
    objective = defaults.get("objective", "concurrent") if objective is None else objective
    require_choice("objective", objective, OBJECTIVES)
    # An example's settings are tuned for its own method on the practical schedule.
    tuned = defaults.get("settings") if method == own_method and schedule == "practical" else None
    ends_by_itself = schedule == "paper" or method in BASELINES
    return Run(
        problem=problem,
        method=method,
        epsilon=defaults.get("epsilon", WATCHING_EPSILON) if epsilon is None else epsilon,
        objective=objective,
        schedule=schedule,
        max_steps=_MOST_STEPS if max_steps is None and not ends_by_itself else max_steps,
        settings=overlay(tuned or Settings(), settings or Settings()),
        _network=Network(problem, objective),
    )


def overlay(base: Settings, changes: Settings) -> Settings:
    """`base`, with every choice that `changes` makes."""
    made = {f.name: getattr(changes, f.name) for f in fields(changes)}
    return replace(base, **{name: value for name, value in made.items() if value is not None})
