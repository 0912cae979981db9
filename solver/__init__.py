"""Multicommodity flow by the Kelner–Miller–Peng algorithm, one certified state at a time.

Every state and result carries a feasible flow's `value` and a proven `bound`, with the optimum between them.
"""

from ._errors import CertificateError, InputError
from ._examples import example
from ._layers import CapacitatedFlow, CoupledFlow, capacitated_flow, coupled_flow
from ._lemmas import LemmaCheck, check_lemmas
from ._problem import Problem
from ._read import read
from ._result import Result
from ._rule import Past
from ._run import iterate, solves_needed
from ._settings import Settings
from ._solve import solve
from ._state import State
from ._verify import verify

__all__ = [
    "CapacitatedFlow",
    "CertificateError",
    "CoupledFlow",
    "InputError",
    "LemmaCheck",
    "Past",
    "Problem",
    "Result",
    "Settings",
    "State",
    "capacitated_flow",
    "check_lemmas",
    "coupled_flow",
    "example",
    "iterate",
    "read",
    "solve",
    "solves_needed",
    "verify",
]
