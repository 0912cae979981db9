"""Every state of a run, on demand and within a memory budget."""

from .history import BUDGET, MOVES, History

__all__ = ["BUDGET", "MOVES", "History"]
